"""The tuned clique-cover search, and local search."""
