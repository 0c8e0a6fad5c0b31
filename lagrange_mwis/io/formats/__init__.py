"""The graph formats, one to a module.

Each has SUFFIXES, recognises(text) and parse(text), and is listed in `io/detection.py`. Those that
can be written have lines_of(graph) too. Binary DIMACS and .npz are read from bytes, and not from
text. Start at `dimacs.py`.
"""
