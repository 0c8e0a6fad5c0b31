"""The steps of a proof about one part of the graph."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lagrange_mwis.certificates.cliques import derive_cliques, new_known_cliques
from lagrange_mwis.certificates.formulation import Formulation, listed
from lagrange_mwis.certificates.lines import AT_LEAST, AT_MOST, KEPT, new_lines, new_spelling, spell
from lagrange_mwis.certificates.spool import Spool
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.packing import Cliques
from lagrange_mwis.kernels.arrays import AnyArray, Int32Array, Int64Array

_RESERVE = 64  # numbers for each vertex; no node of a search drafts more at once
_WORK_PER_BYTE = 5


class Derivation:
    """Steps that follow the rows so far. If several compete, only one of them joins the proof.

    They speak of the part's own vertices, and `variables` has the caller's vertex for each.
    """

    def __init__(
        self,
        formulation: Formulation,
        graph: Graph,
        variables: Int64Array,
        first_row: int,
        spool: Spool,
    ) -> None:
        self.graph, self.variables, self.spool = graph, variables, spool
        self._formulation, self.known = formulation, new_known_cliques(graph.n)
        self.lines = new_lines(variables, formulation.edges, first_row, _RESERVE * (graph.n + 1))
        self._state, self._spelling = self.lines.state[0], new_spelling(len(self.lines.numbers))

    @property
    def next_row(self) -> int:
        """The number that the next step gets."""
        return int(self._state["next_row"])

    @cached_property
    def objective(self) -> dict[int, int]:
        """The left side that is the weight of a set within the part."""
        return dict(enumerate(self.graph.weights.tolist()))

    def flush(self) -> int:
        """Write what the kernels have drafted, and return the work that went into that."""
        drafts, is_cover = self.lines.numbers[: self._state["size"]], self._formulation.is_cover
        size = spell(drafts, self.next_row, self.variables, is_cover, self._spelling)
        self.spool.write(self._spelling.text[:size].data)
        self._state["size"] = 0
        return _WORK_PER_BYTE * size

    def clique_rows(self, starts: AnyArray, members: AnyArray) -> Int64Array:
        """Return the row of each of these cliques, and derive those that have none yet."""
        cliques = Cliques(starts.astype(np.int64), members.astype(np.int32))
        rows, done = np.empty(len(starts) - 1, np.int64), 0
        while done < len(rows):
            done = derive_cliques(self.lines, self.known, cliques, rows, done)
            self.flush()
        return rows

    def edge_rows(self, tails: AnyArray, heads: Int32Array | Int64Array) -> Int64Array:
        """Return the row of each of these edges."""
        ends = np.column_stack((tails, heads)).ravel()
        return self.clique_rows(np.arange(0, len(ends) + 1, 2), ends)

    def split(self, left: Mapping[int, int], right: int) -> int:
        """Assume left <= right, and in the next row left >= right + 1. Returns the first row."""
        row = self.write(self.inequality(right, left), "asm")
        self.write(self.inequality(right + 1, left, AT_LEAST), "asm")
        return row

    def unsplit(self, bound: int, split: int, below: int, above: int) -> int:
        """Bound the objective, by a row for each side of a split."""
        reason = f"uns {below} {split} {above} {split + 1}"
        return self.write(self.inequality(bound, self.objective), reason)

    def round(self, inequality: str, multipliers: Mapping[int, int], denominator: int) -> int:
        """Derive an inequality by rounding a sum of rows."""
        return self.write(inequality, f"rnd {listed(multipliers, denominator)}")

    def inequality(self, right: int, left: Mapping[int, int], sense: int = AT_MOST) -> str:
        """Spell an inequality on the part's vertices."""
        variables = self.variables[list(left)].tolist()
        by_variable = dict(zip(variables, left.values(), strict=True))
        return self._formulation.inequality(sense, right, by_variable)

    def write(self, inequality: str, reason: str) -> int:
        """Add one step, and return its row."""
        self.spool.write(f"{self.next_row} {inequality} {{ {reason} }} {KEPT}\n".encode())
        self._state["next_row"] += 1
        return self.next_row - 1


class Lemma(NamedTuple):
    """A proof that no independent set within a part weighs more than a bound."""

    bound: int
    row: int  # that says so, without any assumption
    derivation: Derivation
    reasoning: str  # its name in `stats`
