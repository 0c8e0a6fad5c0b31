"""Methods that split the problem into smaller ones, one to a folder.

`representatives/` is the Lagrangian decomposition, and `dantzig_wolfe/` is branch-and-price.
`dual/` is the Lagrangian dual of any rows. Start at `method.py` in each.
"""
