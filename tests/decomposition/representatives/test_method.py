import math
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

import lagrange_mwis as lm
from lagrange_mwis.decomposition.representatives.multiplier import Multiplier, PapersRule
from lagrange_mwis.decomposition.representatives.ordering import representatives_order
from lagrange_mwis.decomposition.representatives.queue import Queue
from lagrange_mwis.graphs.convert import as_graph
from lagrange_mwis.milp import plunging_tree
from lagrange_mwis.milp.cut_tree import CutTree
from lagrange_mwis.parallel import batches
from lagrange_mwis.search.tuned import tree
from lagrange_mwis.search.tuned.tree import Node
from tests.cases import UNAIDED
from tests.judges import by_networkx


def order_by_definition(graph):
    """Maximum degree first; among ties, the fewest anti-neighbours of anti-neighbours."""
    anti, order = nx.complement(graph.to_networkx()), []
    while anti:
        order.append(min(anti, key=lambda v: (len(anti[v]), sum(len(anti[u]) for u in anti[v]), v)))
        anti.remove_node(order[-1])
    return order


@pytest.mark.parametrize("seed", range(8))
def test_the_order_follows_the_paper(seed):
    graph = lm.generators.gnp(20 + 10 * seed, 0.4, seed=seed)
    assert representatives_order(graph, lm.Run(graph)).tolist() == order_by_definition(graph)


@pytest.mark.parametrize("max_weight", [1, 5])
@pytest.mark.parametrize("seed", range(6))
def test_the_dominated_set_follows_its_definition(seed, max_weight):
    graph = lm.generators.gnp(30, 0.6, max_weight=max_weight, seed=seed)
    order, plain = representatives_order(graph, lm.Run(graph)).tolist(), graph.to_networkx()
    later = {u: set(order[i + 1 :]) - set(plain[u]) for i, u in enumerate(order)}
    dominated = set()
    for v in reversed(order):
        rivals = set(plain[v]) - dominated
        if any(later[v] <= later[u] and graph.weights[v] <= graph.weights[u] for u in rivals):
            dominated.add(v)
    result = lm.solve(graph, method=lm.Lagrangian(UNAIDED))
    assert result.stats["dominated_vertices"] == len(dominated) > 0


def queue_of(*bounds):
    return Queue([Node(bound, None, None, owner) for owner, bound in enumerate(bounds)])


def test_the_multiplier_follows_line_13_and_halves_its_step():
    queue, multiplier = queue_of(2000, 1900, 1500, 1200), Multiplier(PapersRule(1))
    steps = [1, 0.5, 0.25, 0.125, 0.0625, 0.05, 0.05]
    levels = [math.floor(1900 - step * (1900 - 1001) / 4) for step in steps]
    assert [multiplier.next(queue, 1001) for _ in steps] == levels


def test_a_last_subproblem_is_solved_to_the_end():
    assert Multiplier(PapersRule(0)).next(queue_of(50), 10) == 11


def test_the_queue_regroups_nodes_by_subproblem():
    queue = queue_of(9, 5, 7)
    assert [node.owner for node in queue.pop_reaching(7)] == [2, 0]
    queue.put_back([Node(6, None, None, 0), Node(3, None, None, 2), Node(4, None, None, 0)])
    assert queue.bounds() == [6, 5, 3]
    queue.discard_up_to(5)
    assert len(queue) == 1


def test_the_trace_has_every_round_and_stats_have_table_one():
    graph = lm.generators.gnp(120, 0.25, max_weight=50)
    result = lm.solve(graph.with_weights(graph.weights / 4), method=lm.Lagrangian(step=1))
    rounds = [event for event in result.trace if "round" in event.details]
    assert [e.details["round"] for e in rounds] == list(range(1, result.stats["rounds"] + 1))
    assert all(e.weight < e.details["multiplier"] <= e.bound for e in rounds)
    sizes = [event.details["open_subproblems"] for event in rounds]
    assert all(
        before >= after for before, after in pairwise([result.stats["valid_vertices"], *sizes])
    )
    assert len(sizes) > 5
    assert result.stats["density"] == pytest.approx(nx.density(graph.to_networkx()))
    assert 0 < result.stats["average_subgraph_density"] < result.stats["max_subgraph_density"] <= 1
    assert 1 <= result.stats["stable_set_size"] <= len(lm.solve(graph, weights=None).vertices)


def test_subproblems_are_resumed_and_not_restarted(monkeypatch):
    monkeypatch.setattr(tree, "SLICE", 20_000)
    paused, put_back = [], Queue.put_back
    monkeypatch.setattr(
        Queue, "put_back", lambda q, nodes: put_back(q, nodes) or paused.extend(nodes)
    )
    graph = lm.generators.gnp(150, 0.2, max_weight=1000)
    start = lm.solve(graph).vertices
    at_once, slowly = (
        lm.solve(graph, method=lm.Lagrangian(UNAIDED, step), initial=start) for step in (np.inf, 0)
    )
    assert at_once.stats["rounds"] == 1
    assert len({node.owner for node in paused}) > 10
    assert slowly.nodes < 1.2 * at_once.nodes


@pytest.mark.parametrize("subsolver", ["clique-cover", "branch-and-cut", "milp"])
def test_the_dual_function_follows_its_definition(subsolver):
    graph = lm.generators.gnp(20, 0.4, max_weight=9)
    dual, optimum = lm.Lagrangian(subsolver).dual_function(graph), by_networkx(graph)
    order, plain = representatives_order(graph).tolist(), graph.to_networkx()
    for u, value in dual.values.items():
        later = plain.subgraph(set(order[order.index(u) + 1 :]) - set(plain[u]))
        assert value == graph.weights[u] + by_networkx(as_graph(later))
    assert dual(0) == sum(dual.values.values())
    assert dual(np.arange(2 * optimum)).min() == dual(optimum) == optimum


def test_branch_and_cut_subproblems_are_paused_resumed_and_split(monkeypatch):
    monkeypatch.setattr(batches, "_BATCH", 0)
    monkeypatch.setattr(batches, "_SHORT_BATCH", 0)
    monkeypatch.setattr(plunging_tree, "_MOST_FREE", 0)  # A plunge would end each subproblem.
    started, halves, start, split = [], [], lm.BranchAndCut.start, CutTree.split
    monkeypatch.setattr(lm.BranchAndCut, "start", lambda *a: started.append(a) or start(*a))
    monkeypatch.setattr(CutTree, "split", lambda tree: halves.append(split(tree)) or halves[-1])
    graph = lm.generators.gnp(95, 0.3)
    result = lm.solve(graph, method=lm.Lagrangian("branch-and-cut", step=1), n_jobs=2)
    assert result.weight == result.bound == by_networkx(graph)
    assert len(started) <= result.stats["valid_vertices"]
    assert any(halves)
