"""Chordal graphs: those in which every cycle of four or more vertices has a chord."""
