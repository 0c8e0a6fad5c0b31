"""Other solvers, each in a process of its own. Install them with `pip install --group peers`.

Only solving is timed, not reading or building a model. All run on one thread. The process reads a
`Posed` problem, says when its model is built, and then prints its seconds and its vertices.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

Solve = Callable[[], list[int] | int | None]  # the set, its weight, or a count; None if out of time

_GRACE = 0.5  # seconds past its limit, after which a peer is killed


class Outcome(NamedTuple):
    """A run's seconds, which are infinite past the limit, and the weight if it finished."""

    seconds: float
    weight: float | None


def _kamis(struction: bool, heuristic: bool = False) -> Callable[[Any, float], Solve]:
    def build(data: Any, limit: float) -> Solve:
        from chszlablib import Graph, IndependenceProblems

        graph = Graph.from_csr(data["indptr"], data["indices"], data["weights"])

        def solve() -> list[int] | None:
            started = time.perf_counter()
            if heuristic:
                return IndependenceProblems.chils(graph, limit, num_concurrent=1).vertices.tolist()
            if struction:
                options = {"solver": "branch_reduce", "gnn_filter": "never"}
                limits = {"time_limit": limit, "solver_time_limit": limit}
                found = IndependenceProblems.learn_and_reduce(graph, **options, **limits)
            else:
                found = IndependenceProblems.branch_reduce(graph, limit)
            # It gives no status, so finishing early counts as a proof.
            return found.vertices.tolist() if time.perf_counter() - started < limit else None

        return solve

    return build


def _cliques(data: Any) -> list[list[int]]:
    members = data["members"].tolist()
    return [members[start:end] for start, end in pairwise(data["starts"].tolist())]


def _cpsat(data: Any, limit: float) -> Solve:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = [model.new_bool_var("") for _ in data["weights"]]
    for clique in _cliques(data):
        model.add_at_most_one(x[v] for v in clique)
    model.maximize(cp_model.LinearExpr.weighted_sum(x, data["weights"].tolist()))
    options = solver.parameters
    options.num_workers, options.linearization_level, options.max_time_in_seconds = 1, 2, limit

    def solve() -> list[int] | None:
        proved = solver.solve(model) == cp_model.OPTIMAL
        return [v for v, variable in enumerate(x) if solver.value(variable)] if proved else None

    return solve


def _highs(data: Any, limit: float) -> Solve:
    import highspy

    highs = highspy.Highs()
    for option in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(*option)
    highs.setOptionValue("time_limit", limit)
    highs.readModel(str(data["model"]))

    def solve() -> list[int] | None:
        highs.run()
        values = np.array(highs.getSolution().col_value)
        proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.flatnonzero(values > 0.5).tolist() if proved else None

    return solve


def _scip(data: Any, limit: float) -> Solve:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(data["model"]))
    model.setParam("limits/time", limit)

    def solve() -> list[int] | None:
        model.optimize()
        if model.getStatus() != "optimal":
            return None
        return [int(x.name.removeprefix("x_")) for x in model.getVars() if model.getVal(x) > 0.5]

    return solve


def _networkx(data: Any, limit: float) -> Solve:
    import networkx as nx

    graph = nx.empty_graph(len(data["weights"]))
    tails = np.arange(len(graph)).repeat(np.diff(data["indptr"]))
    graph.add_edges_from(zip(tails.tolist(), data["indices"].tolist(), strict=True))
    graph = nx.complement(graph)
    nx.set_node_attributes(graph, dict(enumerate(data["weights"].tolist())), "weight")
    return lambda: nx.max_weight_clique(graph)[0]


def _flow_network(data: Any) -> tuple[Any, Any, Any, Any]:
    """Return the arcs and their capacities, and flag the left side, which is the first half."""
    weights, n = data["weights"], len(data["weights"])
    left, vertices = np.arange(n) < n // 2, np.arange(n)
    tails = vertices.repeat(np.diff(data["indptr"]))
    inner = left[tails]
    return (
        np.append(tails[inner], np.where(left, n, vertices)).astype(np.int32),
        np.append(data["indices"][inner], np.where(left, vertices, n + 1)).astype(np.int32),
        np.append(np.full(inner.sum(), weights.sum()), weights),
        left,
    )


def _scipy_flow(data: Any, limit: float) -> Solve:
    from scipy.sparse import csgraph, csr_array

    tails, heads, capacities, left = _flow_network(data)
    n = len(left)
    network = csr_array((capacities.astype(np.int32), (tails, heads)), (n + 2, n + 2))
    return lambda: int(data["weights"].sum() - csgraph.maximum_flow(network, n, n + 1).flow_value)


def _ortools_flow(data: Any, limit: float) -> Solve:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    *arcs, left = _flow_network(data)
    network = SimpleMaxFlow()
    network.add_arcs_with_capacity(*arcs)

    def solve() -> int:
        network.solve(len(left), len(left) + 1)
        return int(data["weights"].sum() - network.optimal_flow())

    return solve


def _igraph(task: str) -> Callable[[Any, float], Solve]:
    def build(data: Any, limit: float) -> Solve:
        import igraph

        tails = np.arange(len(data["weights"])).repeat(np.diff(data["indptr"]))
        edges = np.column_stack((tails, data["indices"]))
        graph = igraph.Graph(len(data["weights"]), edges[tails < data["indices"]].tolist())
        complement = graph.complementer(loops=False)
        if task == "sets":  # `independent_vertex_sets` takes time quadratic in their number.
            return lambda: len(complement.cliques()) + 1
        return lambda: len(complement.maximal_cliques())

    return build


class Peer(NamedTuple):
    """How to run a solver, and what it can take."""

    module: str
    build: Callable[[Any, float], Solve]
    needs_model: bool = False
    max_total: float = math.inf  # of the weights; if finite, they must be integers
    max_vertices: float = math.inf


PEERS = {
    "kamis": Peer("chszlablib", _kamis(struction=False), max_total=2**31 - 1),
    "struction": Peer("chszlablib", _kamis(struction=True), max_total=2**31 - 1),
    "cpsat": Peer("ortools", _cpsat, needs_model=True),
    "highs": Peer("highspy", _highs, needs_model=True),
    "scip": Peer("pyscipopt", _scip, needs_model=True),
    "networkx": Peer("networkx", _networkx, max_total=2**62, max_vertices=2000),
}
SPECIALISTS = {
    "igraph-sets": Peer("igraph", _igraph("sets")),
    "igraph-maximal": Peer("igraph", _igraph("maximal")),
    "scipy-flow": Peer("scipy", _scipy_flow),
    "ortools-flow": Peer("ortools", _ortools_flow),
    "chils": Peer("chszlablib", _kamis(False, heuristic=True), max_total=2**31 - 1),
}


class Posed:
    """One independent set problem, saved for the peers."""

    def __init__(self, graph: Any) -> None:
        import lagrange_mwis as lm

        numbered = lm.Graph.from_edges(graph.edges(), graph.weights)
        self._graph = replace(numbered, known_cliques=graph.known_cliques)
        self._folder = tempfile.TemporaryDirectory()

    @cached_property
    def _model(self) -> dict[str, Any]:
        """The clique formulation, as arrays and as a file."""
        import lagrange_mwis as lm

        model = lm.formulations.clique(self._graph, cliques=self._cliques())
        model.write(path := Path(self._folder.name, "model.mps"))
        return {"starts": model.matrix.indptr, "members": model.matrix.indices, "model": str(path)}

    def _cliques(self) -> str:
        """Choose all maximal cliques where they are few. A cover grows from an auction's rows."""
        from lagrange_mwis.relaxations.cliques import FEW_CLIQUES, maximal_cliques
        from lagrange_mwis.runs.steps import finish

        graph = self._graph
        return "maximal" if finish(maximal_cliques(graph, FEW_CLIQUES * graph.n)) else "greedy"

    def run(self, name: str, limit: float) -> Outcome | None:
        """Time one peer, or return None if it is not installed or cannot take the graph."""
        peer, graph, weights = (PEERS | SPECIALISTS)[name], self._graph, self._graph.weights
        fits = weights.dtype == np.int64 and weights.sum() <= peer.max_total
        if not (find_spec(peer.module) and graph.n <= peer.max_vertices):
            return None
        if math.isfinite(peer.max_total) and not fits:
            return None
        arrays = {"indptr": graph.indptr, "indices": graph.indices}
        arrays["weights"] = weights if fits else weights.astype(np.float64)
        path = Path(self._folder.name, "graph.npz")
        np.savez(path, **arrays, **(self._model if peer.needs_model else {}))
        seconds, vertices = _call([sys.executable, __file__, name, str(path), str(limit)], limit)
        return Outcome(seconds, weights[vertices].sum() if isinstance(vertices, list) else vertices)


def _call(command: list[str], limit: float) -> tuple[float, list[int] | None]:
    pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "bufsize": 0}
    with subprocess.Popen(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, **pipes) as process:
        while process.stdout.readline() not in (b"built\n", b""):
            continue
        try:
            lines = process.communicate(timeout=1.1 * limit + _GRACE)[0].splitlines()
        except subprocess.TimeoutExpired:
            process.kill()
            return math.inf, None
    answers = [json.loads(line[7:]) for line in lines if line.startswith(b"answer ")]
    return tuple(answers[0]) if answers and answers[0][1] is not None else (math.inf, None)


def main() -> None:
    """Be one peer's process."""
    name, path, limit = sys.argv[1:]
    solve = (PEERS | SPECIALISTS)[name].build(np.load(path), float(limit))
    print("built", flush=True)
    started = time.perf_counter()
    vertices = solve()
    print("\nanswer", json.dumps([time.perf_counter() - started, vertices]), flush=True)
    os._exit(0)  # Freeing a large model could take longer than the time allowed.


if __name__ == "__main__":
    main()
