"""Views of a graph that several methods need: components, subgraphs and the bit matrix.

The files are independent of each other.
"""
