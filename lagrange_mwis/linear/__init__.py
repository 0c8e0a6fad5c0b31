"""Linear models, their cutting planes, and the solvers behind them.

Start at `model.py`. `tree.py` is the best-first tree of branch-and-cut and branch-and-price, and
`pool.py` turns duals into safe bounds for both.
"""
