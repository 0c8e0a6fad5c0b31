"""Chordal graphs: those in which every cycle of four or more vertices has a chord.

Start at `method.py`: `recognition.py` finds an elimination order, and `frank.py` solves along it.
"""
