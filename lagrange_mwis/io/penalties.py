"""Objectives that penalise pairs, where those are exactly an independent set problem.

Choosing v earns w(v), and choosing both u and v costs p(u, v). If each p is at least the lesser of
its two w, then dropping the lighter end of a penalised pair never loses. So a heaviest independent
set of the penalised pairs is an optimum, and has the optimum's value.
"""

from collections.abc import Hashable, Iterable, Mapping

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.weight_text import Weight

Term = tuple[Hashable, Hashable, Weight]  # two variables, and what it costs to choose both


def without_penalties(
    gains: Mapping[Hashable, Weight],
    terms: Iterable[Term],
    hard: Iterable[tuple[Hashable, Hashable]] = (),
) -> tuple[dict[Hashable, Weight], list[tuple[Hashable, Hashable]]]:
    """Return the weights and the further conflicts. The `hard` pairs conflict anyway."""
    weights, penalties = dict(gains), dict[tuple[Hashable, Hashable], Weight]()
    for u, v, cost in terms:
        weights.setdefault(u, 0)
        weights.setdefault(v, 0)
        if u == v:  # A binary variable is its own square.
            weights[u] -= cost
        else:
            pair = (v, u) if (v, u) in penalties else (u, v)
            penalties[pair] = penalties.get(pair, 0) + cost
    for u, v in hard if penalties else ():
        penalties.pop((u, v), None)
        penalties.pop((v, u), None)
    for (u, v), cost in penalties.items():
        if cost < 0:
            raise refusal(f"it rewards choosing both {u!r} and {v!r}")
        if 0 < cost < (least := min(weights[u], weights[v])):
            raise refusal(
                f"the penalty {float(cost):g} on {u!r} and {v!r} is less than the {float(least):g} "
                "that the lighter earns, so an optimum may hold both"
            )
    return weights, [pair for pair, cost in penalties.items() if cost]


def refusal(cause: str) -> InputError:
    """Build the error for a model of another problem."""
    return InputError(f"this is no independent set problem: {cause}")
