"""Presolve: rules that shrink a graph and keep its optimum, and the way back.

Start at `reducer.py`. `rules/` has a file for each rule, and `lifting.py` undoes them.
"""
