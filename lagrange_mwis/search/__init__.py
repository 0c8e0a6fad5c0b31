"""Combinatorial branch-and-bound on clique covers.

Start at `method.py`. `tuned/` is the default search, and `published/` has those of the literature.
`symmetry.py` and `orbital.py` split a symmetric graph before either starts. `side_search.py` gives
a long search the bounds of `falling.py`.
"""
