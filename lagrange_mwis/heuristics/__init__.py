"""Good sets without a proof.

`greedy.py` and `best_in.py` build one. `local_search.py` is the method that improves it.
Its outline is in `incumbents.py`, which joins `iterated_search.py`, `annealing.py` and
`recombination.py`.
"""
