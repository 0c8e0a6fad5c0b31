"""The solvers. Each is a module with `native`, `solve_integer`, `check` and `Simplex`."""

import re
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.linear.backends.interface import Options

SOLVERS = ("highs", "scip")


def require_solver(name: str) -> None:
    """Refuse an unknown solver."""
    if name not in SOLVERS:
        raise unknown("solver", name, SOLVERS)


def checked_options(name: str, options: object) -> Options:
    """Return a copy of the options for a solver, once it has accepted them."""
    if options is None:
        return None
    if not isinstance(options, Mapping) or not all(isinstance(key, str) for key in options):
        raise InputError(f"options must map the solver's names to values, not {options!r:.80}.")
    for key in options:
        if re.fullmatch(backend(name).RESERVED, key):
            raise InputError(f"The option {key!r} cannot be changed, as the result rests on it.")
    backend(name).check(options)
    return dict(options)


def module_of(name: str) -> str:
    """Name the module of a solver."""
    require_solver(name)
    return f"{__name__}.{name}"


def backend(name: str) -> ModuleType:
    """Load a solver."""
    return import_module(module_of(name))
