"""Runs that stop early, fail, or are refused."""

import errno
import signal
from tempfile import SpooledTemporaryFile

import networkx as nx
import pytest

import lagrange_mwis as lm
from lagrange_mwis.certificates import contenders
from lagrange_mwis.certificates.cut_tree import ProvingTree
from lagrange_mwis.relaxations.clique_partition import clique_charges
from tests.cases import PROBLEMS, hard_graph, side_by_side
from tests.certificates.judging import certified
from tests.judges import by_networkx

METHODS = ["auto", "clique-cover", "branch-and-cut"]
HARD = lm.generators.gnp(300, 0.1, max_weight=100)
LOOSE = lm.generators.gnp(70, 0.3, max_weight=100)  # Its relaxation leaves a wide gap.


@pytest.mark.parametrize("problem", PROBLEMS)
def test_no_time_at_all(path, problem):
    assert certified(path, LOOSE, problem, time_limit=0)[0].status == "time-limit"


@pytest.mark.parametrize("method", METHODS)
def test_a_stopped_run_certifies_the_bound_that_it_reached(path, method):
    bounds = set()

    def after_two_falls(event):
        bounds.add(event.bound)
        return len(bounds) > 3

    result, _ = certified(path, HARD, method=method, callback=after_two_falls)
    assert result.status == "interrupted"
    assert result.bound <= min(bounds)


def test_a_large_graph_has_the_bound_of_its_cliques_before_any_program(path, monkeypatch):
    monkeypatch.setattr(contenders, "_LARGE", 0)
    graph = lm.generators.geometric(600, 0.09, max_weight=100)
    partition = clique_charges(graph).sum()
    result, _ = certified(path, graph, callback=lambda event: event.bound < 0.9 * partition)
    assert result.bound < 0.9 * partition
    assert result.stats["certificate"]["reasoning"] == ["clique-bound"]


def test_a_time_limit_among_components(path):
    graph = side_by_side([hard_graph(), LOOSE, *[hard_graph()] * 3])
    assert certified(path, graph, "vertex-cover", time_limit=0.2)[0].status == "time-limit"


@pytest.mark.parametrize("nodes", [1, 2, 3, 4])
def test_ctrl_c_within_a_tree(path, nodes):
    def press(event):
        if event.nodes >= nodes and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed, method = [], lm.BranchAndCut(cuts=())
    result, (lower, upper) = certified(path, LOOSE, method=method, callback=press)
    assert result.status == "interrupted"
    assert lower <= by_networkx(LOOSE) <= upper


def test_a_run_that_is_broken_off_claims_only_what_was_written(path, monkeypatch):
    def break_off(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(ProvingTree, "_write", break_off)
    result, _ = certified(path, LOOSE, method="branch-and-cut")
    assert result.status == "interrupted"
    assert result.bound > result.trace[-1].bound


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", ["independent-set", "vertex-cover"])
@pytest.mark.parametrize("gap", [0.05, 0.9])
def test_a_gap(path, method, problem, gap):
    graph = side_by_side([LOOSE, lm.generators.gnp(20, 0.3, max_weight=100)])
    result, (lower, upper) = certified(path, graph, problem, method=method, gap=gap)
    assert result.status in ("gap", "optimal")
    assert upper - lower <= gap * result.weight


def test_an_initial_solution(path):
    best = lm.solve(LOOSE)
    assert certified(path, LOOSE, initial=best, time_limit=0)[0].weight == best.weight
    assert certified(path, nx.empty_graph(3), initial=[0, 1, 2])[1] == (3, 3)


class Mine(lm.CliqueCover):
    abilities = ()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"constraints": lm.Constraint([0, 2], upper=1)}, "side constraints"),
        ({"method": lm.BranchAndCut(lazy=lambda graph, vertices: [])}, "lazy constraints"),
        ({"state": "run.state"}, "a state"),
        ({"method": "lagrangian"}, "lagrangian cannot write"),
        ({"method": "local-search"}, "local-search cannot write"),
        ({"method": Mine()}, "Mine cannot write"),
        ({"method": lm.CliqueCover("babel")}, "rule='babel'"),
        ({"method": lm.CliqueCover(local_search=False)}, "local_search=False"),
        ({"method": lm.Bipartite("tree")}, "algorithm='tree'"),
        ({"method": lm.BranchAndCut("clique,rank")}, "the cuts 'rank'"),
        ({"method": "chordal"}, "not chordal"),
        ({"method": "bipartite", "problem": "clique"}, "on the complement"),
        ({"weights": [10**30, 1, 2, 3, 7**40]}, "exact weights"),
        ({"certificate": "missing/proof.vipr"}, "cannot be written"),
        ({"certificate": "."}, "it is a folder"),
        ({"certificate": "proof.vipr.xz"}, "gzipped"),
        ({"certificate": True}, "path of a file"),
    ],
)
def test_refusals_come_before_the_work_and_change_no_file(path, monkeypatch, options, cause):
    monkeypatch.chdir(path.parent)
    path.write_text("old")
    with pytest.raises(lm.InputError, match=cause):
        lm.solve(nx.cycle_graph(5), **{"certificate": path} | options, callback=pytest.fail)
    assert ([*path.parent.iterdir()], path.read_text()) == ([path], "old")


def test_a_failure_leaves_the_old_file(path, monkeypatch):
    def disk_full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path.write_text("old")
    with pytest.raises(ZeroDivisionError):
        lm.solve(LOOSE, certificate=path, callback=lambda event: event.nodes and 1 / 0)
    monkeypatch.setattr(SpooledTemporaryFile, "write", disk_full)
    with pytest.raises(lm.InputError, match=r"proof.vipr: cannot be written \(No space"):
        lm.solve(LOOSE, certificate=path)
    assert ([*path.parent.iterdir()], path.read_text()) == ([path], "old")
