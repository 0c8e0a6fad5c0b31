"""What the representatives formulation and its decomposition share: the order, and the set T."""
