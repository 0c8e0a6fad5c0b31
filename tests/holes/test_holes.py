from itertools import combinations

import networkx as nx
import pytest

import lagrange_mwis as lm
from lagrange_mwis import holes
from lagrange_mwis.holes import perfection
from lagrange_mwis.holes.paths import odd_hole
from lagrange_mwis.holes.separators import atoms
from lagrange_mwis.runs.steps import finish

RANDOM = [nx.gnp_random_graph(8 + seed % 6, 0.15 + seed % 7 / 10, seed=seed) for seed in range(400)]
GRAPHS = [*nx.graph_atlas_g(), *RANDOM]


def hole_lengths(graph):
    return {len(cycle) for cycle in nx.chordless_cycles(graph) if len(cycle) >= 5}


def odd(lengths):
    return {length for length in lengths if length % 2}


def assert_is_odd_hole(graph, cycle):
    assert len(set(cycle)) == len(cycle) == graph.subgraph(cycle).size()
    assert len(cycle) >= 5
    assert len(cycle) % 2
    assert nx.is_path(graph, [*cycle, cycle[0]])


def has_clique_separator(graph):
    rests = (graph.subgraph(set(graph) - set(clique)) for clique in nx.enumerate_all_cliques(graph))
    return any(len(rest) and not nx.is_connected(rest) for rest in rests)


def test_the_searches_agree_with_networkx():
    for graph in GRAPHS:
        has_hole, complement = bool(odd(hole_lengths(graph))), nx.complement(graph)
        cycle, witness = holes.find_odd_hole(graph), holes.imperfection(graph)
        assert (cycle is not None) == has_hole
        assert holes.is_perfect(graph) == (not has_hole and not odd(hole_lengths(complement)))
        if cycle:
            assert_is_odd_hole(graph, cycle)
        if witness:
            assert_is_odd_hole(graph if witness.kind == "hole" else complement, witness.cycle)
        if len(graph):
            unreduced = finish(odd_hole(lm.Graph.from_edges(graph.edges, n=len(graph))))
            assert (unreduced is not None) == has_hole


def test_reduction_keeps_each_length_and_meets_the_five_conditions():
    for graph in GRAPHS:
        pieces = [piece.to_networkx() for piece in holes.reduce(graph)]
        assert odd(set().union(*map(hole_lengths, pieces))) == odd(hole_lengths(graph))
        for piece in pieces:
            assert nx.utils.edges_equal(piece.edges, graph.subgraph(piece).edges)
            assert nx.is_biconnected(piece)
            assert not has_clique_separator(piece)
            assert all(
                set(piece[u]) - {v} != set(piece[v]) - {u} for u, v in combinations(piece, 2)
            )
            assert all(piece.subgraph(nx.non_neighbors(piece, v)).edges for v in piece)
            assert not nx.is_bipartite(piece)


def test_the_five_theorems_hold_on_the_pieces():
    pieces = [piece.to_networkx() for g in GRAPHS if len(g) <= 8 for piece in holes.reduce(g)]
    assert len(pieces) > 30
    for piece in pieces:
        cycles = [cycle for cycle in nx.simple_cycles(piece) if len(cycle) % 2]
        long = [cycle for cycle in cycles if len(cycle) >= 5]
        for triangle in (cycle for cycle in cycles if len(cycle) == 3):
            assert any(len(set(triangle) & set(cycle)) >= 2 for cycle in long)
        assert set().union(*cycles) == set(piece)
        meeting = (cycle for cycle in long if len(set(cycle) & set(long[0])) >= 3)
        assert set().union(*meeting) == set(piece)
        on_long = {frozenset(edge) for cycle in long for edge in nx.utils.pairwise(cycle, True)}
        assert on_long == set(map(frozenset, piece.edges))
        assert set().union(*(c for c in nx.chordless_cycles(piece) if len(c) > 3)) == set(piece)


def test_atoms_cover_every_edge_and_have_no_clique_separator():
    for graph in filter(nx.is_connected, GRAPHS[1::3]):
        numbered = lm.Graph.from_edges(graph.edges, n=len(graph))
        parts = [graph.subgraph(atom.tolist()) for atom in atoms(numbered, lambda text: None)]
        assert nx.utils.edges_equal(nx.compose_all(parts).edges, graph.edges)
        assert not any(map(has_clique_separator, parts))
        assert (len(parts) > 1) == has_clique_separator(graph)


def test_the_steps_say_what_they_removed():
    graph = nx.Graph([*nx.cycle_graph("abcde").edges, "aB", "cB", "dx", "ex", "xy"])
    nx.set_node_attributes(graph, {v: ord(v) for v in graph}, "weight")
    steps = []
    [piece] = holes.reduce(graph, on_step=steps.append)
    assert [(step.rule, step.removed) for step in steps] == [
        ("twins", {"B"}),
        ("blocks", {"y"}),
        ("clique-separators", {"x"}),
    ]
    assert steps[-1].pieces == (set(piece.labels),)
    assert piece.weights.tolist() == list(map(ord, piece.labels))


@pytest.mark.parametrize("n", [63, 65, 201])
def test_long_holes_and_antiholes(n):
    assert_is_odd_hole(nx.cycle_graph(n), holes.find_odd_hole(nx.cycle_graph(n)))
    kind, cycle = holes.imperfection(nx.complement(nx.cycle_graph(n)))
    assert (kind, len(cycle)) == ("antihole", n)
    assert holes.is_perfect(nx.complement(nx.cycle_graph(n + 1)))


def test_known_perfect_graphs():
    assert holes.is_perfect(nx.line_graph(nx.bipartite.gnmk_random_graph(7, 8, 30, seed=1)))
    assert holes.is_perfect(lm.generators.interval(300, 0.2))
    assert holes.is_perfect(lm.generators.interval(300, 0.05).complement())


def test_a_time_limit_raises_instead_of_guessing():
    rooks = nx.line_graph(nx.complete_bipartite_graph(14, 14))
    for function in (holes.find_odd_hole, holes.is_perfect):
        with pytest.raises(TimeoutError, match=r"No answer within 0\.05 s"):
            function(rooks, time_limit=0.05)


def test_antiholes_are_found_without_the_whole_complement(monkeypatch):
    monkeypatch.setattr(perfection, "_SMALL", 0)
    monkeypatch.setattr(perfection, "_is_dense", lambda graph: False)
    for n in (7, 9, 12, 13):
        graph = nx.complement(nx.cycle_graph(n))
        assert holes.is_perfect(graph) == (n == 12)
    for graph in RANDOM:
        lengths = hole_lengths(graph) | hole_lengths(nx.complement(graph))
        assert holes.is_perfect(graph) == (not odd(lengths))
