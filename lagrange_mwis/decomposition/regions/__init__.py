"""A Lagrangian decomposition whose parts follow the relaxation. `loop.py` has the outline."""
