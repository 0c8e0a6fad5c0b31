"""One rule to a file. A local rule looks at one vertex, and says whether it changed the graph."""
