"""Graphs of small width, which dynamic programming solves.

`ordering.py` finds an elimination order, and `tables.py` solves along it.
"""
