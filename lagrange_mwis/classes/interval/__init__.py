"""Interval graphs, and lists of intervals."""
