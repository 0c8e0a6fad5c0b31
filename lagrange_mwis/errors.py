"""The error for bad input, and the checks that raise it."""

import inspect
import math
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import wraps
from numbers import Integral, Real
from typing import ParamSpec, TypeVar

Terms = ParamSpec("Terms")
Outcome = TypeVar("Outcome")

_CYCLE_SHOWN = 40


class InputError(ValueError):
    """A graph, file, weight or option that cannot be used. The message names the cause."""


class _UnknownKeywordError(InputError, TypeError):
    """Python's own error for an unknown keyword is a TypeError, so this is one too."""


def require_keywords(function: Callable[..., object], name: str, given: Iterable[str]) -> None:
    """Refuse any keyword that the function does not take, suggesting the nearest."""
    known = [key for key in inspect.signature(function).parameters if key != "self"]
    if (odd := next((key for key in given if key not in known), None)) is None:
        return
    if not known:
        raise _UnknownKeywordError(f"The method {name} has no options. Name one that has {odd!r}.")
    raise _UnknownKeywordError(str(unknown(f"{name} option", odd, known))) from None


def checked_keywords(function: Callable[Terms, Outcome]) -> Callable[Terms, Outcome]:
    """Make a public function answer a misspelt option with the nearest."""
    known = inspect.signature(function).parameters.keys()

    @wraps(function)
    def checked(*arguments: Terms.args, **options: Terms.kwargs) -> Outcome:
        if not options.keys() <= known:
            require_keywords(function, function.__name__, options)
        return function(*arguments, **options)

    return checked


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """Build the error for a name outside `choices`, suggesting the nearest."""
    known = list(choices)
    nearest = get_close_matches(str(name), known, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} Choices: {', '.join(known) or 'none'}.")


def missing_extra(feature: str, library: str, extra: str) -> ImportError:
    """Build the error for an optional library that is not installed."""
    return ImportError(f"{feature} needs {library}. Install the extra lagrange-mwis[{extra}].")


def spelled_cycle(labels: Sequence[object], cycle: Sequence[int]) -> str:
    """Write a cycle of vertex numbers for a message."""
    shown = "-".join(str(labels[v]) for v in cycle[:_CYCLE_SHOWN])
    return shown + f"-... ({len(cycle):,} vertices)" * (len(cycle) > _CYCLE_SHOWN)


def require_integer(name: str, value: object, least: int = 0) -> int:
    """Return `value` as an int, or refuse it."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be an integer of at least {least}, not {value!r}.")
    return int(value)


def require_number(name: str, value: object, most: float = math.inf) -> float:
    """Return `value` as a float in 0..most, or refuse it."""
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not (value <= most and not value < 0)
    ):
        span = "of at least 0" if most == math.inf else f"from 0 to {most:g}"
        raise InputError(f"{name} must be a number {span}, not {value!r}.")
    return float(value) if value < 10**308 else math.inf


def require_function(name: str, value: object, arguments: str) -> None:
    """Refuse anything but a function or None."""
    if value is not None and not callable(value):
        raise InputError(f"{name} must be a function of {arguments}, not {value!r}.")


def require_flag(name: str, value: object) -> None:
    """Refuse anything but True or False."""
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {value!r}.")
