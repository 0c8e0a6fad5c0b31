"""Adjacency matrices: `squares.py` finds one among a table's cells, and `entries.py` reads it."""
