"""The names by which callers choose a method."""

from importlib import import_module
from typing import Any

from lagrange_mwis.errors import unknown

# Each name stands for a public class, whose module is imported when it is first asked for.
METHODS = {
    "auto": "Auto",
    "clique-cover": "CliqueCover",
    "milp": "Milp",
    "branch-and-cut": "BranchAndCut",
    "lagrangian": "Lagrangian",
    "branch-and-price": "BranchAndPrice",
    "regions": "Regions",
    "chordal": "Chordal",
    "interval": "Interval",
    "bipartite": "Bipartite",
    "rows": "Rows",
    "local-search": "LocalSearch",
}


def method_class(name: str) -> Any:
    """Load the method with this name."""
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    return getattr(import_module("lagrange_mwis"), METHODS[name])


def listed_name(kind: type) -> str | None:
    """Return the name of one of our methods, and None for any other class."""
    names = (name for name, class_name in METHODS.items() if class_name == kind.__name__)
    return next(names, None) if kind.__module__.startswith("lagrange_mwis.") else None
