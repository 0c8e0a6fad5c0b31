"""Proofs of optimality in VIPR 1.0, and their checker.

`certifying.py` is the outline of a run, and `plan.py` chooses the reasoning for each component.
`checker.py` stands alone: it imports nothing from this package, and this file imports nothing.
"""
