"""Delimited text: edge lists, files of weights and lists of vertices.

`rows.py` splits lines into fields. `sketch.py` shows the first rows to `io/layouts.py`.
"""
