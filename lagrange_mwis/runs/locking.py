"""Objects that threads may share, and that still pickle."""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_LOCK = "_made_lock"


class Shared:
    """It has a lock. A copy or a pickle is made under that lock, and gets one of its own."""

    @property
    def _lock(self) -> "threading.RLock":
        return vars(self).setdefault(_LOCK, threading.RLock())  # type: ignore[no-any-return]

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {name: value for name, value in dict(vars(self)).items() if name != _LOCK}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)


def locked(method: Function) -> Function:
    """Make a method of a `Shared` object hold its lock."""

    @wraps(method)
    def holding(self: Shared, *arguments: Any, **options: Any) -> Any:
        with self._lock:
            return method(self, *arguments, **options)

    return cast(Function, holding)
