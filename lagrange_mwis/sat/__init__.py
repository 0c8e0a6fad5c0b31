"""Clause learning, for graphs whose clique relaxation is nearly tight.

Start at `slackness.py`, which turns a dual into clauses. `cores.py` lowers the bound where they
cannot all hold, and `solver.py` alone talks to the SAT solver.
"""
