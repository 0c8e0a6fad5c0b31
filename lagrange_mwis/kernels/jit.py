"""The decorators that compile hot loops with Numba.

`kernel` marks a function that Python calls; it is cached on disk. `inlined`, `vectorised` and
`view` mark its helpers. All are inlined, since a real call passes seven words for every array.

None of them may allocate: they are built without Numba's runtime, which spares the reference
counting of arrays in hot loops. Nor may they index with a variable that is negative.
"""

import hashlib
import logging
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn, TypeVar, cast

from numba import config, types
from numba.core import caching, event
from numba.core.registry import CPUDispatcher
from numba.core.runtime import rtsys

from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.compilers import InternalPipeline, KernelPipeline, VectorPipeline

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]
_OWN_IMPORT = re.compile(r"^from (lagrange_mwis[\w.]*) import (\([^)]*|.*)", re.MULTILINE)
_OPTIONS = {"nopython": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on the first call, release the GIL, and keep the machine code on disk."""
    compiled = _Compiled(
        function, targetoptions={**_OPTIONS, "nogil": True}, pipeline_class=KernelPipeline
    )
    with suppress(RuntimeError):  # No folder is writable, so each process compiles for itself.
        compiled._cache = _Cache(function)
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


@cache
def _imports(path: Path) -> list[Path]:
    """List the files of this package that a file imports from."""
    found = []
    for module, names in _OWN_IMPORT.findall(path.read_text("utf-8")):
        place = _ROOT.joinpath(*module.split("."))
        stems = [place / name for name in re.findall(r"\w+", names)] if place.is_dir() else [place]
        found += [file for stem in stems if (file := stem.with_suffix(".py")).exists()]
    return found


@cache
def _fingerprint(path: Path) -> str:
    """Hash a file with all that it imports from this package. Numba watches the one file only."""
    files = [path]
    for file in files:
        files.extend(other for other in _imports(file) if other not in files)
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:16]


class _CacheFiles(caching.CompileResultCacheImpl):
    def __init__(self, function: Callable[..., Any]) -> None:
        sources = _fingerprint(Path(function.__code__.co_filename))
        self._version = sources + "-checked" * bool(config.BOUNDSCHECK)
        super().__init__(function)

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{super().get_filename_base(fullname, abiflags)}.{self._version}"


class _Cache(caching.FunctionCache):
    _impl_class = _CacheFiles

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        # Numba would first import all that it can compile, SciPy's BLAS included, which takes a
        # quarter of a second. Finished machine code can need no more than its runtime.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(signature, target_context)
        except Exception:  # A crash or a full disk has damaged a file, so it is made anew.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(signature, compiled)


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
