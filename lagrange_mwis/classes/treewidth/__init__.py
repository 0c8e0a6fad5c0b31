"""Graphs of small width, which dynamic programming solves.

Along a tree, start at `plan.py`. It takes an order from `ordering.py` and `annealing.py`,
conditions on a few vertices, and fills `dense_tables.py` or `sparse_tables.py`.

Along a line, start at `sweep.py`. It follows `sweep_order.py`, and prunes by `dominance.py`.
"""
