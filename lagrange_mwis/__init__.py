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
from lagrange_mwis.core.method import Method, Search
from lagrange_mwis.core.result import Event, Result, Status
from lagrange_mwis.core.run import Run
from lagrange_mwis.io.files import read, write
from lagrange_mwis.pricer import Pricer

__version__ = "0.1.0"
__all__ = [
    "Auto",
    "BranchAndCut",
    "BranchAndPrice",
    "Chordal",
    "CliqueCover",
    "Cut",
    "Event",
    "Graph",
    "InputError",
    "Lagrangian",
    "LocalSearch",
    "Method",
    "Milp",
    "Model",
    "Presolved",
    "Pricer",
    "Relaxation",
    "Result",
    "Run",
    "Search",
    "Status",
    "cuts",
    "formulations",
    "generators",
    "presolve",
    "read",
    "solve",
    "write",
]

# These load Numba, so they are imported when first named. A module has no attribute to look up.
_LAZY = {attribute: (module, attribute) for module, attribute in _METHODS.values()} | {
    "Cut": ("linear.cuts.family", "Cut"),
    "Model": ("linear.model", "Model"),
    "Presolved": ("reductions.presolved", "Presolved"),
    "presolve": ("reductions.presolved", "presolve"),
    "Relaxation": ("linear.relaxation", "Relaxation"),
    "cuts": ("linear.cuts", ""),
    "formulations": ("formulations", ""),
}

if _TYPE_CHECKING:
    from lagrange_mwis import formulations
    from lagrange_mwis.auto.method import Auto
    from lagrange_mwis.classes.chordal.method import Chordal
    from lagrange_mwis.decomposition.branch_and_price import BranchAndPrice
    from lagrange_mwis.decomposition.lagrangian.method import Lagrangian
    from lagrange_mwis.linear import cuts
    from lagrange_mwis.linear.cuts.family import Cut
    from lagrange_mwis.linear.model import Model
    from lagrange_mwis.linear.relaxation import Relaxation
    from lagrange_mwis.milp.branch_and_cut import BranchAndCut
    from lagrange_mwis.milp.method import Milp
    from lagrange_mwis.reductions.presolved import Presolved, presolve
    from lagrange_mwis.search.clique_cover import CliqueCover
    from lagrange_mwis.search.local_search import LocalSearch
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module, attribute = _LAZY[name]
        loaded = _import_module(f"{__name__}.{module}")
        return getattr(loaded, attribute) if attribute else loaded


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
