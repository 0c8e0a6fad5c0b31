"""What compiled code is built from. Nothing here knows of `Graph`.

Start at `jit.py`, which has the decorators and their rules. Bitsets, heaps and sorted lists are the
data structures, and `clock.py` and `deadlines.py` tell long work when to stop.
"""


class JitDisabledError(RuntimeError):
    """Numba has been told not to compile."""
