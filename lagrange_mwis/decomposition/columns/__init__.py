"""Column generation: the public `Master` and `Pricer`, and the pool that all masters share.

`master.py` speaks of labels, and leaves the numbers to `program.py` and the loop to
`generation.py`. `pricer.py` turns weights into integers with `weighting.py`, and meets branching
decisions with `restriction.py`. `pool.py` serves `dantzig_wolfe/` too.
"""
