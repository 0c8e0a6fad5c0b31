"""Side constraints on the vertices, in exact numbers.

Start at `inequalities.py`, which has them as callers write them. `knapsack.py` restates one side in
integers, and `sides.py` holds all those of a problem.
"""
