"""The default method: presolve, split into components, and race the contenders on each.

Start at `method.py`, whose outline is `plan.py`. `scheduler.py` runs a race among `contenders/`.
`parts.py` gives turns to components, and `teams.py` sends contenders to a cluster.
`tuning.py` has the numbers that steer them all.
"""
