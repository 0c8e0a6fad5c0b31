from contextlib import closing

import numpy as np
import pytest
import structured
from contenders import CONTENDERS, trial

import lagrange_mwis as lm
from lagrange_mwis.auto import plan, scheduler
from lagrange_mwis.auto.race import Contender
from tests.judges import by_milp, by_recursion, nothing_left_behind

BY_NAME = {kind.name: kind for kind in CONTENDERS}


@pytest.mark.parametrize("name", BY_NAME)
def test_each_contender_is_exact_alone(name):
    decided = [trial(BY_NAME[name], seed, lambda g: by_recursion(g)[0]) for seed in range(200)]
    assert sum(decided) >= 120


@pytest.fixture
def race_of(monkeypatch):
    def choose(*kinds):
        monkeypatch.setattr(plan, "GENTLE_RULES", ())
        monkeypatch.setattr(plan, "RULES", ())
        monkeypatch.setattr(scheduler, "CONTENDERS", [BY_NAME.get(kind, kind) for kind in kinds])

    return choose


@pytest.mark.parametrize("name", ["elimination", "sweep", "branch-and-cut"])
def test_the_stats_name_the_contender_that_closed_a_part(race_of, name):
    race_of("clique-bound", name)
    graph = structured.disks(120, np.random.default_rng(2)).with_weights(np.arange(120) % 3 + 7)
    result = lm.solve(graph)
    assert (result.weight, result.stats["parts"][0]["method"]) == (by_milp(graph), name)


def test_loosely_linked_blocks_are_closed_by_branch_and_price():
    five_cycles = [(u, u // 5 * 5 + (u + 1) % 5) for u in range(400)]
    joins = [(u, v) for v in range(400) for u in range(v // 20 * 20, v // 5 * 5)]
    links = lm.generators.gnp(400, 0.02).edges().tolist()
    result = lm.solve(lm.Graph.from_edges(five_cycles + joins + links))
    assert (result.weight, result.stats["parts"][0]["method"]) == (40, "branch-and-price")


@pytest.mark.parametrize("name", ["milp", "clause-learning"])
def test_a_solver_is_stopped_and_leaves_nothing_behind(race_of, monkeypatch, fake_time, name):
    steps, turns = BY_NAME[name].steps, []

    def slow_steps(self):
        with closing(steps(self)) as inner:
            for work in inner:
                turns.append(work)
                fake_time.advance(100)
                yield work

    monkeypatch.setattr(BY_NAME[name], "steps", slow_steps)
    race_of("clique-bound", name)
    monkeypatch.setattr(BY_NAME[name], "is_ready", lambda self: self.race.dual_is_final)
    graph = lm.generators.gnp(300, 0.03)
    with nothing_left_behind():
        assert lm.solve(graph, time_limit=450).status == "time-limit"
        assert len(turns) == 5
        result = lm.solve(graph, callback=lambda event: event.seconds > 450)
    assert result.status == "interrupted"


def test_work_follows_progress_and_none_starves(race_of):
    turns = {"closing": 0, "stalled": 0}

    class Stalled(Contender):
        name, gain = "stalled", 0

        def applies(self):
            return True

        def steps(self):
            while True:
                turns[self.name] += 1
                self.run.report(self.run.bound - self.gain)
                yield 1000

    class Closing(Stalled):
        name, gain = "closing", 100

    race_of(Stalled, Closing)
    lm.solve(lm.generators.gnp(100, 0.2).with_weights(np.arange(100) + 10_000))
    assert 0.004 * turns["closing"] < turns["stalled"] < 0.2 * turns["closing"]


def test_a_race_repeats():
    graph = structured.constraints(300, np.random.default_rng(5))
    first, second = lm.solve(graph), lm.solve(graph)
    assert (first.vertices, first.nodes, first.stats) == (
        second.vertices,
        second.nodes,
        second.stats,
    )
