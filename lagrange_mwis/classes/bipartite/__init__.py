"""Bipartite graphs: those without an odd cycle.

`method.py` chooses between the minimum cut and the algorithm of `spanning_tree.py`.
"""
