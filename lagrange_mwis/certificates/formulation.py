"""The head of a certificate: the caller's own edge formulation, the solution and the claim."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

import numpy as np

from lagrange_mwis.certificates.checker import variable_names
from lagrange_mwis.certificates.lines import (
    AT_LEAST,
    AT_MOST,
    COEFFICIENTS,
    FIELDS,
    GIVEN,
    REASON,
    RIGHT,
    SENSE,
    EdgeRows,
    new_spelling,
    spell,
)
from lagrange_mwis.graphs.problems import GOALS, Problem
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array

_ROWS_AT_ONCE = 2**15


class Formulation:
    """A binary variable for each of the caller's vertices, and a row for each pair in conflict.

    Rows 2v and 2v + 1 are the bounds of variable v, which fix it if it is included or excluded.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, source = problem, problem.source
        self.is_cover = problem.kind == "vertex-cover"
        self.conflicts = graph = source.complement() if problem.kind == "clique" else source
        self._pairs = graph.edges()
        self.size = 2 * graph.n + graph.m or 1  # VIPR's checker needs at least one constraint.
        # The arcs that lead up from a vertex are the last of its list.
        ends = 2 * graph.n + np.bincount(self._pairs[:, 0], minlength=graph.n).cumsum()
        self.edges = EdgeRows(graph.indptr, graph.indices, ends - graph.indptr[1:])

    def inequality(self, sense: int, right: int, left: Mapping[int, int]) -> str:
        """Spell an inequality of the independent set problem in the caller's variables."""
        if self.is_cover:
            sense, right = -sense, sum(left.values()) - right
        return f"{'L' if sense == AT_MOST else 'G'} {right} {listed(left)}"

    def objective_within(self, bound: Fraction) -> str:
        """Spell that no solution is better than a bound in the caller's weights."""
        return f"{'G' if self.is_cover else 'L'} {bound} OBJ"

    def head(
        self, solution: BoolArray, bound: Fraction, steps: int
    ) -> Iterator[bytes | memoryview]:
        """Spell all that comes before the first step."""
        source, n = self.problem.source, self.problem.source.n
        numerators, denominator = source.exact_weights.numerators, source.exact_weights.denominator
        objective = {v: weight for v, weight in enumerate(numerators.tolist()) if weight}
        yield _text(
            f"% The {GOALS[self.problem.kind]} problem on a graph of {n} vertices",
            "VER 1.0",
            f"VAR {n}",
            *variable_names(source.labels),
            f"INT {n}",
            " ".join(map(str, range(n))),
            f"OBJ {'min' if self.is_cover else 'max'}",
            listed(objective, denominator),
            f"CON {self.size} {2 * n}",
        )
        yield from self._constraints()
        ends: list[Fraction | str] = [*sorted((source.exact_weights[solution].total(), bound))]
        if not objective:  # VIPR's checker asserts that no claim is as empty as 0 <= 0.
            ends[not self.is_cover] = "-inf" if self.is_cover else "inf"
        yield _text(
            f"RTP range {ends[0]} {ends[1]}",
            "SOL 1",
            f"best {listed(dict.fromkeys(np.flatnonzero(solution).tolist(), 1))}",
            f"DER {steps}",
        )

    def _constraints(self) -> Iterator[bytes | memoryview]:
        problem, n = self.problem, self.problem.source.n
        if not n:
            yield _text(f"0 {self.inequality(AT_MOST, 0, {})}")
        sides = np.column_stack((problem.forced, ~problem.banned)).ravel()
        vertices = np.arange(n).repeat(2)[:, None]
        yield from self._spelled(0, np.tile([AT_LEAST, AT_MOST], n), sides, vertices)
        ones = np.broadcast_to(1, len(self._pairs))
        yield from self._spelled(2 * n, AT_MOST * ones, ones, self._pairs)

    def _spelled(
        self, first_row: int, senses: AnyArray, sides: AnyArray, vertices: Int64Array
    ) -> Iterator[memoryview]:
        """Spell constraints on sums of equally many vertices."""
        variables, width = np.arange(self.conflicts.n), vertices.shape[1]
        for start in range(0, len(vertices), _ROWS_AT_ONCE):
            some = slice(start, start + _ROWS_AT_ONCE)
            drafts = np.zeros((len(vertices[some]), FIELDS + 2 * width), np.int64)
            drafts[:, REASON], drafts[:, SENSE], drafts[:, RIGHT] = GIVEN, senses[some], sides[some]
            drafts[:, COEFFICIENTS], drafts[:, FIELDS + 1 :: 2] = width, 1
            drafts[:, FIELDS::2] = vertices[some]
            next_row, spelling = first_row + start + len(drafts), new_spelling(drafts.size)
            size = spell(drafts.ravel(), next_row, variables, self.is_cover, spelling)
            yield spelling.text[:size].data


def listed(numerators: Mapping[int, int], denominator: int = 1) -> str:
    """Spell how many indices there are, and each with its number in lowest terms."""
    pairs = (
        f"{index} {Fraction(value, denominator) if value % denominator else value // denominator}"
        for index, value in numerators.items()
    )
    return " ".join([str(len(numerators)), *pairs])


def _text(*lines: str) -> bytes:
    return "\n".join([*lines, ""]).encode()
