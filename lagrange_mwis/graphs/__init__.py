"""Graphs, their weights, and the ways to make one from a caller's data.

Start at `graph.py`. `problems.py` translates between the caller's problem and the graph that
methods see.
"""
