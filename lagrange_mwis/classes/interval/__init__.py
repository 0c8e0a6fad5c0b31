"""Interval graphs, and lists of intervals.

`method.py` takes a graph and `intervals.py` a list. Both end in the programs of `sweeps.py`.
"""
