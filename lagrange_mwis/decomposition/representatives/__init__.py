"""The representatives formulation of Campêlo and Corrêa, and its Lagrangian decomposition.

Start at `method.py`, which is their Algorithm 1. It takes the order from `ordering.py`, the set T
from `dominance.py` and the first bounds from `subproblems.py`. `formulation.py` is the whole model.
"""
