"""Views of a graph that several methods need: components, subgraphs, the bit matrix, minimum cuts.

The files are independent of each other.
"""
