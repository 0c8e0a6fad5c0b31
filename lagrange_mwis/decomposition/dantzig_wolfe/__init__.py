"""The Dantzig-Wolfe decomposition of chapter II of Warren's dissertation (2007).

Start at `method.py`. It makes a `partition.py` and searches the `tree.py`, whose nodes run
`column_generation.py` between the `master.py` and the `pricers.py`. The master keeps its columns
as the public one does, in `columns/pool.py`.
"""
