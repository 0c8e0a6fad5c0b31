"""One contender of `auto` alone on a small graph, with nothing else to find or prove the answer."""

from collections.abc import Callable
from contextlib import closing
from unittest.mock import patch

import numpy as np
from structured import FAMILIES, blocks, constraints

import lagrange_mwis as lm
from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.contenders import CONTENDERS
from lagrange_mwis.auto.plan import solve_component
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.relaxations.clique_dual import CliqueDual
from lagrange_mwis.relaxations.cliques import covering_cliques
from lagrange_mwis.runs.steps import finish
from lagrange_mwis.search import partition_order

__all__ = ["CONTENDERS", "trial"]

HEURISTICS = ("local-search", "edge-weighting")  # They are given the optimum as their bound.
BOUNDS = ("clique-bound", "theta")  # They are given an optimal set.
MOST_WORK = 2_000_000_000


def draw(name: str, random: np.random.Generator) -> lm.Graph:
    """Make a graph of a kind that the contender should decide."""
    n, family = int(random.integers(16, 35)), FAMILIES[random.integers(len(FAMILIES))]
    if name in BOUNDS:
        graph = lm.generators.interval(n, 0.3, seed=int(random.integers(2**31)))
    else:
        graph = {"branch-and-price": blocks, "partition-search": constraints}.get(name, family)(
            n, random
        )
    heaviest = {
        "edge-weighting": [1],
        "milp": [1, 3, 200],
        "clique-bound": [1, 3],
        "theta": [1, 3, 200],
        "partition-search": [1, 1, 2],
    }
    weights = random.integers(1, random.choice(heaviest.get(name, [1, 3, 200, 2**40])) + 1, n)
    return graph.with_weights(weights)


def trial(kind: type[Contender], seed: int, judge: Callable[[lm.Graph], int]) -> bool:
    """Check each set and bound that it reports, and say whether it decided the graph."""
    random = np.random.default_rng(seed)
    graph = draw(kind.name, random)
    optimum, edges = int(judge(graph)), graph.edges()
    floor = max(optimum - int(random.integers(1, 3)), 0) * (seed % 3 == 0)

    def check(run: lm.Run, _: dict) -> None:
        assert run.bound >= optimum, f"the bound {run.bound} is below {optimum}"
        assert len(set(run.best)) == len(run.best), "the set repeats a vertex"
        assert not np.isin(edges, run.best).all(axis=1).any(), "the set is not independent"

    race = Race(graph, lm.Run(graph), solve_component)
    race.run = run = lm.Run(graph, cutoff=lambda weight: max(weight, floor), sink=check, seed=seed)
    race.incumbents = Incumbents(graph, lm.Run(graph), local_search=False)
    if kind.name in HEURISTICS:
        run.report(optimum)
    if kind.name in BOUNDS:
        run.offer(sorted(lm.solve(graph).vertices))
    elif kind.name != "partition-search":
        race.cliques = finish(covering_cliques(graph))
        race.dual = CliqueDual(graph, race.cliques)
        finish(race.dual.steps())

    contender = kind(race)
    with (
        patch.object(tuning, "REDUCE_LEAF", 8),
        patch.object(partition_order, "_EXCESS", 3),
        closing(contender.steps()) as steps,
    ):
        while not run.proved and contender.work < MOST_WORK:
            if (work := next(steps, None)) is None:
                break
            contender.work += work
    assert not run.proved or run.best_weight == optimum, f"{run.best_weight} is not {optimum}"
    # This one stops short of the last step, which is the main search's.
    return run.proved or (kind.name == "falling-bound" and run.bound <= optimum + 1)
