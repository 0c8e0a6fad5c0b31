"""The ways in which callers pick vertices: by their labels, or with a mask."""

import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping, Set, Sized
from itertools import compress
from numbers import Real
from typing import Any

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.frames import is_frame

_FLAGS = bool, np.bool_


def selected(labels: Collection[Hashable], given: Any, argument: str) -> list[Any]:
    """List the labels that a caller passed as `argument`, or that their mask of booleans picks.

    A mask is a sequence in the order of `labels`, or a mapping or a pandas series by label.
    """
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InputError(f"{argument} must be a collection of vertices, not {given!r}.")
    if is_frame(given):
        raise InputError(f"{argument} is a frame. Pass its column of labels or of booleans.")
    is_by_label = hasattr(given, "items")
    if is_by_label and _are_flags(flags := [flag for _, flag in given.items()]):  # type: ignore[attr-defined]
        return list(compress(given.keys(), flags))  # type: ignore[attr-defined]
    listed, is_array = list(given), hasattr(given, "dtype")
    has_flags = not set(map(type, listed)).isdisjoint(_FLAGS)
    if has_flags and (is_array or set(map(type, labels)).isdisjoint(_FLAGS)):
        if isinstance(given, set | frozenset) or not _are_flags(listed):
            raise InputError(f"{argument} has True or False among its vertices.")
        if len(listed) != len(labels):
            raise InputError(
                f"{argument} is a mask of {len(listed)} booleans, for {len(labels)} vertices."
            )
        return list(compress(labels, listed))
    if len(listed) == len(labels):
        _check_for_indicators(given, listed, argument)
    return listed


def check_for_coefficients(labels: Collection[Hashable], given: Any, stacklevel: int = 2) -> None:
    """Warn of, or refuse, a constraint's vertices that may be meant as one number for each."""
    if hasattr(given, "items"):
        _check_series(labels, given, stacklevel + 1)
        return
    if isinstance(given, Set) or not isinstance(given, Sized) or not 1 < len(given) == len(labels):
        return
    is_array, given = hasattr(given, "dtype"), list(given)  # type: ignore[call-overload]
    if _are_flags(given) or not all(isinstance(value, Real) for value in given):
        return
    way_out = "Give coefficients as dict(zip(graph.labels, coefficients)), and vertices as a set."
    if set(given) != set(labels):
        raise InputError(f"A constraint has a number for each vertex, and no labels. {way_out}")
    if is_array or given != list(labels):
        warnings.warn(
            f"A constraint's {len(given)} numbers are read as vertices, each with the coefficient "
            f"1. {way_out}",
            stacklevel=stacklevel + 1,
        )


def _check_series(labels: Collection[Hashable], given: Any, stacklevel: int) -> None:
    """Warn of a series of coefficients that may be meant as a column of vertices."""
    if is_frame(given):
        raise InputError("A constraint is a frame. Pass its column of coefficients, by label.")
    if getattr(given, "dtype", None) is None or given.dtype.kind not in "iu" or given.index.name:
        return
    values = set(given.tolist())
    if 1 < len(values) == len(given) < len(labels) and values <= set(labels):
        warnings.warn(
            "A constraint's series is read as coefficients by its index. If its values are the "
            "vertices, pass them as a set; if not, pass its to_dict().",
            stacklevel=stacklevel + 1,
        )


def _are_flags(values: Any) -> bool:
    return len(values) > 0 and all(isinstance(value, _FLAGS) for value in values)


def _are_bits(values: Iterable[Any]) -> bool:
    return all(_is_near(value, 0) or _is_near(value, 1) for value in values)


def _is_near(value: Any, target: int) -> bool:
    return isinstance(value, int | float | np.number) and bool(-1e-6 < value - target < 1e-6)


def _check_for_indicators(given: Any, listed: list[Any], argument: str) -> None:
    """Look for a 0 or a 1 for each vertex, which is meant as a mask but reads as labels."""
    way_out = "Pass a mask as booleans, and vertices as a set."
    if isinstance(given, Mapping):
        if _are_bits(given.values()) and not all(given.values()):
            warnings.warn(
                f"{argument} is read by its keys, those of 0 too. {way_out}", stacklevel=4
            )
    elif len(listed) > 2 and _are_bits(listed):
        raise InputError(f"{argument} has a 0 or a 1 for each vertex, and no labels. {way_out}")
    elif len(listed) == 2 and hasattr(given, "dtype") and _are_bits(listed):
        warnings.warn(f"{argument} is read as labels, not as a mask. {way_out}", stacklevel=4)
