"""The machine code of kernels on disk: one file for each kernel, signature and processor.

A file's name is a hash of all that its code depends on, and it is written in one step. So there is
no index to get out of step, and any number of processes and machines can share a folder.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys
from numba.misc.appdirs import AppDirs

from lagrange_mwis.drafts import draft_of
from lagrange_mwis.kernels.compiling import is_compiler
from lagrange_mwis.kernels.fingerprints import Fingerprints, spelt_out
from lagrange_mwis.kernels.processors import levels

_PACKAGE = Path(__file__).parents[1]
_FROM_WHEEL = _PACKAGE / "compiled"
_fingerprints = Fingerprints()


def folders() -> list[Path]:
    """List the caches. Kernels are saved in the first that is writable."""
    chosen = numba.config.CACHE_DIR
    first = Path(chosen, _PACKAGE.name) if chosen else _PACKAGE / "__pycache__"
    return [first, Path(AppDirs("numba", False).user_cache_dir, _PACKAGE.name)]


def writable_folder() -> Path | None:
    """Return the folder in which kernels are saved, if there is any."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.W_OK):
                return folder
    return None


class KernelCache(caching.NullCache):
    """What a Numba dispatcher asks before it compiles, and tells after.

    `settings` holds the options and classes by which the function is compiled.
    """

    def __init__(self, function: Callable[..., Any], settings: tuple[object, ...]) -> None:
        self._function, self._settings = function, settings

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """Load the code for this processor, or else for the highest level that it runs, or None."""
        # Numba's own cache first imports all that it can compile, which takes a quarter of a
        # second. Finished machine code can need no more than its runtime.
        rtsys.initialize(target_context)
        for path in self._paths(signature, target_context):
            with suppress(Exception):  # A damaged file is made anew.
                if parts := _checked_content(path):
                    return compiler.CompileResult._rebuild(target_context, *pickle.loads(parts))
        return None

    def holds(self, signature: Any, target_context: Any) -> bool:
        """Say whether there is code to load."""
        return any(map(_checked_content, self._paths(signature, target_context)))

    def lock(self, signature: Any, target_context: Any) -> Path | None:
        """Return the file by which processes agree who compiles, if any folder is writable."""
        name = self._name(signature, target_context.codegen().magic_tuple())
        return (folder / name).with_suffix(".lock") if (folder := writable_folder()) else None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save the code after a checksum. With no writable folder, each process compiles."""
        if self._sources(Fingerprints()) != self._sources(_fingerprints):
            return  # A constant was changed at run time, and the code may hold either value.
        name = self._name(signature, compiled.codegen.magic_tuple())
        data = serialize.dumps(compiled._reduce())
        if folder := writable_folder():
            with suppress(OSError), draft_of(folder / name) as draft:
                draft.write_bytes(hashlib.sha256(data).digest() + data)
                draft.replace(folder / name)

    def _paths(self, signature: Any, target_context: Any) -> list[Path]:
        host = triple, _, features = target_context.codegen().magic_tuple()
        if is_compiler.get():  # It fills one folder, for one processor.
            folder = writable_folder()
            return [folder / self._name(signature, host)] if folder else []
        processors = [host, *((triple, level, "") for level in levels(features))]
        names = (self._name(signature, processor) for processor in processors)
        return [folder / name for name in names for folder in (*folders(), _FROM_WHEEL)]

    def _sources(self, fingerprints: Fingerprints) -> object:
        return fingerprints.describe((self._function, *self._settings))

    def _name(self, signature: Any, processor: tuple[str, str, str]) -> str:
        function = self._function
        sources = self._sources(_fingerprints)
        tools = numba.__version__, llvmlite.__version__, sys.version_info[:2]
        target = spelt_out(signature), processor, bool(numba.config.BOUNDSCHECK)
        key = function.__module__, function.__qualname__, sources, tools, target
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:24]
        return f"{function.__name__}.{processor[1]}.{digest}.nbc"


def _checked_content(path: Path) -> bytes:
    """Return what follows a file's checksum, or nothing if it is missing or damaged."""
    try:
        data = path.read_bytes()
    except OSError:
        return b""
    return data[32:] if hashlib.sha256(data[32:]).digest() == data[:32] else b""
