"""Algorithm 1 of Campêlo and Corrêa, with weights."""

from dataclasses import dataclass, field
from typing import Any

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.decomposition.representatives.constrained import ConstrainedSubsolving
from lagrange_mwis.decomposition.representatives.dual_function import DualFunction, dual_function
from lagrange_mwis.decomposition.representatives.multiplier import Multiplier, PapersRule, Rule
from lagrange_mwis.decomposition.representatives.ordering import representatives_order
from lagrange_mwis.decomposition.representatives.queue import Queue
from lagrange_mwis.decomposition.representatives.saving import QueueStore
from lagrange_mwis.decomposition.representatives.subproblems import subproblems
from lagrange_mwis.decomposition.representatives.subsolving import Piece, Subsolving
from lagrange_mwis.errors import InputError, require_function, require_number
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.parallel.batches import Batches
from lagrange_mwis.runs.method import Method, as_method, exact_method
from lagrange_mwis.runs.run import SLICE, Level, Run
from lagrange_mwis.runs.stages import NodeStore, stage
from lagrange_mwis.runs.steps import Steps, complete, finish
from lagrange_mwis.search.constrained.search import relax_constraints
from lagrange_mwis.search.method import CliqueCover, uses_local_search
from lagrange_mwis.search.tuned.workers import SearchWorkers, search_workers
from lagrange_mwis.structure.bit_matrix import bit_graph


@dataclass(frozen=True)
class Lagrangian(Method):
    """The Lagrangian decomposition of the representatives formulation.

    Every independent set is represented by its first vertex in a fixed order. Relaxing "at most one
    representative" with a multiplier λ leaves one subproblem for each vertex. Each round lowers λ
    and advances, in parallel, the subproblems whose bounds reach it. The trace has an event for
    each round, and `stats` has the columns of the paper's table 1.

    Reference: M. Campêlo and R. C. Corrêa, A Lagrangian relaxation for the maximum stable set
    problem.

    Parameters
    ----------
    subsolver
        Any exact method, by name or as an object. With "branch-and-cut" this is the paper's
        algorithm. That and "clique-cover" pause at λ; others solve a subproblem in one go.
    step
        The first value of π, which sets how far λ falls in a round and halves down to 0.05. By
        default half the number of subproblems, so that λ starts halfway down to the incumbent.
    update
        Your own rule instead: a function that returns the next λ. Its argument has the `round`, the
        open subproblems' `bounds`, the `incumbent`'s weight and the last `multiplier`.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> result = lm.solve(lm.generators.johnson(8, 4, 4), problem="clique", method=lm.Lagrangian())
    >>> result.weight, result.stats["n"]
    (14, 70)
    """

    subsolver: str | Method = "clique-cover"
    step: float | None = None
    update: Rule | None = field(default=None, kw_only=True)
    abilities = ("pause", "constraints")

    def __post_init__(self) -> None:
        exact_method(self.subsolver, "subsolver")
        if self.step is not None:
            require_number("step", self.step)
        require_function("update", self.update, "the loop's state")
        if self.update and self.step is not None:
            raise InputError("step is for the paper's rule, and update replaces that.")

    def check(self, graph: Graph) -> None:
        """Let the subsolver check its options."""
        as_method(self.subsolver).check(graph)

    def require_ability(self, ability: str) -> None:
        """Refuse side constraints that the subsolver cannot take."""
        super().require_ability(ability)
        as_method(self.subsolver).require_ability(ability)

    def run(self, graph: Graph, run: Run) -> None:
        """Set up one subproblem for each representative, and close them in rounds."""
        if sides := run.constraints:
            self._run_constrained(graph, sides, run)
        else:
            complete(self.run_in_steps(graph, run))

    def run_in_steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Do the same in stages."""
        _note_size(graph, run)
        if ready := self._set_up(graph, run):
            yield from self._lower_multiplier(*ready, run)

    def _run_constrained(self, graph: Graph, sides: SideConstraints, run: Run) -> None:
        """Run the same loop on the weights that the constraints' multipliers leave."""
        subsolver = as_method(self.subsolver)
        _note_size(graph, run)
        relaxed = finish(relax_constraints(graph, sides, run), run)
        if not relaxed or (order := representatives_order(relaxed.graph, relaxed)) is None:
            return
        bits = bit_graph(relaxed.graph, order := order[::-1])
        if (roots := subproblems(bits, order, relaxed, drops_dominated=False)) is None:
            return
        workers: Any = ConstrainedSubsolving(graph, order, subsolver, sides, run)
        if _is_tuned(subsolver):
            ordered_sides = relaxed.sides(order)
            workers = search_workers(
                relaxed.graph, bits, order, relaxed, lambda _: None, sides=ordered_sides
            )
        store = QueueStore(relaxed.node_store(_search_name(subsolver)), order)
        queue = Queue(store.restored(roots))
        complete(self._lower_multiplier(queue, workers, store, relaxed))
        run.stats.pop("first_multiplier", None)  # It is in other units.
        if not queue:
            relaxed.exhausted()

    def dual_function(
        self, graph: Any, weights: str | WeightsLike = OWN_WEIGHTS, problem: str = "independent-set"
    ) -> DualFunction:
        """Solve every subproblem, and return the dual function of the multiplier.

        The arguments are as for `solve`, but the problem cannot be a vertex cover.

        Examples
        --------
        >>> import lagrange_mwis as lm
        >>> dual = lm.Lagrangian().dual_function(lm.Graph.from_edges([(0, 1), (1, 2), (2, 3)]))
        >>> dual(2), dual([3, 4]).tolist()
        (2.0, [3.0, 4.0])
        """
        return dual_function(
            packing_problem(as_graph(graph, weights), problem), as_method(self.subsolver)
        )

    def _set_up(self, graph: Graph, run: Run) -> tuple[Queue, SearchWorkers, QueueStore] | None:
        """Order, bound and discard, unless the run stops first."""
        subsolver = as_method(self.subsolver)
        cover = subsolver if type(subsolver) is CliqueCover else None
        incumbents = Incumbents(graph, run, local_search=bool(cover and uses_local_search(cover)))
        if (order := representatives_order(graph, run)) is None:
            return None
        order = order[::-1]
        bits = bit_graph(graph, order)
        if (roots := subproblems(bits, order, run)) is None:
            return None
        store = QueueStore(NodeStore(run, _search_name(subsolver), graph), order)
        nodes = store.restored(roots)
        if _is_tuned(subsolver):  # Its subproblems are nodes of one search, and need no graphs.
            return Queue(nodes), search_workers(graph, bits, order, run, incumbents.keep_up), store
        job = Subsolving(graph, order, subsolver, splits=run.n_jobs > 1)
        return Queue(map(Piece.of, nodes)), Batches(job, run, incumbents.keep_up), store

    def _lower_multiplier(
        self, queue: Queue, workers: SearchWorkers, store: QueueStore, run: Run
    ) -> Steps[None]:
        """Lower the multiplier until it meets the incumbent."""
        step = len(queue) / 2 if self.step is None else self.step
        multiplier, level = Multiplier(self.update or PapersRule(step)), TOTAL_LIMIT
        run.report(queue.bound())
        while queue and not run.stopped:
            with stage(run), workers.workers():
                while queue and not run.stopped:
                    if queue.bound() < level:  # Otherwise a stage has ended within this round.
                        level = _next_round(multiplier, queue, run)
                    tasks = queue.pop_reaching(level)
                    queue.put_back(workers.advance(tasks, level, bound_elsewhere=queue.bound()))
                    run.report(queue.bound())
                    queue.discard_up_to(run.threshold)
            store.keep(queue)
            yield SLICE


def _next_round(multiplier: Multiplier, queue: Queue, run: Run) -> int:
    level = multiplier.next(queue, run.threshold)
    run.stats["rounds"] = number = run.stats["rounds"] + 1
    run.stats.setdefault("first_multiplier", Level(level))
    run.report(round=number, multiplier=Level(level), open_subproblems=len(queue))
    return level


def _search_name(subsolver: Method) -> str:
    return "lagrangian" if _is_tuned(subsolver) else "lagrangian roots"


def _is_tuned(subsolver: Method) -> bool:
    return type(subsolver) is CliqueCover and subsolver.rule == "tuned"


def _note_size(graph: Graph, run: Run) -> None:
    density = 2 * graph.m / max(graph.n * (graph.n - 1), 1)
    run.stats |= {"n": graph.n, "density": density, "rounds": 0}
