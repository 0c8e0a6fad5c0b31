"""The Lagrangian dual of the rows between parts and of side constraints.

Start at `method.py`, which is `LagrangianDual`. `function.py` evaluates it with the pricers of
branch-and-price, and `minimising.py` is the loop. The update rules are in `relaxations/`, since the
search under side constraints uses them too.
"""
