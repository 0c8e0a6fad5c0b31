"""Classes of graphs on which the problem takes polynomial time, one to a folder.

Start at `method.py` in each. `lexicographic.py` is the search that they share.
"""
