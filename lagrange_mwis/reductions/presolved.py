"""`presolve`, in the caller's labels and units."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.graphs.problems import Problem, packing_problem
from lagrange_mwis.graphs.weights import Weights
from lagrange_mwis.reductions.reducer import RULES, Reducer
from lagrange_mwis.runs.result import Result
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import finish

_WORK_PER_VERTEX = 2_000_000


def presolve(
    graph: Any,
    weights: str | WeightsLike = OWN_WEIGHTS,
    *,
    problem: str = "independent-set",
    rules: str | Iterable[str] | None = None,
) -> "Presolved":
    """Shrink a graph to a kernel whose optimum, plus an offset, is the graph's.

    Parameters
    ----------
    graph, weights
        As for `solve`.
    problem
        "independent-set" or "clique". The kernel is an independent set problem either way.
    rules
        By default all: "neighbourhood", "degree-one", "degree-two", "simplicial", "twins",
        "domination", "unconfined", "critical-set", "struction" and "blow-up".

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> graph = lm.generators.gnp(60, 0.1, max_weight=9)
    >>> reduced = presolve(graph, rules=["degree-one", "degree-two", "simplicial"])
    >>> best = lm.solve(reduced.kernel, method="milp")
    >>> best.weight + reduced.offset == graph.weights[list(reduced.lift(best))].sum()
    np.True_
    """
    chosen: Any = RULES if rules is None else [rules] if isinstance(rules, str) else rules
    if not isinstance(chosen, Iterable):
        raise InputError(f"rules must be a name or a list of names, not {rules!r}.")
    for rule in (chosen := list(chosen)):
        if not isinstance(rule, str) or rule not in RULES:
            raise unknown("rule", rule, sorted(RULES))
    posed = packing_problem(as_graph(graph, weights), problem)
    reducer = Reducer(posed.graph, Run(posed.graph), _WORK_PER_VERTEX)
    reducer.renumber()
    finish(reducer.reduce(chosen))
    return Presolved(posed, reducer, chosen)


class Presolved:
    """A kernel, and the way back from it.

    Get one from `lagrange_mwis.presolve`.

    Attributes
    ----------
    kernel
        The graph that no rule could shrink further, on the vertices 0, 1, ..., with weights in the
        caller's units. `lift` turns an independent set of it into a solution.
    offset
        The graph's optimum less the kernel's.
    counts
        For each rule, the vertices that it removed, less any that it added.
    tolerance
        The most that rounding the weights can have cost. It is usually 0.
    """

    kernel: Graph
    offset: int | float
    counts: dict[str, int]
    tolerance: int | float

    def __init__(self, problem: Problem, reducer: Reducer, rules: list[str]) -> None:
        self._problem, self._reducer = problem, reducer
        source, kernel = problem.source.exact_weights, reducer.kernel
        factor = int(problem.unit * source.denominator)
        scaled = kernel.weights if factor == 1 else kernel.weights.astype(object) * factor
        weights = replace(Weights.of(scaled, range(kernel.n)), denominator=source.denominator)
        self.kernel = replace(kernel, exact_weights=weights, labels=range(kernel.n))
        self.offset = source.number(problem.value(reducer.offset))
        self.tolerance = source.number(problem.tolerance)
        self.counts = {rule: reducer.removed[rule] for rule in sorted(rules)}
        self.counts["weightless"] = problem.source.n - problem.graph.n

    def __repr__(self) -> str:
        return f"<{self._problem.source} presolved to {self.kernel}, with the offset {self.offset}>"

    def lift(self, solution: Result | Iterable[Hashable] = ()) -> frozenset[Any]:
        """Turn an independent set of the kernel into a solution that is heavier by the offset.

        It may be heavier still, unless the set is optimal.
        """
        vertices = solution.vertices if isinstance(solution, Result) else solution
        plain = Problem(self.kernel.with_weights(None), "independent-set")
        chosen = plain.start_from(vertices, "The set to lift")
        return self._problem.solution(self._reducer.lift(chosen))
