"""The threads of BLAS and LAPACK, which would otherwise take every core whatever `n_jobs` says."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

from lagrange_mwis.parallel.threads import importing

_libraries = cache(ThreadpoolController)
_lock, _limit, _users = threading.Lock(), ExitStack(), 0


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Limit them within the block. The whole process has one limit, which the first user sets."""
    global _users
    with importing:  # It walks the loaded libraries, which must not change meanwhile.
        libraries = _libraries()
    with _lock:
        if not _users:
            _limit.enter_context(libraries.limit(limits=count, user_api="blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
