"""A pricer of one's own, for branch-and-price.

Pricing is a maximum weight independent set problem on one part, so a pricer is any exact method.
This one uses the recurrence

    α(G) = max(α(G − v), w_v + α(G − N[v])),

and remembers each subgraph's answer. It gets positive integer weights, scaled from the duals.
"""

from dataclasses import dataclass
from functools import cache

import lagrange_mwis as lm


@dataclass(frozen=True)
class Recurrence(lm.Method):
    """Take a vertex or leave it."""

    def run(self, graph: lm.Graph, run: lm.Run) -> None:
        """Offer a heaviest set, and report that nothing is heavier."""
        weights = graph.weights.tolist()
        closed = [{v} for v in range(graph.n)]
        for u, v in graph.edges().tolist():
            closed[u].add(v)
            closed[v].add(u)

        @cache
        def heaviest(free: frozenset[int]) -> tuple[int, tuple[int, ...]]:
            if not free:
                return 0, ()
            v = min(free)
            weight, others = heaviest(free - closed[v])
            return max(heaviest(free - {v}), (weights[v] + weight, (v, *others)))

        weight, vertices = heaviest(frozenset(range(graph.n)))
        run.offer(vertices)
        run.conclude(weight)


graph = lm.generators.gnp(40, 0.3, max_weight=20, seed=1)
result = lm.solve(graph, method=lm.BranchAndPrice(parts=3, pricer=Recurrence()))
print(f"{result.status}: {result.weight}, after {result.stats['pricing_rounds']} rounds of pricing")
