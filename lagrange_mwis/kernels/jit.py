"""The decorators that compile hot loops with Numba.

`kernel` marks a function that Python calls; it is cached on disk. `inlined`, `vectorised` and
`view` mark its helpers. All are inlined, since a real call passes seven words for every array.

None of them may allocate: they are built without Numba's runtime, which spares the reference
counting of arrays in hot loops. Nor may they index with a variable that is negative.
"""

import time
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, ClassVar, NoReturn, TypeVar, cast

from numba import config, typeof, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from lagrange_mwis.kernels import JitDisabledError, clock
from lagrange_mwis.kernels.cache import KernelCache
from lagrange_mwis.kernels.compilers import InternalPipeline, KernelPipeline, VectorPipeline
from lagrange_mwis.kernels.compiling import compiling, is_compiler

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
FEW_VERTICES = 64  # Up to here, the kernels of the search are interpreted.

if config.DISABLE_JIT:
    raise JitDisabledError(
        "NUMBA_DISABLE_JIT is set, but the kernels of lagrange-mwis must be compiled for all "
        "but the smallest graphs. Unset it for this process."
    )


def kernel(function: Function) -> Function:
    """Compile on the first call, release the GIL, and keep the machine code on disk."""
    return cast(Function, _Kernel(function, is_small=lambda *_: False))


def deferred_kernel(is_small: Callable[..., bool]) -> Callable[[Function], Function]:
    """Mark a kernel that is interpreted, until it is cached, if its arguments pass this test.

    Interpreting takes several hundred times as long. So once it has cost a process some seconds,
    that process compiles after all.
    """

    def mark(function: Function) -> Function:
        return cast(Function, _Kernel(function, is_small))

    return mark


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


class _Kernel(_Compiled):
    seconds_to_interpret: ClassVar[float] = 3  # that this process has left

    def __init__(self, function: Callable[..., Any], is_small: Callable[..., bool]) -> None:
        options = {**_OPTIONS, "nogil": True}
        super().__init__(function, targetoptions=options, pipeline_class=KernelPipeline)
        self._cache = KernelCache(function, settings=(options, KernelPipeline, _Compiled))
        self._is_small = is_small

    def _compile_for_args(self, *args: Any) -> Any:
        """Return what is to be called. Numba asks whenever it has no code for these types."""
        signature, context = tuple(map(typeof, args)), self.targetctx
        if self._cache.holds(signature, context):
            with ExitStack() as stack:
                with clock.paused():  # Loading has to wait while another thread compiles.
                    stack.enter_context(global_compiler_lock)
                return super()._compile_for_args(*args)
        if self._is_small(*args) and self.seconds_to_interpret > 0 and not is_compiler.get():
            return self._interpret
        name = f"{self.py_func.__module__.partition('.')[2]}.{self.__name__}"
        with compiling(name, self._cache.lock(signature, context)):
            return super()._compile_for_args(*args)

    def _interpret(self, *args: Any) -> Any:
        from lagrange_mwis.kernels.interpreter import interpreted

        started = time.perf_counter()
        with clock.paused():
            outcome = interpreted(self.py_func)(*args)
        _Kernel.seconds_to_interpret -= time.perf_counter() - started
        return outcome


class _Internal(_Compiled):
    def __init__(self, function: Callable[..., Any], pipeline: type, **options: Any) -> None:
        options = {**_OPTIONS, "no_cpython_wrapper": True, **options}
        super().__init__(function, targetoptions=options, pipeline_class=pipeline)

    def __call__(self, *args: Any) -> NoReturn:
        raise TypeError(f"{self.__name__} can only be called from a kernel.")
