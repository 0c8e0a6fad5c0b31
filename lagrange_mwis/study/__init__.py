"""Comparisons of methods and of bounds."""
