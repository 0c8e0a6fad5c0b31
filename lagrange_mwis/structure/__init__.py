"""Views of a graph that several methods need: components, subgraphs, the bit matrix, minimum cuts.

Each file stands for one view, so start at the one that you need.
"""
