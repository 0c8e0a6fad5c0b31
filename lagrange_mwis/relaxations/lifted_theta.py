"""Lovász's bound under cuts A x <= b, by the alternating direction method of multipliers.

A set x gives the matrix (1, x)(1, x)ᵀ. It is semidefinite, is 0 on the edges, and has x both in its
first row and on its diagonal (Lovász and Schrijver, 1991). So cuts are linear here, as they are not
in the program of `theta.py`, which converges faster without them.

For any semidefinite S and any μ >= 0, a set weighs at most w x + (1, x)ᵀS(1, x) + μ(b − A x).
Keeping only the positive coefficients of that polynomial gives a bound, after any iteration.
"""

import math

import numpy as np
from scipy.linalg import cho_factor, cho_solve, eigh

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.parallel.blas import blas_threads
from lagrange_mwis.relaxations.theta import MOST_ITERATIONS, edge_flags, iteration_work
from lagrange_mwis.runs.steps import Steps

_ROUND = 10  # iterations between two bounds, and between two changes of the penalty
_OVERSHOOT = 1.6
_BALANCE, _CHANGE = 2.0, 1.3  # the ratio of the residuals that changes the penalty, and by how much


class LiftedProgram:
    """One copy of the matrix is semidefinite and the other has its pattern. Cuts have two too."""

    def __init__(self, graph: Graph, schrijver: bool, n_jobs: int, moments: AnyArray) -> None:
        self._schrijver, self._n_jobs, self._unit = schrijver, n_jobs, float(graph.weights.max())
        self._costs, self._is_edge = graph.weights / self._unit, edge_flags(graph)
        self._rows, self._upper = np.empty((0, graph.n)), np.empty(0)
        point = moments.diagonal()[None]
        self._patterned = self._semidefinite = np.block([[1, point], [point.T, moments]])
        self._pull, self._row_pull = np.zeros_like(self._patterned), np.empty(0)
        self._penalty, self.bound, self.error, self.iterations = 1.0, math.inf, math.inf, 0

    def moments(self) -> AnyArray:
        """Return the matrix on the vertices, whose diagonal is the point."""
        return self._semidefinite[1:, 1:]

    def add_cuts(self, rows: AnyArray, upper: AnyArray) -> None:
        """Append dense rows, each scaled by a power of two to a length of about 1."""
        scales = np.ldexp(0.5, np.frexp(np.linalg.norm(rows, axis=1))[1])
        self._rows = np.vstack((self._rows, rows / scales[:, None]))
        self._upper = np.append(self._upper, upper / scales)
        self._row_pull, self.error = np.pad(self._row_pull, (0, len(upper))), math.inf
        self._factor = cho_factor(3 * np.eye(len(self._costs)) + self._rows.T @ self._rows)

    def steps(self, gap: float) -> Steps[None]:
        """Iterate until the bound seems to be within this share of the program's optimum."""
        while self.error > gap and self.iterations < MOST_ITERATIONS:
            self.iterations += 1
            with blas_threads(self._n_jobs):
                self._iterate(ends_round=self.iterations % _ROUND == 0)
            yield 2 * iteration_work(len(self._costs))

    def _iterate(self, ends_round: bool) -> None:
        old, rows = self._patterned, self._rows
        values, vectors = eigh(target := old - self._pull, driver="evd", check_finite=False)
        negative = vectors[:, values < 0] * np.sqrt(-values[values < 0])
        self._semidefinite = target + negative @ negative.T
        loads = rows @ old[0, 1:]
        excess = (loads - self._row_pull - self._upper).clip(min=0)

        pulled = old + _OVERSHOOT * (self._semidefinite - old) + self._pull
        row_pulled = loads - _OVERSHOOT * (self._row_pull + excess) + self._row_pull
        wanted = self._costs / self._penalty + 2 * pulled[0, 1:] + pulled.diagonal()[1:]
        point = cho_solve(self._factor, wanted + row_pulled @ rows, check_finite=False)
        inner = pulled[1:, 1:].clip(min=0 if self._schrijver else -math.inf) * ~self._is_edge
        np.fill_diagonal(inner, point)
        self._patterned = np.block([[1, point[None]], [point[:, None], inner]])
        self._pull, self._row_pull = pulled - self._patterned, row_pulled - rows @ point
        if ends_round:
            self._certify(negative * math.sqrt(self._penalty), excess * self._penalty)
            self._measure(old, point)

    def _certify(self, factor: AnyArray, multipliers: AnyArray) -> None:
        dual = factor @ factor.T
        terms = dual[1:, 1:] * ~self._is_edge
        linear = self._costs + 2 * dual[0, 1:] + terms.diagonal() - multipliers @ self._rows
        np.fill_diagonal(terms, linear)
        # Each sum has fewer roundings than there are vertices and cuts. This allows for far more.
        size = (np.abs(factor).sum(axis=0) ** 2).sum() + self._costs.sum()
        size += multipliers @ (np.abs(self._rows).sum(axis=1) + np.abs(self._upper))
        margin = 2.0**-50 * (len(dual) + len(multipliers) + 64) * size
        value = dual[0, 0] + multipliers @ self._upper + terms.clip(min=0).sum() + margin
        self.bound = min(self.bound, self._unit * float(value))

    def _measure(self, old: AnyArray, point: AnyArray) -> None:
        """Judge the error, and move the penalty so that the two residuals stay alike."""
        norm, new = np.linalg.norm, self._patterned
        violation = float((self._rows @ point - self._upper).max(initial=0))
        apart = max(float(norm(self._semidefinite - new) / norm(new)), violation)
        self.error = max(abs(self._unit * float(self._costs @ point) / self.bound - 1), apart)
        moved = float(norm(new - old) / (norm(self._pull) + norm(self._row_pull) or 1))
        if max(apart, moved) > _BALANCE * min(apart, moved):
            change = _CHANGE if apart > moved else 1 / _CHANGE
            self._penalty *= change
            self._pull, self._row_pull = self._pull / change, self._row_pull / change
