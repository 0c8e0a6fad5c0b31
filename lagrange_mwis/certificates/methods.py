"""The methods that can write a certificate, each in the form in which it does."""

from collections.abc import Callable
from typing import Any

from lagrange_mwis.certificates.covers import prove_bipartite, prove_chordal
from lagrange_mwis.certificates.plan import prove_by_structure, race_searches
from lagrange_mwis.certificates.proof import Proof
from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.classes.chordal.recognition import recognise
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.graphs.weights import TOTAL_LIMIT
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.registry import listed_name
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import complete
from lagrange_mwis.structure.bit_matrix import require_bit_matrix

Prover = Callable[[Proof, Graph, Run], None]


def prover_for(method: Method) -> Prover:
    """Return the certifying form of a method, or refuse it."""
    if (name := listed_name(type(method)) or "") not in _PROVERS:
        raise InputError(
            f"The method {method.name} cannot write a certificate. These can: "
            f"{', '.join(_PROVERS)}."
        )
    return _PROVERS[name](method)


def _require_option(method: Method, option: str, *allowed: object) -> None:
    if (value := getattr(method, option)) not in allowed:
        raise InputError(
            f"The method {method.name} cannot write a certificate with {option}={value!r}. Leave "
            "that option at its default."
        )


def _clique_cover(method: Any) -> Prover:
    _require_option(method, "rule", "tuned")
    _require_option(method, "local_search", None, True)

    def prove(proof: Proof, graph: Graph, run: Run) -> None:
        require_bit_matrix(graph)
        run.stats["parts"] = []
        with proof.whole(graph, run) as part:
            complete(race_searches(part, run))

    return prove


def _branch_and_cut(method: Any) -> Prover:
    from lagrange_mwis.certificates.cut_tree import ProvingTree
    from lagrange_mwis.linear.cuts import clique, odd_cycle
    from lagrange_mwis.linear.separation import name_of

    if others := [name_of(family) for family in method.cuts if family not in (clique, odd_cycle)]:
        raise InputError(
            f"The method {method.name} cannot write a certificate with the cuts {others[0]!r}. It "
            'can derive "clique" and "odd-cycle".'
        )

    def prove(proof: Proof, graph: Graph, run: Run) -> None:
        with proof.whole(graph, run) as part:
            tree = ProvingTree(part.begin(), method.cuts, branching=method.branching)
            run.stats["cuts"] = tree.cut_counts
            with tree.concluding(part, run):
                tree.advance(run, -TOTAL_LIMIT)

    return prove


def _chordal(proof: Proof, graph: Graph, run: Run) -> None:
    order = recognise(graph).perfect_order()
    with proof.whole(graph, run) as part:
        part.keep(prove_chordal(part.begin(), order, run), run)


def _bipartite(method: Any) -> Prover:
    _require_option(method, "algorithm", "flow")

    def prove(proof: Proof, graph: Graph, run: Run) -> None:
        left = two_colour(graph).proper()
        with proof.whole(graph, run) as part:
            part.keep(prove_bipartite(part.begin(), left, run), run)

    return prove


_PROVERS: dict[str, Callable[[Any], Prover]] = {
    "auto": lambda method: prove_by_structure,
    "clique-cover": _clique_cover,
    "branch-and-cut": _branch_and_cut,
    "chordal": lambda method: _chordal,
    "bipartite": _bipartite,
}
