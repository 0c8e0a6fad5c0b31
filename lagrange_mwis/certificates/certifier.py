"""The kinds of reasoning that a method can have written into its run's proof."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

from lagrange_mwis.certificates.covers import prove_bipartite, prove_chordal
from lagrange_mwis.certificates.plan import prove_by_structure, race_searches
from lagrange_mwis.certificates.proof import Part, Proof
from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import complete
from lagrange_mwis.structure.bit_matrix import require_bit_matrix


class ProofWriter:
    """The `Certifier` of one run."""

    def __init__(self, proof: Proof, graph: Graph, run: Run) -> None:
        self._proof, self._graph, self._run = proof, graph, run
        self.has_begun = False

    def by_structure(self) -> None:
        """Prove each component in the way that suits it."""
        self._begin()
        prove_by_structure(self._proof, self._graph, self._run)

    def by_search(self) -> None:
        """Prove the graph by the tuned search."""
        require_bit_matrix(self._graph)
        self._run.stats["parts"] = []
        with self._whole() as part:
            complete(race_searches(part, self._run))

    def by_cuts(self, cuts: Iterable[Any], branching: Any = None) -> None:
        """Prove it by branch-and-cut. Its modules load SciPy and HiGHS."""
        from lagrange_mwis.certificates.cut_tree import ProvingTree
        from lagrange_mwis.linear.separation import as_separators, require_derivable

        require_derivable(separators := as_separators(cuts))
        with self._whole() as part:
            tree = ProvingTree(part.begin(), separators, branching=branching)
            self._run.stats["cuts"] = tree.cut_counts
            with tree.concluding(part, self._run):
                tree.advance(self._run, -TOTAL_LIMIT)

    def by_elimination(self) -> None:
        """Prove a chordal graph."""
        order = recognise(self._graph).perfect_order()
        with self._whole() as part:
            part.keep(prove_chordal(part.begin(), order, self._run), self._run)

    def by_flow(self) -> None:
        """Prove a bipartite graph."""
        left = two_colour(self._graph).proper()
        with self._whole() as part:
            part.keep(prove_bipartite(part.begin(), left, self._run), self._run)

    def _whole(self) -> AbstractContextManager[Part]:
        self._begin()
        return self._proof.whole(self._graph, self._run)

    def _begin(self) -> None:
        if self.has_begun:
            raise InputError("A method may call its run's certifier only once.")
        self.has_begun = True
