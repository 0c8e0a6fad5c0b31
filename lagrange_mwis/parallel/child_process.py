"""A function in a process of its own, which can be ended at any moment.

It is for libraries that may work for minutes without looking at a clock or a callback.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from importlib import import_module
from typing import IO, Any

POLL = 0.05  # seconds

# It gets our search path as arguments. As PYTHONPATH, that would upset pip's build environments.
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"

Send = Callable[[str, Any], None]  # sends the parent a kind of messages, and its content
Message = tuple[str, Any]


@contextmanager
def child(
    library: str, function: Callable[..., Any], *arguments: Any
) -> Iterator[Callable[[], Message]]:
    """Start function(send, *arguments), and yield a function that waits briefly for messages.

    Besides what the child sends, that is "waiting", "ending" with the result, or "failure".
    `library` names the module with the compiled code that the function imports.
    """
    messages: queue.SimpleQueue[Message] = queue.SimpleQueue()

    def listen() -> Message:
        try:
            return messages.get(timeout=POLL)
        except queue.Empty:
            return "waiting", None

    paths = [path for path in sys.path if isinstance(path, str)]  # Imports ignore any others.
    # In a session of its own it gets no Ctrl-C, which is for the parent to act on.
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", _START, *paths],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    terms = process.stdin, process.stdout, (library, function, arguments), messages
    messenger = threading.Thread(target=_converse, args=terms)
    try:
        messenger.start()
        yield listen
    finally:
        process.kill()
        process.wait()
        messenger.join()


def _converse(
    to_child: IO[bytes], from_child: IO[bytes], call: Any, messages: queue.SimpleQueue[Message]
) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), to_child, from_child:
        _send(to_child, *call)
        while True:
            messages.put(pickle.load(from_child))
    messages.put(("failure", "it ended without an answer, perhaps for lack of memory."))


def _send(pipe: IO[bytes], *message: Any) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _serve() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # A scheduler sends it to the parent too.
    send = partial(_send, os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # Whatever a library prints must not get into the pipe.
    library, function, arguments = pickle.load(sys.stdin.buffer)
    try:
        # On Windows, loading a DLL can hang while a thread reads stdin. Numba loads SciPy's late.
        for module in (library, "scipy.linalg"):
            import_module(module)
        threading.Thread(target=_end_with_parent, daemon=True).start()
        send("ending", function(send, *arguments))
    except Exception as error:
        send("failure", str(error))


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(1)
