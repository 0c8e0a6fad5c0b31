"""What every method is written against.

Start at `graph.py` and `method.py`. `run.py` is what a method reports to, and `problems.py`
translates between the caller's problem and the graph that methods see.
"""
