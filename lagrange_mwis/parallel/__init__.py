"""Work on several cores or machines.

Start at `threads.py`. `batches.py` and `broadcast.py` serve workers that share no memory,
`cluster.py` serves Dask, and `child_process.py` runs a library that cannot be interrupted.
"""
