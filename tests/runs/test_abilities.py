"""A caller's method can pause, take side constraints and certify, as ours do."""

import math
from itertools import combinations

import pytest

import lagrange_mwis as lm
from tests.certificates.judging import certified
from tests.judges import by_networkx

GRAPH = lm.generators.gnp(12, 0.3, max_weight=20)
SIZE = lm.Constraint(range(12), lower=2, upper=2)
EDGES = set(map(tuple, GRAPH.edges().tolist()))
BEST_PAIR = max(GRAPH.weights[list(p)].sum() for p in set(combinations(range(12), 2)) - EDGES)


def traced(base):
    class Traced(base):
        calls = 0

        def run(self, graph, run):
            Traced.calls += 1
            super().run(graph, run)

    return Traced()


class Ignoring(lm.CliqueCover):
    def run(self, graph, run):
        run.offer([0])
        run.conclude(run.best_weight)


class Listing(lm.Method):
    abilities = ("pause", "constraints", "certificate")

    def run(self, graph, run):
        for _ in self.run_in_steps(graph, run):
            pass

    def run_in_steps(self, graph, run):
        rows = run.constraints.rows if run.constraints else []
        edges = set(map(tuple, graph.edges().tolist()))
        for size in range(graph.n + 1):
            for chosen in combinations(range(graph.n), size):
                fits = all(sum(values.get(v, 0) for v in chosen) <= most for values, most in rows)
                if fits and edges.isdisjoint(combinations(chosen, 2)):
                    run.offer(set(chosen))
            yield
        if run.certifier:
            run.certifier.by_search()
        else:
            run.report(run.threshold)


@pytest.mark.parametrize(
    "base", [lm.Auto, lm.CliqueCover, lm.BranchAndCut, lm.BranchAndPrice, lm.Lagrangian, lm.Milp]
)
def test_a_subclass_keeps_side_constraints_and_its_run_is_called(base):
    method = traced(base)
    assert lm.solve(GRAPH, method=method, constraints=SIZE).weight == BEST_PAIR
    assert method.calls == 1


@pytest.mark.parametrize("base", [lm.Auto, lm.CliqueCover, lm.BranchAndCut])
def test_a_subclass_keeps_certificates_and_its_run_is_called(base, tmp_path):
    method, optimum = traced(base), by_networkx(GRAPH)
    assert certified(tmp_path / "proof.vipr", GRAPH, method=method)[1] == (optimum, optimum)
    assert method.calls == 1


def test_a_subclass_that_ignores_what_it_inherits_is_refused(tmp_path):
    with pytest.raises(lm.InputError, match="Ignoring cannot take side constraints"):
        lm.solve(GRAPH, method=Ignoring(), constraints=SIZE)
    with pytest.raises(lm.InputError, match="Ignoring cannot write a certificate"):
        lm.solve(GRAPH, method=Ignoring(), certificate=tmp_path / "proof.vipr")


@pytest.mark.parametrize("method", [Listing(), lm.Lagrangian(Listing())], ids=["alone", "inside"])
def test_a_method_of_one_s_own_takes_side_constraints(method):
    assert lm.solve(GRAPH, method=method, constraints=SIZE).weight == BEST_PAIR


def test_a_method_of_one_s_own_certifies(tmp_path):
    optimum = by_networkx(GRAPH)
    assert certified(tmp_path / "proof.vipr", GRAPH, method=Listing())[1] == (optimum, optimum)


def test_a_method_checks_the_graph_for_a_certificate_too(tmp_path):
    class Choosy(lm.CliqueCover):
        def check(self, graph):
            raise lm.InputError("not this one")

    with pytest.raises(lm.InputError, match="not this one"):
        lm.solve(GRAPH, method=Choosy(), certificate=tmp_path / "proof.vipr")


def test_a_method_of_one_s_own_pauses():
    search, run, stages = Listing().start(GRAPH), lm.Run(GRAPH), 0
    while not run.proved:
        search.advance(run, until=-math.inf)
        stages += 1
    assert (run.best_weight, stages > 1) == (by_networkx(GRAPH), True)
