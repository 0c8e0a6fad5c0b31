"""A pool of threads. The standard library's refuses all work once the main thread has ended."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import partial
from queue import SimpleQueue
from typing import Any


class ThreadPool(Executor):
    """Up to so many threads, for one caller. None outlives the pool's `with` block."""

    def __init__(self, size: int) -> None:
        self._size, self._threads = size, list[threading.Thread]()
        self._calls: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Queue a call."""
        future: Future[Any] = Future()
        if len(self._threads) < self._size:
            # A daemon, as Ctrl-C may strike before the pool knows of it.
            (thread := threading.Thread(target=self._serve, daemon=True)).start()
            self._threads.append(thread)
        self._calls.put((future, partial(function, *args, **kwargs)))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Wait for all calls, whatever the arguments say."""
        self._calls.put(None)
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        while item := self._calls.get():
            future, call = item
            try:
                future.set_result(call())
            except BaseException as error:
                future.set_exception(error)
        self._calls.put(None)
