"""The certifying form of `auto`: prove each component as its structure suggests."""

from collections.abc import Callable
from functools import partial

from lagrange_mwis.auto.contenders.local_search import LocalSearchContender
from lagrange_mwis.auto.part_sums import PartSums
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.auto.scheduler import race
from lagrange_mwis.auto.small import note_part
from lagrange_mwis.certificates.contenders import (
    ProvingBranchAndCut,
    ProvingFallingBound,
    ProvingSearch,
)
from lagrange_mwis.certificates.covers import prove_bipartite, prove_chordal
from lagrange_mwis.certificates.proof import Part, Proof
from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.classes.chordal.method import order_if_chordal
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.steps import Steps, complete
from lagrange_mwis.structure.components import component_numbers
from lagrange_mwis.structure.subgraphs import Subgraphs


def prove_by_structure(proof: Proof, graph: Graph, run: Run) -> None:
    """Prove the graph at once if it is bipartite or chordal, and else component by component."""
    run.stats["parts"] = []
    component = component_numbers(graph)
    with proof.whole(graph, run) as part:
        if _proved_outright(part, run):
            return
        if not component.any():
            complete(_race_all(part, run))
            return
    _prove_components(proof, graph, Subgraphs(graph, component), run)


def _prove_components(proof: Proof, graph: Graph, pieces: Subgraphs, run: Run) -> None:
    """Take the smallest first. One that its partition into cliques closes needs no lemma."""

    def prove(vertices: Int64Array, component: Graph, part_run: Run) -> Steps[None]:
        with proof.part(component, vertices, part_run) as part:
            if not _proved_outright(part, part_run):
                yield from _race_all(part, part_run)

    parts = PartSums(graph, pieces, run)
    try:
        for i, _ in parts.by_size():
            if not (parts.is_closed(i) or parts.proved or run.stopped):
                complete(parts.steps(i, partial(prove, pieces.members(i)), run.stats))
    finally:
        parts.conclude()


def _proved_outright(part: Part, run: Run) -> bool:
    """Prove a part that is bipartite or chordal, and say whether it was."""
    graph = part.graph
    if not (sides := two_colour(graph)).flaw:
        part.keep(prove_bipartite(part.begin(), sides.left, run), run)
        note_part(graph, run, "bipartite")
    elif (order := order_if_chordal(graph)) is not None:
        part.keep(prove_chordal(part.begin(), order, run), run)
        note_part(graph, run, "chordal")
    else:
        return False
    return True


def _race_all(part: Part, run: Run) -> Steps[None]:
    return race_searches(part, run, partial(ProvingBranchAndCut, part), LocalSearchContender)


def race_searches(part: Part, run: Run, *others: Callable[[Race], Contender]) -> Steps[None]:
    """Let the search, its falling bound and any other contenders take turns."""
    searches = partial(ProvingSearch, part), partial(ProvingFallingBound, part)
    return race(part.graph, run, _no_subproblems, [*searches, *others])


def _no_subproblems(graph: Graph, run: Run) -> Steps[None]:
    raise RuntimeError("A certifying contender cannot hand a graph back to be solved.")
