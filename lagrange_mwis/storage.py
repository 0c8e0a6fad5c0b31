"""Bytes in and out: compression, standard input, and writing that loses nothing."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

from lagrange_mwis.drafts import draft_of
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.capacity import require_memory, require_within

PathLike = str | os.PathLike[str]
Readable = PathLike | IO[Any]

_CHUNK = 2**24  # bytes
_LINES_AT_ONCE = 2**14


class _Compression(NamedTuple):
    name: str
    magic: tuple[bytes, ...]
    open: Callable[[IO[bytes], Any], Any]


_COMPRESSIONS = {
    ".gz": _Compression(
        "gzip", (b"\x1f\x8b",), lambda file, mode: gzip.GzipFile("", mode, 6, file, mtime=0)
    ),
    ".bz2": _Compression(
        "bzip2",
        tuple(
            b"BZh%d%s" % (level, first) for level in range(10) for first in (b"1AY&SY", b"\x17r")
        ),
        bz2.BZ2File,
    ),
    ".xz": _Compression("xz", (b"\xfd7zXZ\0",), lzma.LZMAFile),
}


def as_path(path: object) -> Path:
    """Check that a path was given."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"Expected the path of a file, not {path!r}.")
    return Path(path)


def name_of(source: Readable) -> str:
    """Name a file for messages."""
    if hasattr(source, "read"):
        return str(getattr(source, "name", "the stream"))
    return "standard input" if str(source) == "-" else str(as_path(source))


def suffix_of(name: PathLike) -> str:
    """Return the suffix that tells the format, in lower case and before that of a compression."""
    path = Path(str(name).lower())
    return (Path(path.stem) if path.suffix in _COMPRESSIONS else path).suffix


def load(source: Readable) -> bytes:
    """Read a path, "-" or an open file, and decompress it whatever its name."""
    name = name_of(source)
    try:
        with ExitStack() as stack:
            if hasattr(source, "read"):
                file: Any = source
            elif str(source) == "-":
                file = getattr(sys.stdin, "buffer", sys.stdin) or io.BytesIO()
            else:
                file = stack.enter_context(as_path(source).open("rb"))
                _require_size(name, os.fstat(file.fileno()).st_size)
            data = _read_all(name, file)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read ({cause})") from None
    for _ in range(2):  # A browser or a server may have compressed it once more.
        data = _decompressed(name, data)
    return data


def _decompressed(name: str, data: bytes) -> bytes:
    for compression in _COMPRESSIONS.values():
        if data.startswith(compression.magic):
            try:
                return _read_all(name, compression.open(io.BytesIO(data), "rb"))
            except (EOFError, OSError, zlib.error, lzma.LZMAError) as error:
                raise InputError(
                    f"{name}: the {compression.name} data is damaged or cut short ({error})"
                ) from None
    return data


def _read_all(name: str, file: IO[Any]) -> bytes:
    gathered = io.BytesIO()
    while chunk := file.read(_CHUNK):
        if not gathered.tell() and chunk[:4096] == bytes(4096):
            raise InputError(f"{name}: the file begins with nothing but zero bytes")
        _require_size(name, gathered.tell() + len(chunk))
        gathered.write(chunk.encode() if isinstance(chunk, str) else chunk)
    return gathered.getvalue()


def _require_size(name: str, size: int) -> None:
    require_within("file_bytes", size, f"{name}: the content has at least")
    require_memory(2 * size, f"{name}: reading it")


@contextmanager
def _writing(path: Path) -> Iterator[Path]:
    """Yield where to write: a pipe or a device itself, or else a draft that is gone afterwards."""
    with write_errors(path):
        if path.is_dir():
            raise InputError(f"{path}: cannot be written (it is a folder)")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: cannot be written (it is read-only)")
        if is_stream(path):
            yield path
            return
        with draft_of(Path(os.path.realpath(path))) as draft:
            yield draft


@contextmanager
def write_errors(path: Path) -> Iterator[None]:
    """Report any failure of the system in the block as one to write this file."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None


def is_stream(path: Path) -> bool:
    """Say whether a path is a pipe or a device, which cannot be written a second time."""
    return path.exists() and not path.is_file()


def is_compressed(path: Path) -> bool:
    """Say whether `save` would compress a file of this name."""
    return path.suffix.lower() in _COMPRESSIONS


def require_writable(path: Path) -> None:
    """Refuse a path that `save` could not write, before any work is spent on its content."""
    with _writing(path):
        pass


def save(path: Path, lines: Iterable[str]) -> None:
    """Write the lines, compressed if the name says so. A failure leaves any old file as it was."""
    compression = _COMPRESSIONS.get(path.suffix.lower())
    with replacing(path) as file, ExitStack() as stack:
        target = stack.enter_context(compression.open(file, "wb")) if compression else file
        _write_lines(target, lines)


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Yield a file that takes the place of any old one once the block has ended well."""
    with _writing(path) as place:
        with place.open("wb") as file:
            yield file
            if place == path:
                return
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, place)
        place.replace(os.path.realpath(path))


def _write_lines(file: IO[bytes], lines: Iterable[str]) -> None:
    remaining = iter(lines)
    while batch := list(islice(remaining, _LINES_AT_ONCE)):
        file.write("\n".join([*batch, ""]).encode())
