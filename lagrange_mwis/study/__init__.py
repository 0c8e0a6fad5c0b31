"""Comparisons of methods and of bounds.

Start at `running.py`, which is `compare`. It takes its graphs and methods from `inputs.py`, stores
its runs with `records.py`, and returns the table of `comparison.py`, which `summary.py` condenses.
`root_bounds.py` is `bounds`, and `lovasz.py` is `theta`.
"""
