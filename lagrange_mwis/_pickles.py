"""What lets a pickle outlive the layout of the package.

A pickle names each class by its module. Public classes therefore give `lagrange_mwis` as theirs,
and the modules that earlier releases wrote into pickles stay importable through `_MOVED`.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TypeVar

Class = TypeVar("Class", bound=type)

_PACKAGE = "lagrange_mwis"
_MOVED = {
    "decomposition.branch_and_price": "decomposition.dantzig_wolfe.method",
    "decomposition.lagrangian": "decomposition.representatives",
    "decomposition.lagrangian.dual": "decomposition.representatives.dual_function",
    "decomposition.lagrangian.method": "decomposition.representatives.method",
    "search.clique_cover": "search.method",
    "search.local_search": "heuristics.local_search",
}


def public(kind: Class) -> Class:
    """Make a class known, to pickles and in messages, by its public path."""
    # Doctest would otherwise take the class for an import, and skip its examples.
    vars(sys.modules[kind.__module__]).setdefault("__test__", {})[kind.__name__] = kind
    kind.__module__ = _PACKAGE
    return kind


class MovedModules:
    """The import hook that answers for a module of `_MOVED` with the names of its successor."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """Claim a module if it has moved."""
        if name.startswith(f"{_PACKAGE}.") and name.partition(".")[2] in _MOVED:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Ask for a plain module."""

    def exec_module(self, module: ModuleType) -> None:
        """Pass each lookup on to the successor."""
        successor = import_module(f"{_PACKAGE}.{_MOVED[module.__name__.partition('.')[2]]}")
        vars(module)["__getattr__"] = successor.__getattribute__
