"""The losses of a graph's vertices, by the best method for each component."""

from collections.abc import Callable

import numpy as np

from lagrange_mwis.classes.bipartite.recognition import two_colour
from lagrange_mwis.classes.interval.method import interval_events
from lagrange_mwis.classes.interval.sweeps import losses_of_intervals
from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.runs.run import Run
from lagrange_mwis.sensitivity.forests import forest_losses
from lagrange_mwis.sensitivity.residual import UNKNOWN, bipartite_losses
from lagrange_mwis.sensitivity.resolving import ForcedBounds, swap_weights, tighten
from lagrange_mwis.structure.components import component_numbers
from lagrange_mwis.structure.subgraphs import Subgraphs


def first_ranges(graph: Graph, chosen: BoolArray, gap: int) -> Int64Array:
    """Return a low and a high row for the losses, from a set that is within the gap of the best."""
    best = np.flatnonzero(chosen)
    high = gap + graph.weights[best].sum() - swap_weights(graph, best)
    return np.stack((np.zeros(graph.n, np.int64), high.clip(min=0)))


def narrow(
    graph: Graph, chosen: BoolArray, ranges: Int64Array, run: Run, note: Callable[[str, int], None]
) -> None:
    """Close the ranges around an optimal set. `note` hears of each method and its vertices."""
    component = component_numbers(graph)
    is_tree = np.bincount(component, graph.degrees()) < 2 * np.bincount(component)
    if len(trees := np.flatnonzero(is_tree[component])):
        ranges[:, trees] = forest_losses(induced(graph, trees))
        note("forest", len(trees))
    if not len(others := np.flatnonzero(~is_tree[component])) or run.stopped:
        return
    rest = induced(graph, others)
    pieces = Subgraphs(rest, np.unique(component[others], return_inverse=True)[1])
    if len(pieces) > 1 and (events := interval_events(rest)) is not None:  # All in one sweep.
        ranges[:, others] = losses_of_intervals(events, rest.weights)
        note("interval", rest.n)
        return
    for i in np.argsort(pieces.sizes, kind="stable").tolist():
        if run.stopped:
            break
        vertices = others[pieces.members(i)]
        part_ranges = ranges[:, vertices]
        note(_narrow_component(pieces.graph(i), chosen[vertices], part_ranges, run), len(vertices))
        ranges[:, vertices] = part_ranges


def _narrow_component(graph: Graph, chosen: BoolArray, ranges: Int64Array, run: Run) -> str:
    if not (sides := two_colour(graph)).flaw:
        losses = bipartite_losses(graph, sides.left, run)
        ranges[:] = np.where(losses == UNKNOWN, ranges, losses)
        return "bipartite"
    if (events := interval_events(graph)) is not None:
        ranges[:] = losses_of_intervals(events, graph.weights)
        return "interval"
    known = ForcedBounds.around(graph, np.flatnonzero(chosen))
    tighten(graph, known, run)
    ranges[:] = (graph.weights[chosen].sum() - np.stack((known.most, known.least))).clip(min=0)
    return "solving-again"
