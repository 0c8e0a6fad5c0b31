"""The file that holds a run's state: JSON, with a version and a checksum.

Arrays are little-endian 64-bit integers, compressed by zlib and written in base 64.
"""

import base64
import hashlib
import json
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.records import Frontier, OpenNodes, Record
from lagrange_mwis.storage import load, save

FORMAT, FORMAT_VERSION = "lagrange-mwis state", 1


class State(NamedTuple):
    """All that is saved."""

    identity: dict[str, str]  # the problem's name, and hashes of what was asked
    solution: Int64Array  # by the numbers of the caller's graph, as an independent set or a clique
    records: dict[str, Record]  # by the hash of the graph that the methods saw
    totals: dict[str, Any]  # of all runs so far


def write_state(path: Path, state: State) -> None:
    """Replace the file in one step. A failure leaves the old one as it was."""
    content = state._asdict() | {
        "solution": _encoded(state.solution),
        "records": {key: _as_data(record) for key, record in state.records.items()},
    }
    heading = {"format": FORMAT, "format_version": FORMAT_VERSION, "sha256": _checksum(content)}
    save(path, [json.dumps(heading | {"content": content})])


def read_state(path: Path) -> State:
    """Read a file, or refuse it by name."""
    data = load(path)
    if FORMAT.encode() not in data[:100]:
        raise refusal(path, "this is not a state file")
    try:
        document = json.loads(data)
        if (version := document["format_version"]) != FORMAT_VERSION:
            raise refusal(path, f"its format_version is {version!r}, which needs a later release")
        if document["sha256"] != _checksum(content := document["content"]):
            raise ValueError
        records = {key: _as_record(saved) for key, saved in content["records"].items()}
        return State(content["identity"], _decoded(content["solution"]), records, content["totals"])
    except InputError:
        raise
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError, zlib.error):
        raise refusal(path, "the state file is damaged or cut short") from None


def refusal(path: Path, cause: str) -> InputError:
    """Build the error for a file that cannot be resumed."""
    return InputError(f"{path}: {cause}. It is left as it is; name another file to start afresh.")


def _checksum(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _as_data(record: Record) -> dict[str, Any]:
    return {
        "best": _encoded(record.best),
        "bound": record.bound,
        "tolerance": record.tolerance,
        "frontiers": {name: _frontier_as_data(live) for name, live in record.frontiers.items()},
        "parts": {key: _as_data(part) for key, part in record.parts.items()},
        "arrays": {name: _encoded(array) for name, array in record.arrays.items()},
    }


def _frontier_as_data(frontier: Frontier) -> dict[str, Any]:
    arrays = frontier.gathered()._asdict()
    return {"floor": int(frontier.floor)} | {
        name: _encoded(array) for name, array in arrays.items()
    }


def _as_record(data: dict[str, Any]) -> Record:
    return Record(
        _decoded(data["best"]),
        int(data["bound"]),
        int(data["tolerance"]),
        {name: _as_frontier(frontier) for name, frontier in data["frontiers"].items()},
        {key: _as_record(part) for key, part in data["parts"].items()},
        {name: _decoded(text) for name, text in data.get("arrays", {}).items()},
    )


def _as_frontier(data: dict[str, Any]) -> Frontier:
    order, bounds, *bitsets = (_decoded(data[name]) for name in OpenNodes._fields)
    shape = len(bounds), (len(order) + 63) // 64
    return Frontier(
        int(data["floor"]), OpenNodes(order, bounds, *(b.reshape(shape) for b in bitsets))
    )


def _encoded(array: Int64Array) -> str:
    return base64.b64encode(zlib.compress(array.astype("<i8").tobytes(), 1)).decode()


def _decoded(text: str) -> Int64Array:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<i8").astype(np.int64)
