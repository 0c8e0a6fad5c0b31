"""Each file of models/ runs, and its answers pass an independent judge."""

import re
import runpy
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import lagrange_mwis as lm
from tests.cases import conflict_graph
from tests.judges import brute_force, by_milp, by_networkx, is_solution, total

BOOK = Path(__file__).parents[1] / "models"


@pytest.fixture
def page(monkeypatch):
    monkeypatch.setattr("sys.argv", ["model"])
    return lambda name: runpy.run_path(str(BOOK / f"{name}.py"))


@pytest.mark.parametrize("path", sorted(BOOK.glob("*.py")), ids=lambda path: path.stem)
def test_each_page_is_tested_and_uses_only_public_names(path):
    assert f'page("{path.stem}")' in Path(__file__).read_text("utf-8")
    assert not re.search(r"lagrange_mwis\.|\._[a-z]", path.read_text("utf-8"))


def test_map_labels(page):
    program = page("map_labels")
    boxes, chosen = program["boxes"], program["result"].vertices
    judge = nx.Graph()
    judge.add_nodes_from((key, {"weight": program["weights"][key]}) for key in boxes)
    for (u, a), (v, b) in combinations(boxes.items(), 2):
        if u[0] == v[0] or all(max(a[i], b[i]) < min(a[i + 2], b[i + 2]) for i in (0, 1)):
            judge.add_edge(u, v)
    assert not judge.subgraph(chosen).edges
    assert program["result"].weight == by_networkx(
        lm.Graph.from_edges(judge.edges, program["weights"])
    )
    assert len(chosen) < len(program["towns"])


def test_stab(page):
    program = page("stab")
    optimum = by_networkx(program["graph"])
    assert program["optima"] == {"edge": optimum, "clique": optimum}
    assert (
        optimum
        <= program["bounds"]["clique"]
        < program["graph"].weights.sum() / 2
        <= program["bounds"]["edge"]
    )


def test_representatives(page):
    program = page("representatives")
    optimum = by_networkx(program["graph"])
    assert program["optimum"] == program["result"].weight == program["dual"](optimum) == optimum
    assert program["bound"] >= optimum - 1e-6


def test_dantzig_wolfe(page):
    program = page("dantzig_wolfe")
    assert (
        program["bounds"][1]
        == pytest.approx(program["result"].weight)
        == by_networkx(program["graph"])
    )
    assert program["bounds"][1] - 1e-6 <= program["bounds"][2] < program["bounds"][4]


def test_side_constraint(page):
    program = page("side_constraint")
    graph, costs = program["graph"].to_networkx(), program["costs"]
    sets = nx.enumerate_all_cliques(nx.complement(graph))
    best = max(total(graph, s) for s in sets if sum(map(costs.get, s)) <= program["budget"])
    assert [result.weight for result in program["results"]] == [best] * 4
    assert best < by_networkx(program["graph"])


def test_own_pricer(page):
    program = page("own_pricer")
    assert (program["result"].status, program["result"].weight) == (
        "optimal",
        by_networkx(program["graph"]),
    )


def test_own_separator(page):
    program = page("own_separator")
    assert (program["before"], program["after"]) == pytest.approx((2.4, 2))
    assert program["result"].weight == by_networkx(program["graph"])


def test_auction(page):
    program = page("auction")
    items, found = program["items"], program["found"]
    graph = nx.Graph((a, b) for a, b in combinations(items, 2) if items[a] & items[b])
    nx.set_node_attributes(graph, program["prices"], "weight")
    sets = [set(s) for s in nx.enumerate_all_cliques(nx.complement(graph))]
    revenue = max(total(graph, s) for s in sets)
    assert found.result.weight == revenue
    for bid, tolerance in (found.lower | found.upper).items():
        others = (s for s in sets if (bid in s) != (bid in found.result.vertices))
        assert tolerance == revenue - max(total(graph, s) for s in others)


def test_an_auction_from_ones_own_file(page, monkeypatch, tmp_path):
    (tmp_path / "bids.csv").write_text('Bid,Price,Items\nA,10,"x, y"\nB,8,x\n\nC,7,y,z\nD,1,z\n')
    monkeypatch.setattr("sys.argv", ["auction", str(tmp_path / "bids.csv")])
    assert page("auction")["found"].result.vertices == {"B", "C"}


def test_colouring(page):
    program = page("colouring")
    assert list(program["fractional"].values()) == pytest.approx([5 / 2, 29 / 10, 7 / 3], rel=1e-5)
    assert list(program["exact"].values()) == [3, 4, 3]
    for seed in range(8):
        graph = nx.gnp_random_graph(7, 0.5, seed)
        classes = program["colouring"](lm.Graph.from_edges(graph.edges, n=7))
        assert sorted(v for members in classes for v in members) == list(graph)
        assert all(is_solution(graph, members) for members in classes)
        fewer = product(range(len(classes) - 1), repeat=7)
        assert not any(all(c[u] != c[v] for u, v in graph.edges) for c in fewer)


@pytest.mark.parametrize(("flags", "printed"), [([], "5 colours"), (["--fractional"], "3.2448")])
def test_colouring_a_file(page, monkeypatch, capsys, tmp_path, flags, printed):
    lm.write(nx.mycielski_graph(5), tmp_path / "myciel4.col")
    monkeypatch.setattr("sys.argv", ["colouring", str(tmp_path / "myciel4.col"), *flags])
    page("colouring")
    assert printed in capsys.readouterr().out


def fewest_bins(graph, sizes, capacity):
    """The optimum of the assignment model, in which each bin is named for its first item."""
    n, rows = graph.n, []
    for unit in np.eye(n):
        pairs = [np.eye(n)[[u, v]].sum(axis=0) - unit for u, v in graph.edges()]
        rows += [np.kron(unit, row) for row in (sizes - capacity * unit, *pairs)]
    constraints = LinearConstraint(rows, ub=0), LinearConstraint(np.tile(np.eye(n), n), 1, 1)
    bounds = 0, np.triu(np.ones((n, n))).ravel()
    return round(milp(np.eye(n).ravel(), integrality=1, bounds=bounds, constraints=constraints).fun)


def test_bin_packing(page):
    program = page("bin_packing")
    assert len(program["packing"]) < len(
        program["first_fit"](program["conflicts"], program["item_sizes"], 150)
    )
    # The relaxation of Grötzsch's graph is a whole bin short, so its proof needs both branches.
    cases = [(lm.Graph.from_edges(nx.mycielski_graph(4).edges), np.full(11, 20))]
    for seed in range(18):
        graph = lm.generators.gnp(15, 0.1 * (1 + seed % 9), seed=seed)
        cases.append((graph, np.random.default_rng(seed).integers(20, 80, 15)))
    for graph, sizes in cases:
        bins = program["pack"](graph, dict(enumerate(sizes.tolist())), 150)
        assert sorted(v for held in bins for v in held) == list(range(graph.n))
        assert all(is_solution(graph.to_networkx(), held) for held in bins)
        assert all(sizes[list(held)].sum() <= 150 for held in bins)
        assert len(bins) == fewest_bins(graph, sizes, 150)


def test_lagrangian_dual(page):
    program = page("lagrangian_dual")
    for result in program["results"].values():
        assert program["master_bound"] - 1e-6 <= result.bound <= 1.02 * program["master_bound"]
        assert result.weight <= by_networkx(program["graph"])


def test_generalised_independent_set(page):
    program = page("generalised_independent_set")
    graph, costs = program["graph"], program["costs"]
    sets = nx.enumerate_all_cliques(nx.complement(graph.without_edges(costs).to_networkx()))
    best = max(
        graph.weights[s].sum() - sum(costs.get(pair, 0) for pair in combinations(sorted(s), 2))
        for s in sets
    )
    assert program["result"].weight == best > by_networkx(graph)
    assert best <= program["relaxed"].bound < program["relaxed"].bounds[0]
    assert best <= program["dual"].bound <= program["relaxed"].bounds[0] + 1e-3


def test_relax_and_cut(page):
    program = page("relax_and_cut")
    optimum, relaxed = by_milp(program["graph"]), program["relaxed"]
    assert program["result"].weight == optimum
    for result in program["results"].values():
        assert optimum <= result.bound <= 1.01 * relaxed.bound < relaxed.bounds[0]


def test_own_formulation(page):
    program = page("own_formulation")
    assert program["result"].weight == by_networkx(program["graph"])
    assert [row["formulation"] for row in program["table"]] == ["edge", "by_stars", "clique"]


def test_set_packing(page):
    program = page("set_packing")
    assert (
        program["result"].weight
        == program["again"].weight
        == brute_force(program["graph"].to_networkx())
    )


def test_own_hooks(page):
    program = page("own_hooks")
    graph = program["graph"].to_networkx()
    sets = nx.enumerate_all_cliques(nx.complement(graph))
    best = max(total(graph, s) for s in sets if nx.is_dominating_set(graph, s))
    assert program["result"].weight == best
    assert program["result"].stats["cuts"]["lazy"] > 0


def test_interval_scheduling(page):
    program = page("interval_scheduling")
    names = list(program["times"])
    graph = conflict_graph(program["times"].values(), program["fees"].values(), "compatible")
    assert program["result"].weight == brute_force(graph)
    assert is_solution(graph, set(map(names.index, program["result"].vertices)))
