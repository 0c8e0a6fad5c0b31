"""Methods that split the problem into smaller ones."""
