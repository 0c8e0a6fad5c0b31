"""Work on several cores or machines.

Start at `threads.py`. `dispatcher.py` gives turns to threads. `batches.py` and `broadcast.py` serve
workers that share no memory, and `losses.py` ends a run if they die. `cluster.py`, `hosting.py` and
`connection.py` serve Dask. `child_process.py` runs a library that cannot be interrupted.
"""
