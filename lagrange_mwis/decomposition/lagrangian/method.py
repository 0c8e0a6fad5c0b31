"""Algorithm 1 of Campêlo and Corrêa, with weights."""

from dataclasses import dataclass

from lagrange_mwis.core import bitsets
from lagrange_mwis.core.errors import InputError, require_number
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.method import Method, as_method
from lagrange_mwis.core.run import Level, Run
from lagrange_mwis.decomposition.lagrangian.multiplier import Multiplier
from lagrange_mwis.decomposition.lagrangian.ordering import representatives_order
from lagrange_mwis.decomposition.lagrangian.queue import Queue
from lagrange_mwis.decomposition.lagrangian.representatives import subproblems
from lagrange_mwis.search.clique_cover import CliqueCover
from lagrange_mwis.search.incumbents import Incumbents
from lagrange_mwis.search.tree import Tree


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
        The method for the subproblems: "clique-cover", or a `CliqueCover`.
    step
        The first value of π, which sets how far λ falls in a round and halves down to 0.05. By
        default half the number of subproblems, so that λ starts halfway down to the incumbent.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> result = lm.solve(lm.generators.johnson(8, 4, 4), problem="clique", method=lm.Lagrangian())
    >>> result.weight, result.stats["n"]
    (14, 70)
    """

    subsolver: str | Method = "clique-cover"
    step: float | None = None

    def __post_init__(self) -> None:
        self._search()
        if self.step is not None:
            require_number("step", self.step)

    def run(self, graph: Graph, run: Run) -> None:
        """Set up one subproblem for each representative, and close them in rounds."""
        density = 2 * graph.m / max(graph.n * (graph.n - 1), 1)
        run.stats |= {"n": graph.n, "density": density, "rounds": 0}
        incumbents = Incumbents(graph, run, self._search().local_search)
        if (order := representatives_order(graph, run)) is None:
            return
        order = order[::-1]
        bits = bitsets.bit_graph(graph, order)
        if (roots := subproblems(bits, order, run)) is None:
            return
        tree = Tree(bits, order, run, incumbents.keep_up)
        with tree.workers():
            self._lower_multiplier(Queue(roots), tree, run)

    def _lower_multiplier(self, queue: Queue, tree: Tree, run: Run) -> None:
        """Lower the multiplier until it meets the incumbent."""
        multiplier = Multiplier(len(queue) / 2 if self.step is None else self.step)
        run.report(queue.bound())
        while queue and not run.stopped:
            level = multiplier.next(queue, run.threshold)
            run.stats["rounds"] += 1
            run.report(
                round=run.stats["rounds"], multiplier=Level(level), open_subproblems=len(queue)
            )
            nodes = queue.pop_reaching(level)
            queue.put_back(tree.advance(nodes, level, bound_elsewhere=queue.bound()))
            queue.discard_up_to(run.threshold)

    def _search(self) -> CliqueCover:
        subsolver = as_method(self.subsolver)
        if not isinstance(subsolver, CliqueCover):
            raise InputError(f'The subsolver must be "clique-cover", not "{subsolver.name}".')
        return subsolver
