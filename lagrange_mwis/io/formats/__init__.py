"""One module for each format, with SUFFIXES, recognises(text), parse(text) and lines_of(graph)."""
