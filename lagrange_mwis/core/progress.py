"""The live line that shows how a run is going."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lagrange_mwis.core.result import Event
from lagrange_mwis.core.tabulation import format_weight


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
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}")
    # Without a terminal nothing is live, so the last state stays as a record.
    transient = console.is_terminal
    with Progress(*columns, console=console, transient=transient, redirect_stdout=False) as display:
        task = display.add_task("starting", total=None)
        yield lambda text: display.update(task, description=text)
