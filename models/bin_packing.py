"""Bin packing with conflicts by branch-and-price, with the branching of Ryan and Foster.

A bin holds an independent set S of the conflict graph whose sizes fit its capacity:

    minimise    Σ_S λ_S
    subject to  Σ_{S ∋ v} λ_S = 1   for each item v   (dual π)
                λ_S ∈ {0, 1}

A set improves the relaxation if π(S) > 1, which `lm.Pricer` decides under the knapsack row. In a
fractional solution some two items share a bin only in part. One branch keeps them together, and the
other apart. One master serves the whole tree: a node removes the columns that it does not allow.
"""

import math
from collections import Counter
from itertools import combinations

import numpy as np

import lagrange_mwis as lm

EPSILON = 1e-6


def first_fit(graph: lm.Graph, sizes: dict, capacity: float, bins=()) -> list[frozenset]:
    """Put each item that these bins lack into the first that takes it, the largest item first."""
    bins, number = list(bins), {v: i for i, v in enumerate(graph.labels)}
    for v in sorted(sizes.keys() - set().union(*bins), key=lambda v: (-sizes[v], number[v])):
        rivals = {graph.labels[u] for u in graph.neighbours(np.array([number[v]])).tolist()}
        for k, held in enumerate([*bins, frozenset()]):
            if rivals.isdisjoint(held) and sum(map(sizes.get, held), sizes[v]) <= capacity:
                bins[k : k + 1] = [held | {v}]
                break
        else:
            raise ValueError(f"The item {v!r} is larger than a bin.")
    return bins


def branching_pair(mixture: lm.MasterSolution) -> tuple:
    """Take the two items that come closest to sharing a bin, without doing so wholly."""
    shared = Counter()
    for column, amount in mixture.columns.items():
        shared.update(dict.fromkeys(combinations(sorted(column, key=str), 2), amount))
    return max((pair for pair in shared if shared[pair] < 1 - EPSILON), key=shared.get)


def pack(graph: lm.Graph, sizes: dict, capacity: float) -> list[frozenset]:
    """Return the items of each bin, for the fewest bins."""
    pricer = lm.Pricer(graph, constraints=[lm.Constraint(sizes, upper=capacity)])
    master, best = lm.Master(graph, "partitioning"), first_fit(graph, sizes, capacity)

    def price(duals):
        return pricer.columns(duals, above=1 + EPSILON, together=together, apart=apart)

    def is_settled(value, lower):  # More columns could not change what is done with the node.
        return min(value - EPSILON, len(best)) <= max(math.ceil(lower), bound)

    nodes = [(0, [], [], set(best))]  # a bound, the pairs together and apart, and allowed columns
    while nodes:
        bound, together, apart, columns = nodes.pop()
        if bound >= len(best):
            continue
        master.remove(master.columns.keys() - columns)
        for column in columns - master.columns.keys():
            master.add(column)
        mixture = master.generate(price, exact=True, stop=is_settled)
        bound = max(bound, math.ceil(mixture.bound))
        likely = [column for column, amount in mixture.columns.items() if amount > 0.5 + EPSILON]
        best = min(best, first_fit(graph, sizes, capacity, likely), key=len)
        if bound < len(best):
            u, v = pair = branching_pair(mixture)
            parted = {column for column in master.columns if not (u in column and v in column)}
            joined = {column for column in master.columns if (u in column) == (v in column)}
            nodes.append((bound, together, [*apart, pair], parted))
            nodes.append((bound, [*together, pair], apart, joined))
    return best


conflicts = lm.generators.gnp(60, 0.3)
item_sizes = dict(enumerate(np.random.default_rng(0).integers(20, 101, 60).tolist()))
packing = pack(conflicts, item_sizes, 150)
print(f"{len(packing)} bins; first fit needs {len(first_fit(conflicts, item_sizes, 150))}.")
