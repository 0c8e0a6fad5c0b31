"""A `Graph` in the plain terms of the checker."""

from collections.abc import Hashable, Iterable
from fractions import Fraction

import numpy as np

from lagrange_mwis.certificates.checker import Instance
from lagrange_mwis.graphs.graph import Graph, vertices_labelled


def instance_of(
    graph: Graph, problem: str, include: Iterable[Hashable] = (), exclude: Iterable[Hashable] = ()
) -> Instance:
    """State what a certificate for these arguments of `solve` must be about."""
    numerators, denominator = graph.exact_weights.numerators, graph.exact_weights.denominator
    weights = [Fraction(numerator, denominator) for numerator in numerators.tolist()]
    fixed = (
        set(np.flatnonzero(vertices_labelled(graph, labels, argument)).tolist())
        for labels, argument in ((include, "include"), (exclude, "exclude"))
    )
    return Instance(problem, graph.labels, weights, graph.edges().tolist(), *fixed)
