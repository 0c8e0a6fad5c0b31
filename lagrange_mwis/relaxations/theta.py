"""Lovász's bound (1979) with weights, by the alternating direction method of multipliers.

Let C hold √(w(u) w(v)) for each pair of vertices. The bound is the largest ⟨C, X⟩ over the positive
semidefinite X of trace 1 that are 0 on the edges. Schrijver (1979) also asks for X ≥ 0.

One copy of X is kept semidefinite, another is kept 0 on the edges, and multipliers A pull them
together. For an independent set S, let x be √w on S and 0 elsewhere. Then xᵀAx ≤ 0, so w(S) is at
most the largest eigenvalue of C − A. That holds however far A is from its optimum.
"""

import math

import numpy as np
from scipy.linalg import eigh, eigvalsh

from lagrange_mwis.graphs.capacity import require_memory
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.parallel.blas import blas_threads
from lagrange_mwis.runs.steps import Steps

_ROUND = 5  # iterations between two bounds, and between two changes of the penalty
_EARLY = 40  # iterations; for so long, steps overshoot further
_AVERAGING = 0.35
_FIRST_BALANCE, _BALANCE_GROWTH = 0.1, 1.03  # A low penalty favours the bound at first.
_LEAST_PENALTY, _MOST_PENALTY = 0.01, 1e5
_SINGLE_ITERATIONS = 150  # Single precision is twice as fast, and enough for so many.
MOST_ITERATIONS = 5000


class ThetaProgram:
    """The semidefinite program of one graph, solved in steps. Weights are scaled to a sum of 1."""

    def __init__(self, graph: Graph, schrijver: bool, n_jobs: int = 1) -> None:
        n = graph.n
        require_memory(100 * n * n, f"Lovász's bound on {n:,} vertices")
        self._schrijver, self._n_jobs, self._total = schrijver, n_jobs, int(graph.weights.sum())
        self._roots = np.sqrt(graph.weights / self._total)
        self._is_edge = edge_flags(graph)

        # The start is about the optimum of a random graph of this density.
        density = (2 * graph.m + 1) / (n**2 + 1)
        self._balance = _FIRST_BALANCE
        self._penalty = self._balance * math.sqrt((1 - density) * n / density)
        self._objective: AnyArray = np.outer(self._roots, self._roots).astype(np.float32)
        self._multipliers = self._mean = self._objective * self._is_edge / density
        self._sparse = np.diag(self._objective.diagonal())  # the copy that is 0 on the edges
        self._semidefinite = self._sparse

        self.bound = math.nextafter(self._total, math.inf)  # on every set, and on the optimum
        self.estimate = 0.0  # of the program's optimum, from X; it may lie on either side
        self.error = math.inf  # how far the estimate may be off, as a share
        self.iterations = 0

    def steps(self, gap: float) -> Steps[None]:
        """Iterate until the bound seems to be within this share of the program's optimum."""
        work = iteration_work(len(self._roots))
        while self.error > gap and self.iterations < MOST_ITERATIONS:
            self.iterations += 1
            if self.iterations == _SINGLE_ITERATIONS:
                self._objective = np.outer(self._roots, self._roots)
            with blas_threads(self._n_jobs):
                self._iterate(ends_round := self.iterations % _ROUND == 0)
                if self.iterations == 1:
                    self._certify()
            yield work * (1 + ends_round + (self.iterations >= _SINGLE_ITERATIONS))

    def moments(self) -> AnyArray:
        """Rescale X so that it would be x xᵀ for a set x. Its diagonal is then the point.

        At the optimum, the two scales here are equal (Grötschel, Lovász and Schrijver, 1988).
        Before it, the first keeps a tiny row tiny, and the second keeps the diagonal within 1.
        """
        matrix = self._semidefinite.astype(np.float64)
        pulls = np.abs(matrix @ self._roots)
        value = float(self._roots @ matrix @ self._roots)
        by_angle = pulls / (matrix.diagonal() * math.sqrt(value)).clip(min=1e-150)
        scales = np.minimum(math.sqrt(value) / self._roots, by_angle)
        return np.asarray(matrix * np.outer(scales, scales))

    def _iterate(self, ends_round: bool) -> None:
        target = self._sparse + (self._objective - self._multipliers) / self._penalty
        values, vectors = eigh(target, driver="evd", overwrite_a=True, check_finite=False)
        values -= _simplex_level(values)
        factor = vectors[:, values > 0] * np.sqrt(values[values > 0])
        self._semidefinite = semidefinite = factor @ factor.T

        step = (1.9 if self.iterations < _EARLY else 1.5) * (semidefinite - self._sparse)
        pulled = self._sparse + step + self._multipliers / self._penalty
        self._sparse = pulled * ~self._is_edge
        if self._schrijver:
            self._sparse.clip(min=0, out=self._sparse)
        self._multipliers = self._penalty * (pulled - self._sparse)
        self._mean = (1 - _AVERAGING) * self._mean + _AVERAGING * self._multipliers
        if ends_round:
            self._certify()
            self._measure(semidefinite)
            ratio = float(np.linalg.norm(values.clip(max=0)) / np.linalg.norm(semidefinite))
            change = min(max(self._balance * ratio, 0.5), 2)
            self._penalty = min(max(self._penalty * change, _LEAST_PENALTY), _MOST_PENALTY)
            self._balance = min(self._balance * _BALANCE_GROWTH, 1)

    def _measure(self, semidefinite: AnyArray) -> None:
        self.estimate = self._total * float(np.vdot(self._objective, semidefinite))
        apart = np.linalg.norm(semidefinite - self._sparse) / np.linalg.norm(semidefinite)
        self.error = max(abs(self.estimate / self.bound - 1), float(apart))

    def _certify(self) -> None:
        """Bound by the multipliers' moving average, which swings less than they do."""
        allowed = np.where(self._is_edge, self._mean, self._mean.clip(max=0))
        matrix = np.outer(self._roots, self._roots) - allowed
        # LAPACK's error is a small multiple of 2**-53 times the spectral norm. This is far more.
        margin = 2.0**-50 * (len(matrix) + 8) * (float(np.linalg.norm(matrix)) + 1)
        largest = float(eigvalsh(matrix, driver="evd", overwrite_a=True)[-1])
        self.bound = min(self.bound, self._total * (largest + margin))


def edge_flags(graph: Graph) -> BoolArray:
    """Return the adjacency matrix."""
    flags = np.zeros((graph.n, graph.n), np.bool_)
    flags[np.arange(graph.n).repeat(graph.degrees()), graph.indices] = True
    return flags


def iteration_work(n: int) -> int:
    """Estimate the nanoseconds of one iteration on so many vertices."""
    return 100_000 + 50 * n**2 + n**3 // 12


def _simplex_level(values: AnyArray) -> float:
    """Return the level that these increasing values pass by 1 in all."""
    return float(((np.cumsum(values[::-1]) - 1) / np.arange(1, len(values) + 1)).max())
