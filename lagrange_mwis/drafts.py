"""Drafts: hidden files that become another file once they are whole.

The drafts of a file have numbered names, so a writer finds those that a killed writer left without
listing the folder. A living writer holds a lock on its draft, which ends with its process.
"""

import os
import sys
import time
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_ABANDONED_AFTER = 3600  # seconds, on Windows, which cannot rename a file that is held open


@contextmanager
def draft_of(target: Path) -> Iterator[Path]:
    """Yield a new empty file beside the target. It is removed afterwards, unless it was renamed."""
    tag = zlib.crc32(os.fsencode(target.name))
    for number in count():
        draft = target.with_name(f".{tag:08x}.{number}.tmp")
        with suppress(OSError):
            _remove_if_abandoned(draft)
        with ExitStack() as stack:
            try:
                file = stack.enter_context(draft.open("xb"))
            except FileExistsError:
                continue
            identity = os.fstat(file.fileno())
            if sys.platform == "win32":
                file.close()
            else:
                with suppress(OSError):  # Some network file systems have no locks.
                    fcntl.flock(file, fcntl.LOCK_EX)
            if not _names(draft, identity):  # Another writer came before the lock.
                continue
            try:
                yield draft
            finally:
                if _names(draft, identity):
                    draft.unlink()
            return


def _remove_if_abandoned(draft: Path) -> None:
    if sys.platform == "win32":
        if time.time() - draft.stat().st_mtime > _ABANDONED_AFTER:
            draft.unlink()
    else:
        with draft.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if _names(draft, os.fstat(file.fileno())):
                draft.unlink()


def _names(path: Path, identity: os.stat_result) -> bool:
    try:
        return os.path.samestat(path.lstat(), identity)
    except FileNotFoundError:
        return False
