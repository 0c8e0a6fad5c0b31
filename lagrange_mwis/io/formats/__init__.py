"""The graph formats, one to a module.

Each has SUFFIXES and parse(text), and is listed in `io/detection.py`. One with a mark of its own
has recognises(text), and a layout of bare tables has verdict(text, sketch) for `io/layouts.py`.
Those that can be written have lines_of(graph) too. Binary DIMACS and stored arrays are read from
bytes, and not from text. Start at `dimacs.py`.
"""
