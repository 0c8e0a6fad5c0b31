"""Graphs by name: a generator with its arguments, as in "gnp n=300 p=0.9", or a DIMACS graph."""

import re
from pathlib import Path

import networkx as nx
import numpy as np

import lagrange_mwis as lm

SOURCE = "github.com/jamestrimble/max-weight-clique-instances"

_FAMILY = re.compile(r"(hamming|johnson)([\d-]+)")


def _weighted(edges: list, n: int, max_weight: int, seed: int) -> lm.Graph:
    return lm.Graph.from_edges(edges, np.random.default_rng(seed).integers(1, max_weight + 1, n))


def _gnm(n: int, m: int, *, max_weight: int = 1, seed: int = 0) -> lm.Graph:
    return _weighted(list(nx.gnm_random_graph(n, m, seed).edges), n, max_weight, seed)


def _tree(n: int, *, max_weight: int = 1, seed: int = 0) -> lm.Graph:
    later = np.arange(1, n)
    parents = np.random.default_rng(seed).integers(later)
    return _weighted(np.column_stack((parents, later)), n, max_weight, seed)


def _two_degrees(low: int, high: int, *, max_weight: int = 1, seed: int = 0) -> lm.Graph:
    """Give 80 vertices one degree and 20 the other, and shuffle the edges."""
    while not nx.is_graphical(degrees := [low] * 80 + [high] * 20):
        high -= 1  # No graph has the degrees 5 and 40 of Warren's table XIII.
    graph = nx.havel_hakimi_graph(degrees)
    nx.double_edge_swap(graph, nswap=10 * graph.size(), max_tries=10**6, seed=seed)
    return _weighted(list(graph.edges), 100, max_weight, seed)


_GENERATORS = {name: getattr(lm.generators, name) for name in lm.generators.__all__}
_GENERATORS |= {"gnm": _gnm, "tree": _tree, "two_degrees": _two_degrees}


def is_generated(name: str) -> bool:
    """Say whether a name is a generator with its arguments."""
    return name.split()[0] in _GENERATORS


def generated(name: str, seed: int = 0) -> lm.Graph:
    """Make the graph. Besides its generator's arguments, the name may give `min_weight`."""
    kind, *arguments = name.split()
    pairs = (argument.split("=") for argument in arguments)
    options = {key: int(value) if value.isdecimal() else float(value) for key, value in pairs}
    shift = options.pop("min_weight", 1) - 1
    options["max_weight"] = options.get("max_weight", 1) - shift
    graph = _GENERATORS[kind](**{"seed": seed} | options)
    return graph.with_weights(graph.weights + shift)


def is_available(name: str, folder: Path | None) -> bool:
    """Say whether a graph is in the folder, or can be generated."""
    return bool(is_generated(name) or _FAMILY.fullmatch(name) or _file(name, folder))


def dimacs_complement(name: str, folder: Path | None) -> lm.Graph:
    """Return the unweighted complement of a DIMACS clique graph, as the papers use it."""
    if path := _file(name, folder):
        return lm.read(path, weights="unit").complement()
    kind, numbers = _FAMILY.fullmatch(name).groups()
    return _GENERATORS[kind](*map(int, numbers.split("-"))).complement()


def _file(name: str, folder: Path | None) -> Path | None:
    return min(folder.rglob(f"{name}.clq*"), default=None) if folder else None
