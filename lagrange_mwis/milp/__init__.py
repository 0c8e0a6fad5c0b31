"""The methods that solve integer programs.

`method.py` hands a formulation to HiGHS or SCIP. `branch_and_cut.py` is our own, on `cut_tree.py`.
"""
