"""Exact maximum weight independent sets, cliques and vertex covers.

>>> import lagrange_mwis as lm
>>> lm.solve(lm.Graph.from_edges([(0, 1), (1, 2)], weights=[2, 3, 2])).weight
4
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from lagrange_mwis.api import solve
from lagrange_mwis.core import generators
from lagrange_mwis.core.errors import InputError
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import METHODS as _METHODS
from lagrange_mwis.core.method import Method
from lagrange_mwis.core.result import Event, Result, Status
from lagrange_mwis.core.run import Run
from lagrange_mwis.io.files import read, write

__version__ = "0.1.0"
__all__ = [
    "Auto",
    "CliqueCover",
    "Event",
    "Graph",
    "InputError",
    "Lagrangian",
    "LocalSearch",
    "Method",
    "Result",
    "Run",
    "Status",
    "generators",
    "read",
    "solve",
    "write",
]

if _TYPE_CHECKING:
    from lagrange_mwis.auto.method import Auto
    from lagrange_mwis.decomposition.lagrangian.method import Lagrangian
    from lagrange_mwis.search.clique_cover import CliqueCover
    from lagrange_mwis.search.local_search import LocalSearch
else:

    def __getattr__(name: str) -> object:
        """Load a method, and with it Numba, when it is first named."""
        for module, attribute in _METHODS.values():
            if attribute == name:
                return getattr(_import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
