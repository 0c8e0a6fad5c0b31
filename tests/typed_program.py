"""A user's program, with strings for labels. It is not run, but `mypy` checks it."""

from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

import lagrange_mwis as lm

weights = {"a": 2, "b": 3, "c": 2}
graph = lm.Graph.from_edges([("a", "b"), ("b", "c")], weights)


def solving() -> None:
    def watch(event: lm.Event) -> bool:
        return event.gap < 0.1

    budget = lm.Constraint({"a": 3, "c": 2.5}, upper=4)
    result = lm.solve(nx.path_graph("abc"), weights, constraints=[budget], callback=watch)
    print(sorted(result.vertices), sum(weights[v] for v in result.vertices), sorted(graph.labels))
    if result.status == "optimal" or result.status is lm.Status.GAP:
        lm.solve(graph, np.ones(3), initial=result, include={"a"}, state=Path("run.state"))
    lm.solve(graph, constraints=lm.Constraint(["a", "b"], lower=1), method=lm.Lagrangian(step=1))
    lm.write(lm.read("graph.clq", weights="unit").subgraph(["a"]), Path("graph.gml"))
    lm.Graph.from_sets({"bid": ["fig"]}, {"bid": 1.5}).to_networkx()
    lm.limits.edges = 5e8
    presolved = lm.presolve(graph)
    print(sorted(presolved.lift(lm.solve(presolved.kernel))))
    print(sorted(lm.Intervals({"a": (9, 11)}).solve().vertices))
    print(sorted(lm.Chordal.elimination_order(graph)), sorted(lm.Chordal.maximal_subgraph(graph)))
    print(sorted(lm.Interval.representation(graph)), sorted(lm.Rows.set_above(graph, 3) or ()))


def extending() -> None:
    class Heaviest(lm.Method):
        exact = False

        def run(self, graph: lm.Graph, run: lm.Run) -> None:
            run.offer([int(graph.weights.argmax())])
            run.offer_labels(["a"])

    def separate(graph: lm.Graph, point: dict[str, float]) -> Iterator[lm.Cut]:
        yield lm.Cut(dict.fromkeys(point, 1), 2)

    def branch(graph: lm.Graph, point: dict[str, float]) -> str:
        return max(point, key=point.__getitem__)

    def lazy(graph: lm.Graph, vertices: frozenset[str]) -> list[lm.Constraint]:
        return [lm.Constraint(vertices, upper=1)]

    def formulate(graph: lm.Graph) -> lm.Model:
        return lm.formulations.blank(graph)

    methods = [Heaviest(), lm.BranchAndCut(cuts=["clique", separate], branching=branch, lazy=lazy)]
    table = lm.compare({"path": graph}, [*methods, "auto", lm.Milp(formulate)], seeds=2)
    print(table[0]["seconds"] + lm.bounds(graph, formulations=[formulate])[0]["bound"])
    lm.plot.performance_profile(table).set_title("Methods")


def decomposing() -> None:
    def price(duals: dict[str, float]) -> list[frozenset[str]]:
        return [lm.Pricer(graph).solve(duals, above=1).vertices]

    model = lm.formulations.dantzig_wolfe(graph, partition=[{"a"}, {"b", "c"}])
    relaxation = model.relax()
    print(sorted(relaxation.point), sorted(model.parts[0]), sorted(model.variable_vertices))
    print(sorted(lm.cuts.clique(graph, {"a": 0.5})[0].coefficients), lm.theta(graph).bound + 1)
    lm.cuts.odd_cycle(graph, relaxation.point)
    lm.cuts.rank(graph, relaxation.point)
    lm.formulations.representatives(graph, ordering=["a", "b", "c"]).solve()
    lm.formulations.clique(graph).relax(cuts=[lm.cuts.rank])
    lm.plot.solution(graph, lm.formulations.edge(graph).relax(), pos={"a": (0, 0)})
    lm.plot.column_generation(relaxation, lm.plot.partition(graph, model))
    master = lm.Master(graph.labels).generate(price)
    print(sorted(master.duals), [sorted(column) for column in master.columns])
    dual = lm.LagrangianDual(graph, parts=2)
    found = dual.minimise(lambda state: state.multipliers - state.subgradient)
    print(sorted(found.vertices or found.excluded), sorted(dual(found.multipliers).sets[0]))
    lm.plot.dual_progress({"mine": found})
    lm.plot.dual_function(lm.Lagrangian().dual_function(graph))


def analysing() -> None:
    found = lm.tolerances(graph)
    print(sorted(found.lower), sorted(found.alternative("a")), found.weight_range("a")[0] + 1)
    print(max(found.lower, key=found.lower.__getitem__), isinstance(found.upper["b"], lm.Range))
    lm.plot.tolerances(found)
    lm.plot.multiplier(found.result, lm.plot.progress(found.result))
    for sets in (lm.enumeration.sets, lm.enumeration.maximal_sets, lm.enumeration.maximum_sets):
        print([sorted(members) for members in sets(graph)])
    print([sorted(members) for members in lm.enumeration.best_sets(graph, 2)])
    print([(sorted(row.ones), sorted(row.anti_implications)) for row in lm.enumeration.rows(graph)])
    print(sorted(lm.enumeration.core(graph)), lm.enumeration.count(graph) + 1)
    print(
        sum(lm.enumeration.polynomial(graph)),
        lm.enumeration.representatives([["a"], ["b"]], lambda u, v: u < v),
    )
    print(sorted(lm.holes.find_odd_hole(graph) or ()), lm.holes.is_perfect(graph))
    lm.holes.reduce(lm.generators.gnp(9, 0.5), on_step=lambda step: print(sorted(step.removed)))
    if witness := lm.holes.imperfection(graph):
        print(sorted(witness.cycle))
