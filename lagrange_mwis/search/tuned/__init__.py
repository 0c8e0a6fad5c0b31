"""The tuned clique-cover search.

From the top: `search.py` sets it up, `tree.py` holds the open nodes, `depth_first.py` searches
some, `branching.py` picks the vertices to branch on, and `cover.py` and `conflicts.py` give bounds.
"""
