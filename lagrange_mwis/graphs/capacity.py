"""Limits on size, and the checks that refuse work before anything large is allocated."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass, fields
from decimal import Decimal
from pathlib import Path

from lagrange_mwis.errors import InputError, require_integer, require_number, unknown

_MOST_VERTICES = 2**31 - 1  # Vertex numbers are int32.
_BYTES_PER_VERTEX, _BYTES_PER_EDGE = 48, 40  # at the peak of building a graph
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _machine_memory() -> float:
    """Return the least of what the machine has and what a container or `ulimit -v` allows."""
    sizes = [math.inf]
    with suppress(AttributeError, ImportError, OSError, ValueError):  # Windows tells none of these.
        import resource

        sizes += [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
        sizes += [resource.getrlimit(resource.RLIMIT_AS)[0]]
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            sizes.append(int(Path(name).read_text()))
    return min(size for size in sizes if size > 0)


@dataclass
class SizeLimits:
    """The most that is accepted. Assign to the fields of `lagrange_mwis.limits` to change them.

    Attributes
    ----------
    vertices, edges
        The most vertices and edges of any graph that is read or built, a complement included.
    file_bytes
        The largest file that is read. A compressed file counts at its size after decompression.
    memory_bytes
        The most memory that one graph, file or model may be estimated to need. By default it is
        what the machine or its container has.

    Examples
    --------
    >>> limits.edges
    200000000
    """

    vertices: float = 200_000_000
    edges: float = 200_000_000
    file_bytes: float = 8_000_000_000
    memory_bytes: float = _machine_memory()

    def __setattr__(self, name: str, value: float) -> None:
        if name not in (known := [field.name for field in fields(self)]):
            raise unknown("limit", name, known)
        require_number(
            f"The limit on {name}", value, _MOST_VERTICES if name == known[0] else math.inf
        )
        super().__setattr__(name, value)


limits = SizeLimits()


def require_within(limit: str, amount: float, subject: str) -> None:
    """Refuse an amount past the limit with this name. `subject` is a clause up to the amount."""
    if amount > (most := getattr(limits, limit)):
        unit = limit.removeprefix("file_").replace("memory_bytes", "bytes of memory")
        raise InputError(
            f"{subject} {_spelled(amount)} {unit}, and the limit is {_spelled(most)}. To change "
            f"that, set lm.limits.{limit}, or "
            f"put --max-{limit.replace('_', '-')} before the command."
        )


def require_vertex_count(n: int) -> int:
    """Refuse a number of vertices that is too large, or is no count."""
    n = require_integer("n", n)
    require_graph_size(n, 0)
    return n


def require_graph_size(n: int, m: float, what: str = "The graph") -> None:
    """Refuse a graph that is past a limit, or could not be built in memory."""
    require_within("vertices", n, f"{what} would have")
    require_within("edges", m, f"{what} would have")
    require_memory(_BYTES_PER_VERTEX * n + _BYTES_PER_EDGE * m, what)


def require_memory(size: float, what: str) -> None:
    """Refuse something of this many bytes, if they cannot fit."""
    require_within("memory_bytes", size, f"{what} would take about")


def _spelled(amount: float) -> str:
    return f"{int(amount):,}" if amount < 10**15 else f"{Decimal(int(amount)):.3g}"
