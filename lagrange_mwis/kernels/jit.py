"""The decorators that compile hot loops with Numba.

`kernel` marks a function that Python calls; it is cached on disk. `inlined`, `vectorised` and
`view` mark its helpers. All are inlined, since a real call passes seven words for every array.

None of them may allocate: they are built without Numba's runtime, which spares the reference
counting of arrays in hot loops. Nor may they index with a variable that is negative.
"""

import logging
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

from numba import config, types
from numba.core import event
from numba.core.registry import CPUDispatcher

from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.cache import KernelCache
from lagrange_mwis.kernels.compilers import InternalPipeline, KernelPipeline, VectorPipeline

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

if config.DISABLE_JIT:
    raise RuntimeError(
        "NUMBA_DISABLE_JIT is set, but the kernels of lagrange-mwis use machine instructions and "
        "cannot run as plain Python. Unset it for this process."
    )


def kernel(function: Function) -> Function:
    """Compile on the first call, release the GIL, and keep the machine code on disk."""
    compiled = _Compiled(
        function, targetoptions={**_OPTIONS, "nogil": True}, pipeline_class=KernelPipeline
    )
    compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Inline a function into each kernel that calls it."""
    return cast(Function, _Internal(function, InternalPipeline, forceinline=True))


def vectorised(function: Function) -> Function:
    """Inline a function whose loops are long enough to gain from vector instructions."""
    return cast(Function, _Internal(function, VectorPipeline, forceinline=True))


def view(function: Function) -> Function:
    """Inline a function that returns part of an array, which it could not do as a call."""
    return cast(Function, _Internal(function, InternalPipeline, inline="always"))


class _Compiled(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        # Numba would otherwise compile a copy for each literal and each width of integer.
        widened = (types.int64 if isinstance(arg, types.Integer) else arg for arg in args)
        return super().get_call_template(tuple(map(types.unliteral, widened)), kws)


class _Internal(_Compiled):
    def __init__(self, function: Callable[..., Any], pipeline: type, **options: Any) -> None:
        options = {**_OPTIONS, "no_cpython_wrapper": True, **options}
        super().__init__(function, targetoptions=options, pipeline_class=pipeline)

    def __call__(self, *args: Any) -> NoReturn:
        raise TypeError(f"{self.__name__} can only be called from a kernel.")


class _CompileListener(event.Listener):
    """Pauses the clock during compilation, and tells the user why there is a wait."""

    def __init__(self) -> None:
        self._nesting = 0  # Numba's compiler lock guards it.
        self._announced = False

    def on_start(self, started: event.Event) -> None:
        if not isinstance(started.data["dispatcher"], _Compiled):
            return
        self._nesting += 1
        if self._nesting == 1:
            clock.pause()
        if not self._announced:
            self._announced = True
            logging.getLogger("lagrange_mwis").warning(
                "Compiling kernels for this machine. Later runs load them from a cache."
            )

    def on_end(self, ended: event.Event) -> None:
        if isinstance(ended.data["dispatcher"], _Compiled):
            self._nesting -= 1
            if self._nesting == 0:
                clock.resume()


event.register("numba:compile", _CompileListener())
