"""A caller's own formulations, rules and methods."""

import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import lagrange_mwis as lm
from lagrange_mwis.study.provenance import options_of
from tests.judges import by_networkx

GRAPH = lm.generators.gnp(30, 0.25, max_weight=30)
NAMED = nx.relabel_nodes(GRAPH.to_networkx(), lambda v: f"v{v}")
SHIFTED = nx.relabel_nodes(GRAPH.to_networkx(), lambda v: v + 1)
OPTIMUM = by_networkx(GRAPH)


def by_edges(graph):
    model = lm.formulations.blank(graph)
    model.add_rows(nx.incidence_matrix(graph.to_networkx()).T, upper=1)
    return model


def by_orientation(graph):
    """Each edge belongs to one of its ends, and only that end may be chosen."""
    model, edges = lm.formulations.blank(graph), list(graph.to_networkx().edges)
    owners = model.add_variables(len(edges), integer=False)
    model.add_rows([{u: 1, y: -1} for (u, _), y in zip(edges, owners, strict=True)], upper=0)
    model.add_rows([[v, y] for (_, v), y in zip(edges, owners, strict=True)], upper=1)
    return model


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("build", [by_edges, by_orientation, lm.formulations.representatives])
def test_a_formulation_of_ones_own_is_solved(build, solver):
    assert lm.solve(NAMED, method=lm.Milp(build, solver)).weight == OPTIMUM
    assert build(GRAPH).solve(solver).weight == OPTIMUM
    clique = lm.solve(GRAPH.complement(), problem="clique", method=lm.Milp(build, solver))
    assert clique.weight == OPTIMUM


def test_studies_take_a_formulation():
    table = lm.bounds(GRAPH, formulations=["edge", by_edges, by_orientation])
    assert [row["bound"] for row in table] == pytest.approx([table[0]["bound"]] * 3)
    [row] = lm.compare(GRAPH, [by_edges])
    assert (row["method"], row["weight"]) == ("milp(formulation=by_edges)", OPTIMUM)


def test_bounds_are_valid_when_cut_short():
    graph = lm.generators.gnp(120, 0.3, max_weight=30)
    table = lm.bounds(graph, time_limit=0)
    assert min(row["bound"] for row in table) >= lm.solve(graph).weight
    assert sum("cut short" in row["note"] for row in table) >= 5


def test_a_formulation_that_lacks_a_row_is_found_out():
    with pytest.raises(lm.InputError, match="lacks a row: it allows 'a' and 'b' together"):
        lm.solve(nx.path_graph("ab"), method=lm.Milp(lm.formulations.blank))
    with pytest.raises(lm.InputError, match="must return a Model"):
        lm.solve(nx.path_graph("ab"), method=lm.Milp(lambda graph: None))


@pytest.mark.parametrize("build", [lm.formulations.clique, lm.formulations.representatives])
def test_extra_variables_can_restrict_the_sets(build, tmp_path):
    model = build(nx.empty_graph("abcd"), [1, 2, 3, 1])
    [left, right] = model.add_variables(2, name="site")
    model.add_rows([{v: 1, left if v in "ab" else right: -1} for v in "abcd"], upper=0)
    model.add_rows([[left, right]], 1, 1)
    assert model.solve().vertices == {"c", "d"}
    model.write(tmp_path / "sites.lp")
    assert left.name in (tmp_path / "sites.lp").read_text()
    assert len(model.variable_names) == len(model.variable_vertices) == model.matrix.shape[1]
    with pytest.raises(lm.InputError, match="rows on other variables"):
        model.solve(method="auto")


@pytest.mark.parametrize(
    ("rows", "sides", "cause"),
    [
        (np.ones((1, 2)), {"upper": 1}, "a column for each of the 3"),
        (np.ones((1, 3)), {}, "need a lower or an upper"),
        (np.ones((2, 3)), {"upper": [1, 2, 3]}, "one for each of the 2 rows"),
        (np.ones((1, 3)), {"lower": 2, "upper": 1}, "Row 0 is infeasible"),
        (sparse.csr_array([[np.nan, 1, 1]]), {"upper": 1}, "Coefficients must"),
        ([[7]], {"upper": 1}, "names 7"),
        ({0: 1}, {"upper": 1}, "a list of rows"),
    ],
)
def test_bad_rows_are_named_and_change_nothing(rows, sides, cause):
    model = lm.formulations.edge(nx.path_graph(3))
    with pytest.raises(lm.InputError, match=cause):
        model.add_rows(rows, **sides)
    assert (model.n_constraints, model.solve().weight) == (2, 2)


@pytest.mark.parametrize("build", [lm.formulations.edge, lm.formulations.dantzig_wolfe, by_edges])
@pytest.mark.parametrize(
    "options",
    [
        {"method": "auto", "n_jobs": 2},
        {"method": "branch-and-cut", "cuts": "rank"},
        {"method": "branch-and-price", "cuts": "odd-cycle"},
        {"cuts": ["clique", "odd-cycle"]},
    ],
)
def test_a_model_is_solved_by_a_method_or_with_cuts(build, options):
    model, size = build(GRAPH), lm.Constraint(range(30), upper=6)
    assert model.solve(**options).weight == OPTIMUM
    model.add_constraint(range(30), upper=6)
    assert model.solve(**options).weight == lm.solve(GRAPH, constraints=size, method="milp").weight


@pytest.mark.parametrize("tree", [lm.BranchAndCut, lm.BranchAndPrice])
def test_both_trees_follow_a_branching_rule_and_count_cuts(tree):
    graph, asked = lm.generators.gnp(100, 0.3, max_weight=2), []

    def lowest(_, point):
        asked.append(point)
        return min(point) if len(asked) % 2 else None

    result = lm.solve(graph, method=tree(branching=lowest))
    assert (result.weight, bool(asked)) == (by_networkx(graph), True)
    options = {"partition": [range(5), range(5, 11)], "probing": False}
    options = options if tree is lm.BranchAndPrice else {}
    result = lm.solve(
        nx.cycle_graph(11), [9] * 10 + [8], method=tree(cuts=["odd-cycle"], **options)
    )
    assert (result.weight, result.nodes, result.stats["cuts"]["odd-cycle"]) == (45, 1, 1)
    with pytest.raises(lm.InputError, match="chose 'none'"):
        lm.solve(graph, method=tree(branching=lambda graph, point: "none"))


def test_lazy_constraints_cannot_hide_in_a_subsolver():
    with pytest.raises(lm.InputError, match="cannot have lazy"):
        lm.Lagrangian(lm.BranchAndCut(lazy=lambda graph, vertices: ()))


@pytest.mark.parametrize("level", [-np.inf, 0.9, 10**30])
def test_any_update_of_the_representatives_ends_at_the_optimum(level):
    graph, states = lm.generators.gnp(70, 0.3, max_weight=50), []
    method = lm.Lagrangian(update=lambda state: states.append(state) or level * state.bounds[0])
    result = lm.solve(graph, method=method)
    assert (result.weight, result.stats["rounds"]) == (by_networkx(graph), len(states))


def test_unused_hooks_leave_a_stored_comparison_s_options_as_they_were():
    assert options_of(lm.Lagrangian()) == "Lagrangian(subsolver='clique-cover', step=None)"
    assert options_of(lm.BranchAndCut(())) == "BranchAndCut(cuts=())"
    assert options_of(lm.BranchAndPrice()).endswith("probing=True)")


class Offering(lm.Method):
    def __init__(self, offer):
        self.offer = offer

    def run(self, graph, run):
        result = lm.formulations.clique(graph).solve(time_limit=run.seconds_left)
        self.offer(run, graph, result)
        run.report(result.bound)


@pytest.mark.parametrize("graph", [GRAPH, NAMED, SHIFTED])
@pytest.mark.parametrize(
    "offer",
    [
        lambda run, graph, result: run.offer(result),
        lambda run, graph, result: run.offer(lm.Pricer(graph).solve(graph.weights).vertices),
        lambda run, graph, result: run.offer(result.vertices),
        lambda run, graph, result: run.offer_labels(list(result.vertices)),
        lambda run, graph, result: run.offer(lm.solve(graph.subgraph(result.vertices)).vertices),
        lambda run, graph, result: run.offer(
            lm.solve(lm.Graph.from_edges(graph.edges(), graph.weights)).vertices
        ),
    ],
)
def test_a_method_offers_labels_results_or_numbers(graph, offer):
    for method in (Offering(offer), lm.Lagrangian(Offering(offer))):
        result = lm.solve(graph, method=method)
        assert (result.weight, result.status) == (OPTIMUM, "optimal")
    assert type(pickle.loads(pickle.dumps(result.vertices))) is frozenset


def test_graphs_are_edited_by_label():
    path = lm.Graph.from_edges([("a", "b"), ("b", "c")], [1, 2, 3])
    edited = path.with_edges([("c", "a")]).without_edges([("b", "a")])
    assert sorted(edited.to_networkx().edges) == [("a", "c"), ("b", "c")]
    assert lm.solve(edited.subgraph(["c", "b"])).vertices == {"c"}
    with pytest.raises(lm.InputError, match="no edge between 'a' and 'c'"):
        path.without_edges([("a", "c")])
    with pytest.raises(lm.InputError, match="names 'z'"):
        path.with_edges([("a", "z")])


@pytest.mark.parametrize("problem", ["independent-set", "clique", "vertex-cover"])
def test_an_old_result_is_repaired_on_request(problem):
    old = lm.solve(GRAPH, problem=problem)
    assert lm.solve(GRAPH, problem=problem, initial=old, time_limit=0).weight == old.weight
    changed = GRAPH.complement().subgraph(range(1, 30))
    with pytest.raises(lm.InputError, match="initial"):
        lm.solve(changed, problem=problem, initial=old)
    repaired = lm.solve(changed, problem=problem, initial=old, repair=True)
    assert repaired.weight == lm.solve(changed, problem=problem).weight
