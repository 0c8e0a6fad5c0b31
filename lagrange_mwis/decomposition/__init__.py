"""Methods that split the problem into smaller ones, one to a folder.

`representatives/` is the Lagrangian decomposition, and `dantzig_wolfe/` is branch-and-price. Start
at `method.py` in each.
"""
