"""The live line that shows how a run is going."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lagrange_mwis.runs.result import Event
from lagrange_mwis.tabulation import format_weight

_REFRESH = 0.25  # seconds, in a notebook


@contextmanager
def progress_line(enabled: bool) -> Iterator[Callable[[Event], None]]:
    """Yield a function that shows an event."""
    with live_line(enabled) as show:

        def show_event(event: Event) -> None:
            if enabled:
                show(
                    f"weight {format_weight(event.weight)}  bound {format_weight(event.bound)}  "
                    f"gap {event.gap:.2%}  nodes {event.nodes:,}"
                )

        yield show_event


@contextmanager
def live_line(enabled: bool) -> Iterator[Callable[[str], None]]:
    """Yield a function that shows a text on standard error, or in a notebook's output."""
    if not enabled:
        yield lambda text: None
        return

    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    if console.is_jupyter:  # There, Rich would need ipywidgets.
        with _rewritten_line() as show:
            yield show
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    # Without a terminal nothing is live, so the last state stays as a record.
    transient = console.is_terminal
    with Progress(*columns, console=console, transient=transient, redirect_stdout=False) as display:
        task = display.add_task("starting", total=None)
        yield lambda text: display.update(task, description=text)


@contextmanager
def _rewritten_line() -> Iterator[Callable[[str], None]]:
    started, due, width = time.monotonic(), 0.0, 0

    def show(text: str) -> None:
        nonlocal due, width
        if (seconds := time.monotonic() - started) >= due:
            line = f"{seconds:.0f} s  {text}"
            due, width = seconds + _REFRESH, max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
