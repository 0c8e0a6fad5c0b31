"""The graph formats, one to a module.

Each has SUFFIXES, recognises(text), parse(text) and lines_of(graph), and is listed in
`io/detection.py`. Binary DIMACS is the exception: it is read from bytes, and never written. The set
packing problems of `linear_model.py` and `set_packing.py` are only read. Start at `dimacs.py`.
"""
