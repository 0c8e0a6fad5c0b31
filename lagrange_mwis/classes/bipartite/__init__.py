"""Bipartite graphs: those without an odd cycle."""
