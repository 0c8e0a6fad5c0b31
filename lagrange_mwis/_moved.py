"""The modules that have moved since a release.

A pickle names each class by its module, and a program may import `lagrange_mwis.generators`. So
each such path stays importable. Whoever moves a class that users may pickle adds a line here.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_PACKAGE = "lagrange_mwis"
_MOVED = {
    "core": "graphs",
    "core.errors": "errors",
    "core.graph": "graphs.graph",
    "core.method": "runs.method",
    "core.packing": "graphs.packing",
    "core.problems": "graphs.problems",
    "core.result": "runs.result",
    "core.run": "runs.run",
    "core.weights": "graphs.weights",
    "decomposition.branch_and_price": "decomposition.dantzig_wolfe.method",
    "decomposition.lagrangian": "decomposition.representatives",
    "decomposition.lagrangian.dual": "decomposition.representatives.dual_function",
    "decomposition.lagrangian.method": "decomposition.representatives.method",
    "generators": "graphs.generators",
    "master": "decomposition.columns.master",
    "pricer": "decomposition.columns.pricer",
    "search.clique_cover": "search.method",
}


class MovedModules:
    """The import hook that answers for a module of `_MOVED` with its successor."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Claim a module if it has moved."""
        if name.startswith(f"{_PACKAGE}.") and name.partition(".")[2] in _MOVED:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Ask for a plain module."""

    def exec_module(self, module: ModuleType) -> None:
        """Put the successor in its place. A folder stays empty, or its files would load twice."""
        successor = import_module(f"{_PACKAGE}.{_MOVED[module.__name__.partition('.')[2]]}")
        if not hasattr(successor, "__path__"):
            sys.modules[module.__name__] = successor
