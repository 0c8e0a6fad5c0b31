"""Dantzig-Wolfe branch-and-price, as a method."""

from dataclasses import dataclass

from lagrange_mwis.constraints.knapsack import Knapsack
from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.decomposition.dantzig_wolfe.partition import (
    Partition,
    check_partition,
    find_parts,
)
from lagrange_mwis.decomposition.dantzig_wolfe.tree import PriceTree
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.incumbents import LocalSearcher, graph_size
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.method import Method, as_method
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps, complete


@dataclass(frozen=True)
class BranchAndPrice(Options, Method):
    """Branch-and-price on a partition of the vertices.

    The master mixes independent sets of each part, under rows for the edges between parts. Each
    node generates columns by solving the parts exactly. Every bound is a Lagrangian bound with
    safe rounding, so the answer is exact whatever the solvers' tolerances.

    Reference: J. S. Warren, Independent set problems and odd-hole-preserving graph reductions
    (2007), chapter II.

    Parameters
    ----------
    partition
        "metis", "chordal", a list of sets that holds each vertex once, or "auto". That tries
        communities and METIS at several sizes, and keeps the parts of the lowest estimated bound.
    parts
        How many parts METIS makes. By default the fewest that are quick to price, and at least two.
    pricer
        Any exact method. "auto" takes Frank's algorithm for a chordal part, and else the search.
    linking
        The first linking rows: a "clique" cover of the edges between parts, or each "edge".
    warm_start
        Solve each master from the last basis.
    stabilisation
        How far to move the duals towards the best so far before pricing, from 0 to below 1.
    heuristic_pricing
        Price exactly only when greedy sets give no column. By default, only for a slow pricer.
    columns_per_round
        The most columns that a part adds in one round.
    early_stopping
        Leave a node once the Lagrangian bound prunes it, or the master's value shows that it won't.
    separate_cliques
        Add violated cliques as linking rows.
    column_pool
        Move idle columns out of the master, and back when they would improve it.
    probing
        Price each free vertex as if it were chosen, and drop it if that bound prunes. This needs
        the pricer "auto", "chordal" or the tuned search, and is skipped for any other.
    branching
        As for `BranchAndCut`. The point is the master's.
    cuts
        More separators for the master at every node, as for `Model.relax`.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> method = lm.BranchAndPrice(parts=3)
    >>> result = lm.solve(lm.generators.johnson(8, 4, 4), problem="clique", method=method)
    >>> result.weight, result.stats["parts"]
    (14, 3)
    """

    abilities = ("pause", "constraints")

    def check(self, graph: Graph) -> None:
        """Refuse a partition that misses or repeats a vertex."""
        check_partition(graph, self)
        as_method(self.pricer).check(graph)

    def run(self, graph: Graph, run: Run) -> None:
        """Partition the graph, and search from a set that a short local search finds."""
        if sides := run.constraints:
            partition = Partition(graph, find_parts(graph, self, run))
            complete(self._search(partition, sides.knapsacks, run))
        else:
            complete(self.run_in_steps(graph, run))

    def run_in_steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Do the same in stages."""
        partition = Partition(graph, find_parts(graph, self, run))
        LocalSearcher(graph, run).search_until(graph_size(graph) + min(1000 * graph.n**2, 10**8))
        yield from self._search(partition, [], run)
        if not run.proved:  # It may have stopped before its first bound.
            run.report(int(clique_charges(graph).sum()))

    def _search(self, partition: Partition, sides: list[Knapsack], run: Run) -> Steps[None]:
        linking = partition.linking_rows(self.linking, run)
        if not run.stopped:
            yield from PriceTree(partition, linking, self, run, sides).search(run)
