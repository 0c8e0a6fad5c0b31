"""The tuned search under side constraints.

Start at `search.py`. `multipliers.py` moves the constraints into the weights, and `relaxed_run.py`
translates between those weights and the true ones. The kernel's part is `tuned/sides.py`.
"""
