"""Text on its way to a certificate, whose head cannot be written until the proof is complete."""

import gzip
import shutil
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO

from lagrange_mwis.storage import is_compressed, is_stream, write_errors

_BLOCK = 2**20  # bytes


class Spool:
    """Text in a nameless file beside the certificate, or in memory while it is short.

    It is compressed as it comes, block by block. Such blocks are one gzip file when joined.
    """

    def __init__(self, path: Path) -> None:
        self._path, self._block = path, bytearray()
        folder = None if is_stream(path) else str(path.resolve().parent)
        self._file = SpooledTemporaryFile(_BLOCK, dir=folder)  # noqa: SIM115

    def write(self, text: bytes | memoryview) -> None:
        """Add whole lines."""
        self._block += text
        if len(self._block) >= _BLOCK:
            self._flush()

    def extend(self, other: "Spool") -> None:
        """Move the text of another spool to the end of this one."""
        if other._file.tell():
            self._flush()
            other._copy_file(self._file)
        self.write(memoryview(other._block))
        other.close()

    def pour(self, target: IO[bytes]) -> None:
        """Copy all the text to a file."""
        self._flush()
        self._copy_file(target)

    def close(self) -> None:
        """Discard the text."""
        self._file.close()

    def _flush(self) -> None:
        with write_errors(self._path):
            self._file.write(encoded(self._path, self._block))
        self._block = bytearray()

    def _copy_file(self, target: IO[bytes]) -> None:
        with write_errors(self._path):
            self._file.seek(0)
            shutil.copyfileobj(self._file, target, _BLOCK)


def encoded(path: Path, text: bytes | bytearray | memoryview) -> bytes | bytearray | memoryview:
    """Compress text if the name says so, at a level that can keep up with a search."""
    return gzip.compress(text, compresslevel=1, mtime=0) if is_compressed(path) else text
