"""The solvers. Each is a module with `native`, `solve_integer` and the class `Simplex`."""

from importlib import import_module
from types import ModuleType

from lagrange_mwis.core.errors import unknown

SOLVERS = ("highs", "scip")


def require_solver(name: str) -> None:
    """Refuse an unknown solver."""
    if name not in SOLVERS:
        raise unknown("solver", name, SOLVERS)


def backend(name: str) -> ModuleType:
    """Load a solver."""
    require_solver(name)
    return import_module(f"{__name__}.{name}")
