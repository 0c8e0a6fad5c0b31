"""The Lagrangian dual of any rows, and the loop that minimises it.

Start at `method.py`, which is `LagrangianDual`. It holds a `Split`, which `of_parts.py` makes from
a partition and `of_model.py` from a model. `function.py` evaluates it, with the pricers of
branch-and-price and the solvers of `programs.py`. `minimising.py` is the loop for any function, and
`relax_and_cut.py` adds solutions and cuts to it. The update rules are in `relaxations/`, since the
search under side constraints uses them too.
"""
