"""Each file of models/ runs, and its answers pass an independent judge."""

import re
import runpy
from itertools import product
from pathlib import Path

import networkx as nx
import pytest

from tests.cases import conflict_graph
from tests.judges import brute_force, by_networkx, is_solution, total

BOOK = Path(__file__).parents[1] / "models"


@pytest.fixture
def page(monkeypatch):
    monkeypatch.setattr("sys.argv", ["model"])
    return lambda name: runpy.run_path(str(BOOK / f"{name}.py"))


@pytest.mark.parametrize("path", sorted(BOOK.glob("*.py")), ids=lambda path: path.stem)
def test_each_page_is_tested_and_uses_only_public_names(path):
    assert f'page("{path.stem}")' in Path(__file__).read_text("utf-8")
    assert not re.search(r"lagrange_mwis\.|\._[a-z]", path.read_text("utf-8"))


def test_stab(page):
    own = page("stab")
    optimum = by_networkx(own["graph"])
    assert own["optima"] == {"edge": optimum, "clique": optimum}
    assert (
        optimum <= own["bounds"]["clique"] < own["graph"].weights.sum() / 2 <= own["bounds"]["edge"]
    )


def test_representatives(page):
    own = page("representatives")
    optimum = by_networkx(own["graph"])
    assert own["optimum"] == own["result"].weight == own["dual"](optimum) == optimum
    assert own["bound"] >= optimum - 1e-6


def test_dantzig_wolfe(page):
    own = page("dantzig_wolfe")
    assert own["bounds"][1] == pytest.approx(own["result"].weight) == by_networkx(own["graph"])
    assert own["bounds"][1] - 1e-6 <= own["bounds"][2] < own["bounds"][4]


def test_side_constraint(page):
    own = page("side_constraint")
    graph, costs = own["graph"].to_networkx(), own["costs"]
    sets = nx.enumerate_all_cliques(nx.complement(graph))
    best = max(total(graph, s) for s in sets if sum(map(costs.get, s)) <= own["budget"])
    assert [result.weight for result in own["results"]] == [best] * 3
    assert best < by_networkx(own["graph"])


def test_own_pricer(page):
    own = page("own_pricer")
    assert (own["result"].status, own["result"].weight) == ("optimal", by_networkx(own["graph"]))


def test_own_separator(page):
    own = page("own_separator")
    assert (own["before"], own["after"]) == pytest.approx((2.4, 2))
    assert own["result"].weight == by_networkx(own["graph"])


def test_auction(page):
    own = page("auction")
    graph, found = nx.Graph(own["conflicts"]), own["found"]
    nx.set_node_attributes(graph, own["prices"], "weight")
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
    own = page("colouring")
    assert list(own["fractional"].values()) == pytest.approx([5 / 2, 29 / 10, 7 / 3])
    assert list(own["exact"].values()) == [3, 4, 3]
    for seed in range(8):
        graph = nx.gnp_random_graph(7, 0.5, seed)
        colours = own["chromatic_number"](graph)
        for count in (colours - 1, colours):
            colourings = product(range(count), repeat=7)
            proper = (all(c[u] != c[v] for u, v in graph.edges) for c in colourings)
            assert any(proper) == (count == colours)


def test_interval_scheduling(page):
    own = page("interval_scheduling")
    names = list(own["times"])
    graph = conflict_graph(own["times"].values(), own["fees"].values(), "compatible")
    assert own["result"].weight == brute_force(graph)
    assert is_solution(graph, set(map(names.index, own["result"].vertices)))
