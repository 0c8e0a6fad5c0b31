"""Work on several cores or machines.

Start at `threads.py`. `dispatcher.py` gives turns to threads. `batches.py` and `broadcast.py` serve
workers that share no memory, and `cluster.py` and `hosting.py` serve Dask. `child_process.py` runs
a library that cannot be interrupted.
"""
