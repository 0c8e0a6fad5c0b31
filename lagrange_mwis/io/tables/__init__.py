"""Delimited text: edge lists, files of weights and lists of vertices.

`rows.py` splits lines into fields. `edges.py` and `weight_file.py` give the fields their meaning.
"""
