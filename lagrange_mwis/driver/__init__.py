"""Running one method on one problem: options, Ctrl-C, progress and the verified result.

Start at `run_method` in `solving.py`.
"""
