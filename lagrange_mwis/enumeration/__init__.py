"""Counting and listing independent sets, or cliques with `problem="clique"`.

Each function takes a graph as `solve` does. The iterators are lazy, yield frozensets of labels, and
need memory that does not grow with the number of sets. A `time_limit` runs from the call, and
raises `TimeoutError`.

Start at `listing.py`, which lists all sets as the rows of `many_valued.py` by Wild's algorithm in
`splitting.py`. `counting.py` counts them, `maximal.py` lists the maximal ones, and `optima.py` the
heaviest, through `heaviest.py`. `best.py` finds the k heaviest. `flashlight.py` branches where
only very heavy sets are wanted, and `pieces.py` splits the cliques of a sparse graph.

>>> import networkx as nx
>>> count(nx.path_graph(10)), polynomial(nx.cycle_graph(5))
(144, [1, 5, 5])
"""

from lagrange_mwis.enumeration.best import best_sets
from lagrange_mwis.enumeration.counting import count, polynomial
from lagrange_mwis.enumeration.listing import rows, sets
from lagrange_mwis.enumeration.many_valued import Row
from lagrange_mwis.enumeration.maximal import maximal_sets
from lagrange_mwis.enumeration.optima import core, maximum_sets
from lagrange_mwis.enumeration.systems import representatives

__all__ = [
    "Row",
    "best_sets",
    "core",
    "count",
    "maximal_sets",
    "maximum_sets",
    "polynomial",
    "representatives",
    "rows",
    "sets",
]


def __dir__() -> list[str]:
    return __all__
