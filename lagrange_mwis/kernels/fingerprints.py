"""A hash of all that a kernel's machine code depends on, and of nothing else.

Numba compiles a function's bytecode, freezes the globals that it names, and inlines its helpers. So
the hash follows those names through the live objects. It never reads a file: comments, docstrings
and unrelated code do not count, and neither does an edit that was made after the import.
"""

import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core.dispatcher import Dispatcher
from numba.core.extending import _Intrinsic

_PACKAGE = __name__.partition(".")[0]


class Fingerprints:
    """It hashes each function once, as Numba compiles each helper once."""

    def __init__(self) -> None:
        self._known: dict[object, str] = {}

    def _of(self, value: Any, callers: frozenset[object]) -> str:
        """Hash a function, a class or a module with all that it uses."""
        if value in callers:
            return value.__name__  # type: ignore[no-any-return]
        if value not in self._known:
            parts = [self.describe(part, callers | {value}) for part in _parts(value)]
            self._known[value] = hashlib.sha256(repr(parts).encode()).hexdigest()
        return self._known[value]

    def describe(self, value: Any, callers: frozenset[object] = frozenset()) -> object:
        """Return plain data that differs whenever two values would compile differently."""
        if isinstance(value, Dispatcher):
            pipeline = value._compiler.pipeline_class
            options = self.describe((value.targetoptions, pipeline), callers)
            return self._of(value.py_func, callers), options
        if isinstance(value, _Intrinsic):  # Its module also registers the types that it uses.
            home = sys.modules[value._defn.__module__]
            return self._of(value._defn, callers), self._of(home, callers)
        if isinstance(value, FunctionType | type):
            if _is_ours(value.__module__) or not callers:
                return self._of(value, callers)
            return value.__module__, value.__qualname__
        if isinstance(value, ModuleType):
            return value.__name__
        if isinstance(value, np.ndarray):
            return repr(value.dtype), value.shape, value.strides, value.tobytes()
        if isinstance(value, dict):
            return self.describe(list(value.items()), callers)
        if isinstance(value, set | frozenset):
            return sorted(repr(self.describe(item, callers)) for item in value)
        if isinstance(value, tuple | list):
            return [self.describe(item, callers) for item in (type(value), *value)]
        return repr(value)


def spelt_out(kind: Any) -> object:
    """Describe a Numba type, or a signature. A named tuple's own text leaves out its fields."""
    if isinstance(kind, types.BaseNamedTuple):
        return str(kind), kind.instance_class.__module__, kind.fields, spelt_out(tuple(kind))
    if isinstance(kind, tuple | types.BaseTuple):
        return list(map(spelt_out, kind))
    return str(kind)


def _is_ours(module: str) -> bool:
    return module.partition(".")[0] == _PACKAGE


def _parts(value: Any) -> Iterator[object]:
    if isinstance(value, FunctionType):
        yield from _function_parts(value)
    elif isinstance(value, ModuleType):
        defined = (item for item in vars(value).values() if isinstance(item, FunctionType | type))
        yield from (item for item in defined if item.__module__ == value.__name__)
    else:
        yield value.__module__, value.__qualname__, value.__bases__
        yield getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
        yield from (item for item in vars(value).items() if isinstance(item[1], FunctionType))


def _function_parts(function: FunctionType) -> Iterator[object]:
    names: dict[str, None] = {}  # of globals and of attributes, which bytecode lists together
    for code in _nested(function.__code__):
        names |= dict.fromkeys(code.co_names)
        constants = [item for item in code.co_consts if not isinstance(item, CodeType)]
        if code is function.__code__ and function.__doc__ is not None:
            constants = [None if item is function.__doc__ else item for item in constants]
        parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        yield repr((code.co_code, code.co_exceptiontable, code.co_flags, code.co_names, parameters))
        yield constants
    yield function.__defaults__, function.__kwdefaults__
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    for item in used:  # It grows by what is taken from our modules, as in `bitsets.add`.
        if isinstance(item, ModuleType) and _is_ours(item.__name__):
            taken = (vars(item)[name] for name in names if name in vars(item))
            used += [new for new in taken if not any(new is old for old in used)]
    yield used


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for item in code.co_consts:
        if isinstance(item, CodeType):
            yield from _nested(item)
