"""Classes of graphs on which the problem takes polynomial time."""
