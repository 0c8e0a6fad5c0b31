"""The one place that decides the layout of a table which does not name its format.

Each candidate gives a verdict. The one that fits best is read, and equals must agree on the graph.
Almost any table would pass for an edge list, so that is read only if no candidate has a doubt.
"""

from contextlib import suppress
from types import ModuleType

from lagrange_mwis.errors import InputError
from lagrange_mwis.io.formats import (
    adjacency_list,
    adjacency_matrix,
    bids,
    count_and_weights,
    edge_list,
    metis,
    points,
    qubo,
    set_packing,
    sif,
)
from lagrange_mwis.io.tables.sketch import Sketch, sketch_of
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit, Verdict

Verdicts = dict[ModuleType, Verdict]

_OPTIONS = {  # that choose each candidate
    adjacency_matrix: "--format adjacency-matrix",
    metis: "--format metis",
    set_packing: "--format set-packing",
    count_and_weights: "--format count-and-weights",
    sif: "--format sif",
    adjacency_list: "--format adjacency-list, or --format cliques if each line is a clique",
    bids: "--format bids",
    qubo: "--format qubo",
    points: "--within RADIUS",
}
_AS_EDGES = (
    "If the rows are edges, choose their ends with --columns, or take the first two fields with "
    "--format edge-list."
)


def verdicts_on(text: Text, vertices: frozenset[str]) -> Verdicts:
    """Ask each candidate that the options allow. `vertices` are the labels, if those are known."""
    muted, sketch = text.muted(), Sketch.empty(text)
    with suppress(InputError):  # If no other layout fits, reading the edges will raise it again.
        sketch = sketch_of(muted, vertices)
    candidates = [adjacency_matrix, qubo, points] if text.has_heading else list(_OPTIONS)
    verdicts = dict.fromkeys(
        [*([adjacency_matrix] if text.options.thresholds else candidates), edge_list], Verdict()
    )
    for layout in verdicts:
        with suppress(InputError):
            verdicts[layout] = layout.verdict(muted, sketch)
    return verdicts


def layout_among(text: Text, verdicts: Verdicts) -> ModuleType:
    """Choose the layout, or refuse the table with the candidates and their options."""
    best = max(fit for fit, _ in verdicts.values())
    leading = [layout for layout, (fit, _) in verdicts.items() if fit is best]
    if best is Fit.NONE:
        return edge_list
    if best is Fit.DOUBTFUL:
        doubts = (
            verdicts[layout].reason
            + (f" (then use {_OPTIONS[layout]})" if layout in _OPTIONS else "")
            for layout in leading
        )
        raise text.error(
            None, f"no layout accounts for every cell: {'; '.join(doubts)}. {_AS_EDGES}"
        )
    by_name = [layout for layout in leading if text.suffix in layout.SUFFIXES]
    if len(by_name or leading) == 1:
        return (by_name or leading)[0]
    readings = {layout: _content(text, layout) for layout in leading}
    if best is Fit.CHECKED:  # A layout that cannot be read to the end was not confirmed after all.
        readings = {layout: content for layout, content in readings.items() if content}
    if len(set(readings.values())) > 1:
        choices = "; ".join(_OPTIONS[layout] for layout in readings)
        raise text.error(None, f"several layouts account for every cell. Choose among {choices}.")
    return next(iter(readings or leading))


def _content(text: Text, layout: ModuleType) -> tuple[object, ...] | None:
    """Read the table in one layout, for comparison with another."""
    try:
        graph = layout.parse(text.muted())
    except InputError:
        return None
    return tuple(graph.labels), graph.edges().tobytes(), tuple(graph.weights.tolist())
