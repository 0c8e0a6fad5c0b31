"""Good sets without a proof.

`greedy.py` and `best_in.py` build one. `local_search.py` is the method that improves it, with the
kernel of `iterated_search.py`. Exact methods use that kernel through `incumbents.py`.
"""
