"""Living beside the caller's own HiGHS, and solvers in a child process."""

import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import highspy
import networkx as nx
import pytest

import lagrange_mwis as lm
from lagrange_mwis import formulations
from lagrange_mwis.kernels import clock
from lagrange_mwis.linear import integer
from lagrange_mwis.linear.backends import isolation
from lagrange_mwis.linear.backends.interface import Ending, Request
from lagrange_mwis.parallel.child_process import child
from tests.judges import by_networkx

GRAPH = lm.generators.gnp(30, 0.3, max_weight=20)


def relax_an_infeasible_model():
    model = formulations.edge(nx.cycle_graph(5))
    model.add_constraint(range(5), lower=3)
    with pytest.raises(lm.InputError, match="infeasible"):
        model.relax()


USES = {
    "relax": lambda: formulations.edge(GRAPH).relax(),
    "infeasible": relax_an_infeasible_model,
    "milp": lambda: formulations.edge(GRAPH).solve(),
    "callback": lambda: formulations.edge(GRAPH).solve(callback=lambda _: USES["relax"]() is None),
    "branch-and-cut": lambda: lm.solve(GRAPH, method="branch-and-cut"),
    "branch-and-price": lambda: lm.solve(GRAPH, method="branch-and-price"),
}


@pytest.mark.parametrize("use", USES)
@pytest.mark.parametrize("callers_first", [False, True])
def test_the_callers_highs_keeps_its_choice_of_threads(use, callers_first):
    def callers_own():
        highs = formulations.edge(nx.petersen_graph()).to_highs()
        highs.setOptionValue("threads", 2)
        assert highs.run() == highspy.HighsStatus.kOk

    def program():
        if callers_first:
            callers_own()
        USES[use]()
        callers_own()
        highspy.Highs.resetGlobalScheduler(True)

    with ThreadPoolExecutor(1) as fresh:  # Each thread has a scheduler of its own.
        fresh.submit(program).result()


def test_we_may_be_called_from_a_callback_of_the_callers_highs():
    script = """
import lagrange_mwis as lm
model = lm.formulations.edge(lm.generators.gnp(30, 0.3, max_weight=20))
highs = model.to_highs()
highs.setOptionValue("threads", 1)
highs.cbMipImprovingSolution += lambda event: model.relax()
highs.run()
print(round(highs.getObjectiveValue()))
"""
    assert int(subprocess.check_output([sys.executable, "-c", script])) == by_networkx(GRAPH)


def test_a_child_process_ignores_a_path_object_in_the_search_path(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    monkeypatch.setattr(integer, "SMALL_MODEL", 0)
    assert formulations.edge(GRAPH).solve().weight == by_networkx(GRAPH)


def test_a_child_process_loads_its_library_before_it_starts_a_thread(monkeypatch, tmp_path):
    (tmp_path / "library.py").write_text("import threading\nTHREADS = threading.active_count()")
    (tmp_path / "job.py").write_text("def count(_):\n import library\n return library.THREADS")
    monkeypatch.syspath_prepend(tmp_path)
    with child("library", __import__("job").count) as listen:
        while (message := listen())[0] == "waiting":
            pass
    assert message == ("ending", 1)


class ScriptedSolver:
    """Tells of two bounds in quick succession, and of a third if it is given a time limit."""

    @staticmethod
    def solve_integer(program, request):
        request.should_stop(30, 0)
        request.should_stop(20, 0)
        return Ending(False, None, 10 if request.seconds_left < math.inf else 20, 0)


def solve_by_script(*terms):
    isolation.backend = lambda _: ScriptedSolver  # This is in the child process.
    return isolation._solve(*terms)


def test_a_child_process_passes_on_every_bound_up_to_the_last(monkeypatch):
    """SCIP tells the bound of an unfinished linear program only once it has stopped."""
    monkeypatch.setattr(isolation, "_solve", solve_by_script)
    monkeypatch.setattr(isolation, "_GRACE", 60)
    heard = set()
    request = Request(None, -math.inf, clock.now(), 0, None, lambda bound, _: not heard.add(bound))
    assert isolation.solve_isolated("scip", None, request).bound == 10
    assert heard == {math.inf, 30, 20}


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_a_solver_that_is_stopped_early_leaves_a_greedy_set(solver):
    graph = lm.generators.gnp(100, 0.15, max_weight=100, seed=3)
    result = formulations.representatives(graph).solve(solver, time_limit=0.2)
    assert nx.is_dominating_set(graph.to_networkx(), result.vertices)
