"""Graphs of small elimination width, which dynamic programming solves."""
