"""Separators: each finds inequalities of one family that a fractional point violates.

>>> import networkx as nx
>>> [cut] = odd_cycle(nx.cycle_graph(5), {v: 0.5 for v in range(5)})
>>> sorted(cut.coefficients), cut.upper
([0, 1, 2, 3, 4], 2)
"""

from lagrange_mwis.linear.cuts.cliques import clique
from lagrange_mwis.linear.cuts.local_cuts import local
from lagrange_mwis.linear.cuts.odd_cycles import odd_cycle
from lagrange_mwis.linear.cuts.ranks import rank
from lagrange_mwis.linear.cuts.zero_half_cuts import zero_half

__all__ = ["clique", "local", "odd_cycle", "rank", "zero_half"]


def __dir__() -> list[str]:
    return __all__
