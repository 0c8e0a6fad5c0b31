"""Pictures of a graph."""

import math
import warnings
from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from lagrange_mwis.decomposition.dantzig_wolfe.options import Options
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import Graph, WeightsLike, labels_of, vertices_labelled
from lagrange_mwis.kernels.arrays import AnyArray
from lagrange_mwis.linear.relaxation import Relaxation
from lagrange_mwis.plot.canvas import GREY, ORANGE, RED, Axes, axes, literal
from lagrange_mwis.runs.result import Result
from lagrange_mwis.tabulation import format_weight

Positions = Mapping[Any, Any] | AnyArray | None

_LABELLED, _LAID_OUT = 40, 3000  # the most vertices
_HUB_PULL = 0.1
_SLACK = 1e-6  # how far a solver's value may be from 0 or 1, and still count as that


def solution(
    graph: Any,
    result: Result | Relaxation | Iterable[Hashable],
    ax: Axes | None = None,
    *,
    weights: str | WeightsLike = OWN_WEIGHTS,
    pos: Positions = None,
) -> Axes:
    """Draw a graph with the vertices of a result, or any others, picked out.

    A fractional point shades each vertex by its value. It is a `Relaxation`, a mapping from labels
    to numbers from 0 to 1, or an array of such floats in vertex order.

    A vertex's area shows its weight. `pos` holds a point for each vertex, by label or in order.
    Without it, a graph of points or boxes is drawn in place.
    """
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    graph = as_graph(graph, weights)
    values, edges = _values(graph, result), graph.edges()
    ax, points = axes(ax), _points(graph, pos, np.ones(graph.m))
    is_cover = getattr(result, "problem", "") == "vertex-cover"
    within = (values[edges].sum(axis=1) > 1 + _SLACK) & (not is_cover)
    shades = LinearSegmentedColormap.from_list("value", ["white", ORANGE])
    if pos is None and graph._shapes is not None and graph._shapes.shape[1] == 4:
        _draw_boxes(ax, graph, graph._shapes, values)
        _draw_edges(ax, points[edges[within]], RED)
    else:
        _draw_edges(ax, points[edges[~within]], GREY)
        _draw_edges(ax, points[edges[within]], RED)
        _draw_vertices(ax, graph, points, shades(values))
    if (abs(values - values.round()) > _SLACK).any():
        key = ScalarMappable(Normalize(0, 1), shades)
        ax.figure.colorbar(key, ax.inset_axes((1, 0.25, 0.025, 0.5)), ticks=[0, 0.5, 1])
    if isinstance(result, Result):
        kind = result.problem.replace("-", " ").capitalize()
        ax.set_title(f"{kind} of weight {format_weight(result.weight)} ({result.status})")
    elif isinstance(result, Relaxation):
        ax.set_title(f"Relaxation with the bound {result.bound:,.6g}")
    return ax


def _values(graph: Graph, given: Any) -> AnyArray:
    """Give each vertex its value in a fractional point, or else 1 if it is chosen and 0 if not."""
    if isinstance(given, Result | Relaxation):
        given = given.vertices if isinstance(given, Result) else given.point
    if point := _as_point(graph, given):
        vertices_labelled(graph, set(point), "The point")
        return np.array([point.get(label, 0) for label in graph.labels], np.float64).clip(0, 1)
    return vertices_labelled(graph, given, "The solution").astype(np.float64)


def _as_point(graph: Graph, given: Any) -> dict[Any, Any] | None:
    """Return the value of each label, unless the caller passed only vertices."""
    is_in_order = isinstance(given, list | tuple | np.ndarray) and len(given) == graph.n
    is_series = hasattr(given, "items") and getattr(given, "dtype", None) == np.float64
    if isinstance(given, Mapping) or is_series:
        point = dict(given.items())
    elif is_in_order and any(isinstance(value, float | np.floating) for value in given):
        point = dict(zip(graph.labels, given, strict=True))
        if set(given) == set(graph.labels):
            return None
    else:
        return None
    values: list[Any] = list(point.values())
    if all(isinstance(x, Real | np.bool_) and -_SLACK <= float(x) <= 1 + _SLACK for x in values):
        return point
    warnings.warn("The solution is read as vertices, as its values are not in 0..1.", stacklevel=4)
    return None


def partition(graph: Any, parts: Any, ax: Axes | None = None, *, pos: Positions = None) -> Axes:
    """Draw a graph with a colour for each part, and its linking edges dashed.

    `parts` is a Dantzig-Wolfe model, or a list of sets of vertices, such as `Regions` gives to
    `watch`. A vertex in no part stays white. For the model of a clique problem, pass the
    complement, as its edges are the ones that link.
    """
    from matplotlib import colormaps

    graph = as_graph(graph, None)
    listed = getattr(parts, "parts", parts)
    if isinstance(listed, str):
        raise InputError(f"Pass the parts, as in dantzig_wolfe(graph, partition={listed!r}).")
    part, edges = np.full(graph.n, -1), graph.edges()
    for i, members in enumerate(Options(listed).partition):
        is_member = vertices_labelled(graph, members, "A part")
        if len(twice := np.flatnonzero(is_member & (part >= 0))):
            raise InputError(f"Vertex {graph.labels[twice[0]]!r} is in more than one part.")
        part[is_member] = i
    linking = part[edges[:, 0]] != part[edges[:, 1]]
    ax, points = axes(ax), _points(graph, pos, np.where(linking, 0.15, 1))
    is_outside = part[edges].max(axis=1, initial=-1) < 0
    _draw_edges(ax, points[edges[~linking & ~is_outside]], "dimgrey")
    _draw_edges(ax, points[edges[linking]], RED, "dashed")
    if is_outside.any():
        _draw_edges(ax, points[edges[is_outside]], GREY)
    colours = np.where(part[:, None] < 0, 1, colormaps["Set3"](part % 12))
    _draw_vertices(ax, graph, points, colours)
    count = len(set(part.tolist()) - {-1})
    parts_named = "1 part" if count == 1 else f"{count:,} parts"
    ax.set_title(f"{parts_named}; {linking.sum():,} of {graph.m:,} edges link them")
    return ax


def _points(graph: Graph, pos: Positions, pulls: AnyArray) -> AnyArray:
    """Take the caller's positions, or lay the graph out with springs of these strengths."""
    if pos is None and graph._shapes is not None:
        return np.asarray((graph._shapes[:, :2] + graph._shapes[:, -2:]) / 2)
    if pos is None:
        import networkx as nx

        if graph.n > _LAID_OUT:
            raise InputError(f"Laying out over {_LAID_OUT:,} vertices would take long. Pass pos.")
        springs: nx.Graph[int] = nx.empty_graph(graph.n)
        springs.add_weighted_edges_from(zip(*graph.edges().T.tolist(), pulls.tolist(), strict=True))
        if not graph.n or not nx.is_connected(springs):  # A hidden hub keeps components close.
            for piece in list(nx.connected_components(springs)):
                springs.add_weighted_edges_from((-1, v, _HUB_PULL + 1 / len(piece)) for v in piece)
        placed = nx.spring_layout(springs, seed=0, iterations=200 if graph.n < 500 else 50)
        return np.array([placed[v] for v in range(graph.n)]).reshape(-1, 2)
    try:
        listed = [pos[label] for label in graph.labels] if isinstance(pos, Mapping) else pos
        return np.array(listed, np.float64).reshape(graph.n, 2)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"pos must hold a point (x, y) for each vertex: {error}") from None


def _draw_edges(ax: Axes, segments: AnyArray, colour: str, style: str = "solid") -> None:
    from matplotlib.collections import LineCollection

    width = min(1.2, 12 / math.sqrt(len(segments) + 1))
    ax.add_collection(
        LineCollection(list(segments), colors=colour, linewidths=width, linestyles=style)
    )


def _draw_vertices(ax: Axes, graph: Graph, points: AnyArray, colours: Any) -> None:
    weights = graph.weights.astype(np.float64).clip(min=0)
    share = weights / (weights.max(initial=0) or 1)
    areas = min(600, 12_000 / max(graph.n, 1)) * (0.4 + 0.6 * share)
    (x, y), outline = points.T, min(0.6, 8 / math.sqrt(graph.n + 1))
    dots = ax.scatter(x, y, s=areas, c=colours, edgecolors="black", linewidths=outline, zorder=3)
    dots.set_clip_on(False)
    _finish(ax, graph, points, np.arange(graph.n))


def _draw_boxes(ax: Axes, graph: Graph, boxes: AnyArray, values: AnyArray) -> None:
    """Fill each box as far as it is chosen. Their overlaps show the edges."""
    from matplotlib.collections import PolyCollection
    from matplotlib.colors import to_rgba_array

    outlines = boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
    fills = np.tile(to_rgba_array(ORANGE), (graph.n, 1))
    fills[:, 3] = values
    ax.add_collection(
        PolyCollection(list(outlines), facecolors=fills, edgecolors=GREY, linewidths=0.6)
    )
    _finish(ax, graph, outlines.mean(axis=1), np.flatnonzero(values > 0.5))


def _finish(ax: Axes, graph: Graph, points: AnyArray, named: AnyArray) -> None:
    """Write the labels of these vertices if they are few, and fit the view."""
    if len(named) <= _LABELLED:
        for label, (x, y) in zip(labels_of(graph, named), points[named].tolist(), strict=True):
            ax.text(x, y, literal(label), ha="center", va="center", fontsize=8, zorder=4)
    ax.margins(0.09)
    ax.set_aspect("equal", adjustable="datalim")
    ax.set_axis_off()
