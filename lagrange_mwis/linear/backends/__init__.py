"""The solvers. Each is a module with `native`, `solve_integer` and the class `Simplex`."""

from importlib import import_module
from types import ModuleType

from lagrange_mwis.errors import unknown

SOLVERS = ("highs", "scip")


def require_solver(name: str) -> None:
    """Refuse an unknown solver."""
    if name not in SOLVERS:
        raise unknown("solver", name, SOLVERS)


def module_of(name: str) -> str:
    """Name the module of a solver."""
    require_solver(name)
    return f"{__name__}.{name}"


def backend(name: str) -> ModuleType:
    """Load a solver."""
    return import_module(module_of(name))
