"""Upper bounds that need no solver.

`clique_partition.py` is the quickest. `clique_dual.py` is stronger, on the cover of `cliques.py`.
`theta.py` is the strongest, and takes cubic time.
"""
