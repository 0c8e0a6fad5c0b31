"""Linear models, their cutting planes, and the solvers behind them."""
