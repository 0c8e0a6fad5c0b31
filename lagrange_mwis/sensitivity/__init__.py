"""Tolerances: how far each weight can move before another set is better.

All follow from each vertex's loss: how far the best set that holds it falls short of the optimum.
That is the upper tolerance of a vertex outside the solution. A set without a chosen vertex either
holds one of its neighbours or could take it back, so its lower tolerance is the least of its own
weight and its neighbours' losses.

Start at `analysis.py`, which is `tolerances`. `losses.py` chooses how to find the losses of each
component: as a forest, an interval graph, a bipartite graph (`residual.py`), or by solving again
(`resolving.py`). `report.py` has the result.
"""
