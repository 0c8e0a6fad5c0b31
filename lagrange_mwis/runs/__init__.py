"""What every method is written against.

Start at `method.py`, and at `run.py`, which is what a method reports to. `limits.py` says when it
must stop, `steps.py` how it takes turns, and `subruns.py` how it hands on a part of its problem.
"""
