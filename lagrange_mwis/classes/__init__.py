"""Classes of graphs on which the problem takes polynomial time, one to a folder.

Start at `method.py` in each. `flow.py` and `lexicographic.py` are the algorithms that they share.
"""
