"""Odd holes: chordless cycles of five, seven or more vertices.

A graph is perfect just if neither it nor its complement has one. The source is chapter IV of J. S.
Warren, Independent set problems and odd-hole-preserving graph reductions (2007).

Start at `perfection.py`. It splits a graph into pieces with `reduction.py` and `separators.py`, and
looks for a hole in each with `paths.py`.

>>> import networkx as nx
>>> len(find_odd_hole(nx.petersen_graph())), is_perfect(nx.grid_2d_graph(4, 4))
(5, True)
"""

from lagrange_mwis.holes.perfection import Witness, find_odd_hole, imperfection, is_perfect
from lagrange_mwis.holes.reduction import Step, reduce

__all__ = ["Step", "Witness", "find_odd_hole", "imperfection", "is_perfect", "reduce"]


def __dir__() -> list[str]:
    return __all__
