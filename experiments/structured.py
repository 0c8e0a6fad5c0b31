"""Random graphs with the structures that `auto` looks for, and checks of methods on them."""

from collections import Counter
from fractions import Fraction
from unittest.mock import patch

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

import lagrange_mwis as lm
from lagrange_mwis.auto import plan, scheduler, tuning
from lagrange_mwis.kernels import clock

Random = np.random.Generator


def _from_matrix(joined: np.ndarray, random: Random) -> lm.Graph:
    """Take the upper triangle, and number the vertices at random."""
    n = len(joined)
    return lm.Graph.from_edges(random.permutation(n)[np.argwhere(np.triu(joined, 1))], n=n)


def blocks(n: int, random: Random) -> lm.Graph:
    """Make dense blocks with a few edges between them."""
    block = np.arange(n) // random.integers(5, 6 + min(n // 4, 20))
    chance = np.where(block == block[:, None], random.uniform(0.4, 0.8), random.uniform(0.3, 2) / n)
    return _from_matrix(random.random((n, n)) < chance, random)


def constraints(n: int, random: Random) -> lm.Graph:
    """Make a clique for each variable, with random conflicts, and most often a hidden solution."""
    size = random.integers(3, 4 + min(n // 8, 12))
    variable, is_hidden = np.arange(n) // size, (np.arange(n) % size == 0) & (random.random() < 0.7)
    conflicts = random.random((n, n)) < random.uniform(0.7, 2) * size * np.log(size) / n
    return _from_matrix(
        (variable == variable[:, None]) | conflicts & ~np.outer(is_hidden, is_hidden), random
    )


def disks(n: int, random: Random) -> lm.Graph:
    """Join near points of a lattice with holes."""
    width = random.integers(3, int(n**0.5) + 3)
    points = np.column_stack(np.divmod(random.choice(n * 5 // 4, n, replace=False), width))
    distances = np.linalg.norm(points - points[:, None], axis=2)
    return _from_matrix(distances <= random.choice([1.5, 2, 2.3, 3]), random)


def bands(n: int, random: Random) -> lm.Graph:
    """Join some near points of a ring, and add a few hubs."""
    apart = np.abs(np.arange(n) - np.arange(n)[:, None])
    chance = 0.6 * (np.minimum(apart, n - apart) <= random.integers(3, 8))
    chance[: random.integers(4)] = 0.3
    return _from_matrix(random.random((n, n)) < chance, random)


def packing(n: int, random: Random) -> lm.Graph:
    """Join the small sets of items that overlap. Sets of two give a line graph."""
    size, items = random.integers(2, 4), random.integers(n // 6, n // 2) + 4
    holds = random.random((n, items)).argsort(axis=1) < size
    return _from_matrix(holds @ holds.T, random)


def near_bipartite(n: int, random: Random) -> lm.Graph:
    """Make a grid with some diagonals, whose odd cycles matter."""
    graph = nx.grid_2d_graph(side := int(n**0.5), -(-n // side))
    graph.add_edges_from(
        ((x, y), (x + 1, y + 1))
        for x, y in list(graph)
        if (x + 1, y + 1) in graph and random.random() < 0.3
    )
    return _from_matrix(nx.to_numpy_array(graph)[:n, :n] > 0, random)


FAMILIES = [blocks, constraints, disks, bands, packing, near_bipartite]


def draw_weights(n: int, random: Random) -> tuple[list, list[int]]:
    """Return weights, and plain integers under which the same sets are the heaviest."""
    small, light = random.integers(1, 4, n), random.integers(1, 30, n) * (random.random(n) < 0.3)
    kind = random.integers(7)
    if kind < 3:
        plain = [np.ones(n, int), small, random.integers(1, 201, n)][kind].tolist()
        return plain, plain
    if kind == 3:
        return (0.1 * small).tolist(), small.tolist()
    if kind == 4:
        floats = random.uniform(1, 2, n) if random.random() < 0.5 else np.sqrt(small)
        return floats.tolist(), np.ldexp(floats, 52).astype(int).tolist()
    heavy = (small * (light == 0) if kind == 5 else small).tolist()
    pairs, step = list(zip(heavy, light.tolist(), strict=True)), int(light.sum()) + 1
    return [q * 10**20 + Fraction(r, 100) for q, r in pairs], [q * step + r for q, r in pairs]


def judged(graph: lm.Graph, plain: list[int]) -> tuple[int, int]:
    """Enclose the optimum by the plain search, and if need be by a MILP solver."""
    weighted = graph.with_weights(plain)
    run = lm.Run(weighted, deadline=clock.now() + 0.05)
    lm.CliqueCover().run(weighted, run)
    if run.proved:
        return run.best_weight, run.bound
    result = lm.solve(weighted, method="milp", time_limit=1)
    return max(result.weight, run.best_weight), min(result.bound + result.tolerance, run.bound)


def structured_faults(number: int, solved: Counter) -> list[str]:
    """Run `auto` on one graph. Presolve and the search decide most, so each is off in half."""
    random = np.random.default_rng(number)
    n = int(60 * 5 ** random.random() ** 2)
    graph = FAMILIES[random.integers(len(FAMILIES))](n, random)
    weights, plain = draw_weights(n, random)
    field = [kind for kind in scheduler.CONTENDERS if number % 2 or kind.name != "clique-cover"]
    rules = {
        name: getattr(plan, name) if number % 4 < 2 else () for name in ("RULES", "GENTLE_RULES")
    }
    with patch.object(scheduler, "CONTENDERS", field), patch.multiple(plan, **rules):
        result = lm.solve(graph, weights, time_limit=0.5)
    solved.update({part["method"] or "unproved" for part in result.stats["parts"]} or ["presolve"])
    return _faults(number, result, weights, plain, judged(graph, plain), solved)


def mesh(n: int, random: Random) -> lm.Graph:
    """Triangulate random points."""
    corners = Delaunay(random.random((n, 2))).simplices
    return lm.Graph.from_edges(np.vstack([corners[:, :2], corners[:, 1:], corners[:, ::2]]))


def regions_faults(number: int, solved: Counter) -> list[str]:
    """Run `Regions` alone on a mesh or a map. Most get no cuts, so that their regions must grow."""
    random = np.random.default_rng(number)
    n = int(random.integers(300, 600))
    radius = (random.uniform(2, 4) / n) ** 0.5
    graph = mesh(n, random) if number % 2 else lm.generators.geometric(n, radius, seed=number)
    ties, floats = random.integers(2, 9, n), random.uniform(1, 4, n)
    light, step = random.integers(0, 30, n).tolist(), 30 * n
    pairs = list(zip(ties.tolist(), light, strict=True))
    weights, plain = [
        [ties.tolist()] * 2,
        [random.integers(50, 201, n).tolist()] * 2,
        [floats.tolist(), np.ldexp(floats, 52).astype(int).tolist()],
        [[q * 10**20 + Fraction(r, 100) for q, r in pairs], [q * step + r for q, r in pairs]],
    ][random.integers(4)]
    result = lm.solve(graph, weights, method=lm.Regions(cuts=()) if number % 5 else "regions")
    growths = result.stats.get("regions", {}).get("growths", 0)
    solved[["no growth", "grew once", "grew more often"][min(growths, 2)]] += 1
    with patch.object(tuning, "REGIONS_LEAST", n + 1):
        optimum = sum(plain[v] for v in lm.solve(graph, plain).vertices)
    faults = _faults(number, result, weights, plain, (optimum, optimum), solved)
    return faults if result.status == "optimal" else [f"graph {number}: {result.status}"]


def _faults(
    number: int,
    result: lm.Result,
    weights: list,
    plain: list[int],
    optimum: tuple[int, int],
    solved: Counter,
) -> list[str]:
    (low, high), weight = optimum, sum(plain[v] for v in result.vertices)
    solved["judge unsure"] += high - low > 1e-5 * high
    is_float = isinstance(weights[0], float)
    slack = Fraction(result.tolerance * plain[0] / weights[0]) if is_float else 0
    is_right = weight <= high and (result.status != "optimal" or weight + slack >= low)
    if is_right and result.tolerance <= 1e-12 * sum(weights) * is_float:
        return []
    return [f"graph {number}: {result.status} {weight} ± {result.tolerance}, not {low}..{high}"]
