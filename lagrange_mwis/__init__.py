"""Exact maximum weight independent sets, cliques and vertex covers.

>>> import lagrange_mwis as lm
>>> lm.solve(lm.Graph.from_edges([(0, 1), (1, 2)], weights=[2, 3, 2])).weight
4
"""

import sys as _sys
from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from lagrange_mwis._moved import MovedModules as _MovedModules
from lagrange_mwis._version import __version__ as __version__

_sys.meta_path.append(_MovedModules())

__all__ = [
    "Auto",
    "Bipartite",
    "BranchAndCut",
    "BranchAndPrice",
    "Chordal",
    "CliqueCover",
    "Comparison",
    "Constraint",
    "Cut",
    "DualResult",
    "Event",
    "Graph",
    "InputError",
    "Interval",
    "Intervals",
    "Lagrangian",
    "LagrangianDual",
    "LocalSearch",
    "Master",
    "MasterSolution",
    "Method",
    "Milp",
    "Model",
    "Presolved",
    "Pricer",
    "Range",
    "Regions",
    "Relaxation",
    "Result",
    "Rows",
    "Run",
    "Search",
    "Status",
    "Table",
    "Theta",
    "Tolerances",
    "bounds",
    "compare",
    "cuts",
    "enumeration",
    "formulations",
    "generators",
    "holes",
    "limits",
    "minimise_dual",
    "presolve",
    "read",
    "solve",
    "theta",
    "tolerances",
    "write",
]

# Each name is imported when it is first used, since most load Numba.
_HOMES = {
    "api": "solve",
    "auto.method": "Auto",
    "classes.bipartite.method": "Bipartite",
    "classes.chordal.method": "Chordal",
    "classes.interval.intervals": "Intervals",
    "classes.interval.method": "Interval",
    "constraints.inequalities": "Constraint",
    "graphs.capacity": "limits",
    "errors": "InputError",
    "graphs.graph": "Graph",
    "runs.method": "Method",
    "runs.searches": "Search",
    "runs.result": "Event Result Status",
    "runs.run": "Run",
    "decomposition.dantzig_wolfe.method": "BranchAndPrice",
    "decomposition.dual.method": "LagrangianDual",
    "decomposition.dual.minimising": "DualResult minimise_dual",
    "decomposition.representatives.method": "Lagrangian",
    "enumeration.method": "Rows",
    "io.files": "read write",
    "linear.cuts.family": "Cut",
    "linear.model": "Model",
    "linear.relaxation": "Relaxation",
    "decomposition.columns.master": "Master MasterSolution",
    "milp.branch_and_cut": "BranchAndCut",
    "milp.method": "Milp",
    "decomposition.columns.pricer": "Pricer",
    "reductions.presolved": "Presolved presolve",
    "decomposition.regions.method": "Regions",
    "search.method": "CliqueCover",
    "search.local_search": "LocalSearch",
    "sensitivity.analysis": "tolerances",
    "sensitivity.report": "Range Tolerances",
    "study.comparison": "Comparison",
    "study.lovasz": "Theta theta",
    "study.root_bounds": "bounds",
    "study.running": "compare",
    "study.table": "Table",
}
_MODULES = {"cuts": "linear.cuts", "generators": "graphs.generators"}

if _TYPE_CHECKING:
    from lagrange_mwis import enumeration, formulations, holes
    from lagrange_mwis import plot as plot
    from lagrange_mwis.api import solve
    from lagrange_mwis.auto.method import Auto
    from lagrange_mwis.classes.bipartite.method import Bipartite
    from lagrange_mwis.classes.chordal.method import Chordal
    from lagrange_mwis.classes.interval.intervals import Intervals
    from lagrange_mwis.classes.interval.method import Interval
    from lagrange_mwis.constraints.inequalities import Constraint
    from lagrange_mwis.decomposition.columns.master import Master, MasterSolution
    from lagrange_mwis.decomposition.columns.pricer import Pricer
    from lagrange_mwis.decomposition.dantzig_wolfe.method import BranchAndPrice
    from lagrange_mwis.decomposition.dual.method import LagrangianDual
    from lagrange_mwis.decomposition.dual.minimising import DualResult, minimise_dual
    from lagrange_mwis.decomposition.regions.method import Regions
    from lagrange_mwis.decomposition.representatives.method import Lagrangian
    from lagrange_mwis.enumeration.method import Rows
    from lagrange_mwis.errors import InputError
    from lagrange_mwis.graphs import generators
    from lagrange_mwis.graphs.capacity import limits
    from lagrange_mwis.graphs.graph import Graph
    from lagrange_mwis.io.files import read, write
    from lagrange_mwis.linear import cuts
    from lagrange_mwis.linear.cuts.family import Cut
    from lagrange_mwis.linear.model import Model
    from lagrange_mwis.linear.relaxation import Relaxation
    from lagrange_mwis.milp.branch_and_cut import BranchAndCut
    from lagrange_mwis.milp.method import Milp
    from lagrange_mwis.reductions.presolved import Presolved, presolve
    from lagrange_mwis.runs.method import Method
    from lagrange_mwis.runs.result import Event, Result, Status
    from lagrange_mwis.runs.run import Run
    from lagrange_mwis.runs.searches import Search
    from lagrange_mwis.search.local_search import LocalSearch
    from lagrange_mwis.search.method import CliqueCover
    from lagrange_mwis.sensitivity.analysis import tolerances
    from lagrange_mwis.sensitivity.report import Range, Tolerances
    from lagrange_mwis.study.comparison import Comparison
    from lagrange_mwis.study.lovasz import Theta, theta
    from lagrange_mwis.study.root_bounds import bounds
    from lagrange_mwis.study.running import compare
    from lagrange_mwis.study.table import Table
else:

    def __getattr__(name: str) -> object:
        if name not in __dir__():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = next((home for home, names in _HOMES.items() if name in names.split()), None)
        module = _import_module(f"{__name__}.{home or _MODULES.get(name, name)}")
        return globals().setdefault(name, getattr(module, name) if home else module)


def __dir__() -> list[str]:
    return [*__all__, "plot", "__version__"]  # `import *` must not need Matplotlib.
