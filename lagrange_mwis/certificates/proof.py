"""A proof as it grows: a lemma for each part of the graph, and at the end their sum."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from lagrange_mwis.certificates.covers import prove_by_partition
from lagrange_mwis.certificates.derivation import Derivation, Lemma
from lagrange_mwis.certificates.duals import Fixed, cancelling
from lagrange_mwis.certificates.formulation import Formulation, listed
from lagrange_mwis.certificates.spool import Spool, encoded
from lagrange_mwis.driver.interrupts import uninterrupted
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.graphs.problems import Problem
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.relaxations.clique_partition import clique_charges
from lagrange_mwis.runs.run import Run
from lagrange_mwis.storage import replacing


class Part:
    """Some components of the graph, and the best lemma about them so far."""

    def __init__(self, graph: Graph, bound: int, begin: Callable[[], Derivation]) -> None:
        self.graph, self.begin = graph, begin  # It starts another attempt at a lemma.
        self._bound = bound
        self.lemma: Lemma | None = None

    def keep(self, lemma: Lemma | None, run: Run) -> None:
        """Report a lemma's bound and discard the one so far, unless that was better."""
        if lemma and lemma.bound <= self._bound:
            worse, self.lemma, self._bound = self.lemma, lemma, lemma.bound
            if worse:
                worse.derivation.spool.close()
            run.conclude(lemma.bound)


class Proof:
    """The steps so far. Parts come one after another, as each goes on from the last one's rows."""

    def __init__(self, problem: Problem, path: Path) -> None:
        self._problem, self._path, self._formulation = problem, path, Formulation(problem)
        self._spool, self._next_row = Spool(path), self._formulation.size
        self._rows: list[int] = []  # of the lemmas
        self._is_open = np.ones(len(problem.free), np.bool_)  # whether no lemma covers the vertex
        self._reasoning: set[str] = set()
        self.bound = 0  # the sum of the lemmas, in the methods' units

    def close(self) -> None:
        """Discard the steps."""
        self._spool.close()

    def whole(self, graph: Graph, run: Run) -> AbstractContextManager[Part]:
        """Take the graph of all free vertices as one part."""
        return self.part(graph, np.arange(graph.n), run)

    @contextmanager
    def part(self, graph: Graph, vertices: Int64Array, run: Run) -> Iterator[Part]:
        """Let the block improve on a partition of these free vertices, and then add its lemma."""
        run.report(int(clique_charges(graph).sum()))
        with ExitStack() as spools:

            def begin() -> Derivation:
                spool = spools.enter_context(closing(Spool(self._path)))
                return self._begin(graph, self._problem.free[vertices], spool)

            part = Part(graph, run.bound, begin)
            try:
                yield part
            finally:
                if part.lemma:
                    with uninterrupted():
                        self._spool.extend(part.lemma.derivation.spool)
                        self._add(part.lemma, vertices)

    def complete(self) -> None:
        """Bound by a partition into cliques all the vertices that have no lemma."""
        problem = self._problem
        if len(vertices := np.flatnonzero(self._is_open)):
            rest = self._begin(
                induced(problem.graph, vertices), problem.free[vertices], self._spool
            )
            self._add(prove_by_partition(rest), vertices)

    def _begin(self, graph: Graph, variables: Int64Array, spool: Spool) -> Derivation:
        return Derivation(self._formulation, graph, variables, self._next_row, spool)

    def _add(self, lemma: Lemma, vertices: Int64Array) -> None:
        self._next_row, self._is_open[vertices] = lemma.derivation.next_row, False
        self._rows.append(lemma.row)
        self._reasoning.add(lemma.reasoning)
        self.bound += lemma.bound

    def save(self, solution: BoolArray, bound: Fraction) -> dict[str, Any]:
        """Write the certificate of a complete proof, and return the facts for `stats`."""
        steps = self._sum_up(bound) + 1 - self._formulation.size
        with replacing(self._path) as file:
            for text in self._formulation.head(solution, bound, steps):
                file.write(encoded(self._path, text))
            self._spool.pour(file)
        reasoning = sorted(self._reasoning)
        if len(self._rows) > 1:
            reasoning.append("components")
        return {"reasoning": reasoning or ["variable-bounds"], "steps": steps}

    def _sum_up(self, bound: Fraction) -> int:
        """Add the lemmas, in the caller's weights, to what the other vertices can weigh."""
        problem, formulation = self._problem, self._formulation
        graph, weights = formulation.conflicts, problem.source.exact_weights
        whole = self._begin(graph, np.arange(graph.n), self._spool)
        others = weights.numerators.astype(object)
        others[problem.free] = 0
        chosen = {v: 2 * v for v in np.flatnonzero(problem.forced).tolist()}
        terms = cancelling(whole, others, Fixed(chosen))
        terms.update(dict.fromkeys(self._rows, int(problem.unit * weights.denominator)))
        reason = f"lin {listed(terms, weights.denominator)}"
        return whole.write(formulation.objective_within(bound), reason)
