"""What a run was made on: the graph, the method's options, the software and the machine."""

import hashlib
import os
import platform
import re
import time
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from lagrange_mwis._version import __version__
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.method import Method

_LIBRARIES = ("numpy", "scipy", "numba", "highspy", "pyscipopt", "pymetis")
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def graph_id(graph: Graph) -> str:
    """Hash the edges and the weights. The letter in front keeps a spreadsheet from a number."""
    weights = graph.exact_weights
    digest = hashlib.sha256(graph.indptr.astype("<i8").tobytes())
    digest.update(graph.indices.astype("<i4").tobytes())
    digest.update(repr((weights.numerators.tolist(), weights.denominator)).encode())
    return "g" + digest.hexdigest()[:15]


def options_of(method: Method) -> str:
    """Describe a method in the same way in every process, which an address would not be."""
    text = repr(method)
    if type(method).__repr__ is object.__repr__:
        text = f"{type(method).__name__}({vars(method) or ''})"
    # Stored runs predate these options.
    text = re.sub(r", ((branching|lazy|cuts|update|options)=None|options=(\{\}|\(\)))", "", text)
    return _ADDRESS.sub("", text)


def plain_name(text: str) -> str:
    """Take the addresses out of a method's name, and write a `functools.partial` as a call."""
    partial = r"functools\.partial\(<function (?:\S+\.)?(\S+?)>(?:, )?"
    return re.sub(partial, r"\1(", _ADDRESS.sub("", text))


def processor_seconds() -> float:
    """Read the time of all this process's threads and of its finished children, less compiling."""
    times = os.times()
    children = times.children_user + times.children_system
    return time.process_time() + children - clock.current().seconds_paused


@cache
def versions() -> str:
    """List the versions of all that bears on a run."""
    listed = [f"lagrange-mwis {__version__}", f"python {platform.python_version()}"]
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            listed.append(f"{name} {metadata.version(name)}")
    return "; ".join(listed)


@cache
def hardware() -> str:
    """Name the processor, its cores, the memory and the system."""
    processor, memory = platform.processor() or platform.machine(), ""
    with suppress(OSError):
        named = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        processor = named[1] if named else processor
    with suppress(AttributeError, OSError, ValueError):
        memory = f"{os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 1e9:.0f} GB; "
    return f"{processor}; {os.cpu_count()} cores; {memory}{platform.system()}"
