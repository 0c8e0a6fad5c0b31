"""Time the model book's bin packing with conflicts beside HiGHS and SCIP, and its pricing calls.

The sizes are uniform on 20..100 and a bin holds 150, as in Falkenauer's class u. The conflicts are
a random graph, or a threshold graph as Gendreau, Laporte and Semet (2004) draw it. The exit status
is 1 if any two answers contradict each other.
"""

import argparse
import math
import runpy
import sys
import time
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from pathlib import Path
from statistics import geometric_mean, mean
from typing import NamedTuple
from unittest.mock import patch

import numpy as np
from scipy import sparse
from timing import timed

import lagrange_mwis as lm
from lagrange_mwis.kernels import clock
from lagrange_mwis.linear.backends import SOLVERS, backend
from lagrange_mwis.linear.backends.interface import Request
from lagrange_mwis.linear.program import Program, Rows, stacked
from lagrange_mwis.linear.stab import stab_layout

# Running the page also loads the kernels.
BOOK = runpy.run_path(str(Path(__file__).parents[1] / "models" / "bin_packing.py"))
CAPACITY = 150


class Instance(NamedTuple):
    """The arguments of the book's `pack`."""

    graph: lm.Graph
    sizes: dict[int, int]
    capacity: int = CAPACITY


def instances(arguments: argparse.Namespace) -> Iterator[tuple[str, Instance]]:
    """Draw one of each kind, density and seed."""
    n = arguments.items
    for kind, density, seed in product(
        arguments.kinds, arguments.densities, range(arguments.seeds)
    ):
        random = np.random.default_rng([seed, round(100 * density)])
        sizes, level = random.integers(20, 101, n).tolist(), random.random(n)
        if kind == "random":
            graph = lm.generators.gnp(n, density, seed=seed)
        else:  # Two uniform levels sum to less than this with the probability `density`.
            limit = math.sqrt(2 * density) if density <= 0.5 else 2 - math.sqrt(2 - 2 * density)
            pairs = [(u, v) for u, v in combinations(range(n), 2) if level[u] + level[v] < limit]
            graph = lm.Graph.from_edges(pairs, n=n)
        yield f"{kind} {density} #{seed}", Instance(graph, dict(enumerate(sizes)))


def compact_model(graph: lm.Graph, sizes: dict, capacity: int) -> tuple[Program, np.ndarray]:
    """Build the assignment model and a first solution. Row k of its variables is bin k.

    Items too large to share a bin conflict too. Each bin has a row for each clique of a cover, the
    items of a largest clique get the first bins, the bins that must be used are, and the others
    are used in order. There are only as many bins as first fit needs.
    """
    n, size = graph.n, np.array(list(sizes.values()))
    graph = graph.with_edges(p for p in combinations(sizes, 2) if size[list(p)].sum() > capacity)
    clique = sorted(lm.solve(graph, None, problem="clique").vertices)
    bins = sorted(
        BOOK["first_fit"](graph, sizes, capacity), key=lambda b: min(b & {*clique} or [n])
    )
    cliques = stab_layout(graph, "clique", lm.Run(graph)).rows.matrix.toarray()
    one_bin = np.vstack(
        (np.append(size, -capacity), np.column_stack((cliques, -np.ones(len(cliques)))))
    )
    count, eye = len(bins), sparse.eye_array
    least = max(len(clique), math.ceil(size.sum() / capacity))
    is_used = sparse.kron(eye(count), eye(1, n + 1, k=n), "csr")
    fixed = eye(count * (n + 1), format="csr")[[k * (n + 1) + v for k, v in enumerate(clique)]]
    ones = sparse.vstack((sparse.hstack([eye(n, n + 1)] * count), fixed, is_used[:least]), "csr")
    rows = [
        Rows.at_most(sparse.kron(eye(count), sparse.csr_array(one_bin), "csr"), 0),
        Rows.at_most(is_used[1:] - is_used[:-1], 0),
        Rows(ones, *np.ones((2, ones.shape[0]))),
    ]
    start = np.array([[v in held or v == n for v in range(n + 1)] for held in bins], float).ravel()
    all_rows = stacked(rows)
    all_rows.matrix.eliminate_zeros()
    return Program(-is_used.sum(axis=0), all_rows), start


def by_solver(
    solver: str, program: Program, start: np.ndarray, limit: float
) -> tuple[float, int, int]:
    """Return the seconds, with the bins that the solver has proved necessary and found enough."""
    started = clock.now()
    request = Request(start, -math.inf, started + limit, 0, lambda _: None, lambda *_: False)
    ending = backend(solver).solve_integer(program, request)
    most = round(-program.costs @ (start if ending.point is None else ending.point))
    least = most if ending.complete else math.ceil(max(-ending.bound, 0) - 1e-6)
    return clock.now() - started, least, most


def packed(instance: Instance, limit: float, calls: list | None = None) -> list[frozenset] | None:
    """Run the book's program until the limit, and perhaps keep the arguments of its pricing."""
    deadline, columns = time.perf_counter() + limit, lm.Pricer.columns

    def watched(pricer: lm.Pricer, duals: dict, above: float, **decisions: object) -> list:
        if time.perf_counter() > deadline:
            raise TimeoutError
        if calls is not None:
            calls.append((duals, above, decisions))
        return columns(pricer, duals, above, **decisions)

    with patch.object(lm.Pricer, "columns", watched):
        try:
            return BOOK["pack"](*instance)
        except TimeoutError:
            return None


def proofs(arguments: argparse.Namespace) -> None:
    """Race to a proof. A run that ends at the limit counts with the time that it took."""
    ratios: dict[str, list[float]] = {solver: [] for solver in arguments.solvers}
    for name, instance in instances(arguments):
        started = time.perf_counter()
        bins = packed(instance, arguments.time_limit)
        ours = time.perf_counter() - started
        line = f"{name}: {len(bins) if bins else 'unproved'} bins in {ours:.2f} s"
        model = compact_model(*instance) if ratios else ()
        for solver in ratios:
            seconds, least, most = by_solver(solver, *model, arguments.time_limit)
            if bins and not least <= len(bins) <= most:
                sys.exit(f"{line}, but {solver} says {least}..{most}.")
            ratios[solver].append(seconds / ours)
            line += f"; {solver} {least}..{most} in {seconds:.2f} s"
        print(line, flush=True)
    for solver, found in ratios.items():
        print(f"{solver}: {geometric_mean(found):.1f} times as long, at least {min(found):.1f}")


def plain_search(instance: Instance, rivals: list[int], duals: dict, above: float) -> float:
    """Price as a user would in ten lines: by falling ratio, with the bound of the best ratio."""
    sizes = instance.sizes
    order = sorted((v for v in duals if duals[v] > 0), key=lambda v: -duals[v] / sizes[v])

    def extend(first: int, room: int, weight: float, barred: int, best: float) -> float:
        for i, v in enumerate(order[first:], first):
            if weight + room * duals[v] / sizes[v] <= best:
                break
            if sizes[v] <= room and not barred >> v & 1:
                more = weight + duals[v]
                best = extend(i + 1, room - sizes[v], more, barred | rivals[v], max(best, more))
        return best

    return extend(0, instance.capacity, 0.0, 0, above)


def pricing(arguments: argparse.Namespace) -> None:
    """Replay the tree's pricing calls. The plain search takes those of the root, without pairs."""
    for name, instance in instances(arguments):
        packed(instance, arguments.time_limit, calls := [])
        graph, sizes, capacity = instance
        pricer = lm.Pricer(graph, constraints=lm.Constraint(sizes, upper=capacity))
        rivals = [sum(1 << u for u in graph.neighbours(np.array([v])).tolist()) for v in sizes]
        ours, pairs = [], []
        for duals, above, decisions in calls[:: len(calls) // 200 + 1]:
            seconds, result = timed(partial(pricer.solve, duals, above, **decisions))
            ours.append(seconds)
            if not any(decisions.values()):
                plain, best = timed(plain_search, instance, rivals, duals, above)
                if not math.isclose(best, max(result.weight, above)):
                    sys.exit(f"{name}: the pricer found {result.weight}, and the search {best}.")
                pairs.append((seconds, plain))
        at_root, plain = (1e3 * mean(side) for side in zip(*pairs, strict=True))
        print(
            f"{name}: {1e3 * mean(ours):.3f} ms a call, at most {1e3 * max(ours):.3f}. At the root "
            f"{at_root:.3f} ms, and the plain search {plain:.3f} ms; that is quicker in "
            f"{sum(plain < seconds for seconds, plain in pairs)} of {len(pairs)} calls",
            flush=True,
        )


def main() -> None:
    """Run the measurements that the command line names, or both."""
    parts, kinds = {"pricing": pricing, "proofs": proofs}, ["random", "threshold"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for each run")
    parser.add_argument("--items", type=int, default=120)
    parser.add_argument("--kinds", nargs="+", choices=kinds, default=kinds)
    parser.add_argument("--densities", nargs="+", type=float, default=[0.1, 0.3, 0.5, 0.7, 0.9])
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--solvers", nargs="*", choices=SOLVERS, default=list(SOLVERS))
    arguments = parser.parse_args()
    for name in arguments.only:
        print(f"== {name}", flush=True)
        parts[name](arguments)


if __name__ == "__main__":
    main()
