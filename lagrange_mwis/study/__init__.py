"""Comparisons of methods and of bounds.

`running.py` is `compare`, and `root_bounds.py` is `bounds`.
"""
