"""The graph, its weights, the method interface and what every kernel shares."""
