"""The conflicts among points and boxes. A k-d tree proposes pairs, and a plain test decides."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.capacity import require_graph_size
from lagrange_mwis.graphs.frames import GLOBE, coordinate_columns, is_frame
from lagrange_mwis.graphs.packing import Cliques, conflicts, items_of_sets
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray, Int64Array, offsets

METRICS = ("euclidean", "haversine")

_EARTH_RADIUS = 6371.0088  # the mean, in kilometres
_EPSILON = float(np.finfo(np.float64).eps)
_LARGEST = 1e150  # Squares of larger coordinates would overflow.
_SAMPLE = 200  # points, from which the number of pairs is estimated
_TWO_CORNERS = "A box is x0, y0, x1, y1: two corners, and not a corner and a size."
_CORNERS = (
    ["x0", "y0", "x1", "y1"],
    ["x1", "y1", "x2", "y2"],
    ["xmin", "ymin", "xmax", "ymax"],
    ["minx", "miny", "maxx", "maxy"],
)


class Arrangement(NamedTuple):
    """Shapes, and which of them conflict."""

    pairs: Int64Array
    labels: Sequence[Hashable]
    cliques: Cliques
    shapes: AnyArray  # to draw: x, y for a point, and x0, y0, x1, y1 for a box


def of_points(points: Any, radius: Any, metric: str) -> Arrangement:
    """Join two points if either lies within the radius of the other."""
    if metric not in METRICS:
        raise unknown("metric", metric, METRICS)
    if is_frame(points):
        points = _coordinates_in(points, metric)
    places, labels = _rows(points, "point")
    radii = _radii(radius, labels)
    if metric == "haversine":
        shapes, places = places[:, ::-1], _on_unit_sphere(places, labels)
        radii = 2 * np.sin(np.minimum(radii / _EARTH_RADIUS, np.pi) / 2)  # as chords
    else:
        shapes = np.pad(places, ((0, 0), (0, 1)))[:, :2]
    # A distance that only rounding takes past the radius is within it: 0.4 - 0.3 > 0.1 in floats.
    rounding = np.where(places % 1, abs(places), 0).sum(axis=1)
    radii = radii + 2 * _EPSILON * (radii + rounding)
    pairs = _near_pairs(places, radii, norm=2)
    tails, heads = pairs.T
    distances = np.sqrt(sum((axis[tails] - axis[heads]) ** 2 for axis in places.T.copy()))
    tail_radii, head_radii = radii[tails], radii[heads]
    # Points that are each within half their radius of one centre conflict with one another.
    cliques = _largest_stars(pairs, 2 * distances < head_radii, 2 * distances < tail_radii)
    pairs = pairs.compress(distances <= np.maximum(tail_radii, head_radii), axis=0)
    return Arrangement(pairs, labels, cliques, shapes)


def of_boxes(boxes: Any, groups: Any) -> Arrangement:
    """Join two boxes if they overlap, or belong to one group."""
    if is_frame(boxes):
        boxes = boxes.rename(columns=lambda name: str(name).lower().replace("_", ""))
        boxes = next((boxes[names] for names in _CORNERS if set(names) <= set(boxes)), boxes)
        if not {"w", "h", "width", "height"}.isdisjoint(boxes):
            raise InputError(f"The frame has a width or a height. {_TWO_CORNERS}")
    corners, labels = _rows(boxes, "box", width=4)
    low, high = corners[:, :2], corners[:, 2:]
    if (is_inverted := (high < low).any(axis=1)).any():
        label = labels[int(is_inverted.argmax())]
        raise InputError(f"Box {label!r} ends before it begins. {_TWO_CORNERS}")
    usual = np.median(high - low, axis=0) if len(low) else np.ones(2)
    unit = np.where(usual > 0, usual, 1)  # In these units the usual box is a square.
    centres, sides = (low + high) / 2 / unit, ((high - low) / unit).max(axis=1)
    pairs = _near_pairs(centres, sides + 8 * _EPSILON * abs(centres).max(axis=1), norm=np.inf)
    tails, heads = pairs.T
    pairs = pairs[((low[tails] < high[heads]) & (low[heads] < high[tails])).all(axis=1)]
    tails, heads = pairs.T
    # The boxes that hold the first corner of another all overlap there.
    holds = ((low[v] <= low[u]).all(axis=1) for u, v in ((tails, heads), (heads, tails)))
    cliques = _largest_stars(pairs, *holds)
    if groups is not None:
        grouped = _groups(groups, labels)
        pairs, cliques = np.concatenate((pairs, conflicts(grouped))), cliques.joined(grouped)
    return Arrangement(pairs, labels, cliques, corners)


def _coordinates_in(frame: Any, metric: str) -> Any:
    """Choose a frame's columns by their names, which may have the longitude first."""
    names = list(map(str, frame.columns))
    on_globe = coordinate_columns(names, [GLOBE])
    if on_globe and metric == "haversine":
        return frame.iloc[:, on_globe]
    if metric == "haversine" and coordinate_columns(names):
        raise InputError("For the metric haversine, name the columns latitude and longitude.")
    chosen = coordinate_columns(names)
    if not chosen and len(names) > 2:
        raise InputError("Name the frame's coordinates x, y and z, or pass them as an array.")
    return frame.iloc[:, chosen[::-1] if chosen == on_globe else chosen] if chosen else frame


def _rows(given: Any, noun: str, width: int | None = None) -> tuple[AnyArray, Sequence[Hashable]]:
    """Return a row of floats for each shape, and the labels."""
    labels: Sequence[Hashable] | None = None
    if is_frame(given):
        labels = tuple(given.index)
    elif hasattr(given, "items"):
        labels, given = tuple(given.keys()), [row for _, row in given.items()]
    try:
        rows = np.array(given if hasattr(given, "__array__") else list(given), np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"Each {noun} must be a row of equally many numbers ({error}).") from None
    if rows.ndim == 1:
        rows = rows[:, None] if len(rows) else np.empty((0, width or 2))
    if rows.ndim != 2 or not rows.shape[1] or width not in (None, rows.shape[1]):
        raise InputError(
            f"Expected the shape (n, {width or 'd'}), a {noun} to a row, not {rows.shape}."
        )
    if labels is not None and len(set(labels)) < len(labels):
        raise InputError(f"The frame's index must give each {noun} a label of its own.")
    labels = range(len(rows)) if labels is None else labels
    if not (is_usable := abs(rows) < _LARGEST).all():
        row, column = np.argwhere(~is_usable)[0].tolist()
        raise InputError(f"The {noun} {labels[row]!r} has the coordinate {rows[row, column]}.")
    return rows, labels


def _in_order(values: Any, labels: Sequence[Hashable], noun: str) -> Any:
    """Put a mapping or a series by label into the order of the vertices."""
    if not hasattr(values, "items"):
        return values
    try:
        return list(map(dict(values.items()).__getitem__, labels))
    except KeyError as error:
        raise InputError(f"Vertex {error} has no {noun}.") from None


def _radii(radius: Any, labels: Sequence[Hashable]) -> AnyArray:
    radii = np.asarray(_in_order(radius, labels, "radius"))
    is_valid = radii.dtype.kind in "iuf" and radii.shape in ((), (len(labels),))
    if not (is_valid and ((radii >= 0) & (radii < np.inf)).all()):
        raise InputError(
            f"radius must be a finite number of at least 0, or one for each of the {len(labels)} "
            f"points, not {radius!r:.80}."
        )
    return np.broadcast_to(radii.astype(np.float64), len(labels))


def _groups(groups: Any, labels: Sequence[Hashable]) -> Cliques:
    groups = _in_order(groups, labels, "group")
    if not hasattr(groups, "__len__") or len(groups) != len(labels):
        raise InputError(f"groups must name a group, or None, for each of the {len(labels)} boxes.")
    if any(isinstance(group, list | set | np.ndarray) for group in groups):
        raise InputError("groups takes the name of each box's group, and not lists of boxes.")
    # NaN, which differs from itself, is how pandas spells None.
    memberships = ([] if group is None or group != group else [group] for group in groups)
    return items_of_sets(dict(enumerate(memberships)))[0]


def _on_unit_sphere(degrees: AnyArray, labels: Sequence[Hashable]) -> AnyArray:
    if degrees.shape[1] != 2:
        raise InputError("For the metric haversine, a point is a latitude and a longitude.")
    if (is_outside := (abs(degrees) > (90, 360)).any(axis=1)).any():
        v = int(is_outside.argmax())
        raise InputError(
            f"The point {labels[v]!r}, {degrees[v].tolist()}, is no latitude and longitude in "
            "degrees. The latitude comes first."
        )
    north, east = np.radians(degrees).T
    ring = np.cos(north)
    return np.column_stack((ring * np.cos(east), ring * np.sin(east), np.sin(north)))


def _near_pairs(places: AnyArray, reaches: AnyArray, norm: float) -> Int64Array:
    """List once each pair in which either point reaches the other, and some that are farther.

    Points of about the same reach are searched together, so one wide reach slows only itself.
    """
    from scipy.spatial import KDTree

    pieces, total = [np.empty((0, 2), np.int64)], 0.0
    left = np.argsort(places[:, 0])  # Neighbours that are close in memory are found faster.
    while len(left):
        reach = reaches[left].max() * (1 + 8 * _EPSILON)
        is_wide = reaches[left] >= reach / 2
        wide, left = left[is_wide], left[~is_wide]
        widest, others = (KDTree(places[v], 16, False, balanced_tree=False) for v in (wide, left))
        sample = widest.data[:: len(wide) // _SAMPLE + 1]
        for tree, share in ((widest, 0.5), (others, 1)):
            counts = tree.query_ball_point(sample, reach, norm, return_length=True)
            total += share * len(wide) * (np.mean(counts) - (tree is widest))
        require_graph_size(len(places), total, "The graph of the conflicts")
        across = widest.sparse_distance_matrix(others, reach, norm, output_type="ndarray")
        pieces.append(wide[widest.query_pairs(reach, norm, output_type="ndarray")])
        pieces.append(np.column_stack((wide[across["i"]], left[across["j"]])))
    return np.concatenate(pieces)


def _largest_stars(pairs: Int64Array, forward: BoolArray, backward: BoolArray) -> Cliques:
    """Gather the vertices that each centre claims, unless one of them claims more.

    A pair's first end claims its second where `forward` holds, and `backward` is the reverse.
    """
    claims = np.concatenate((pairs.compress(forward, 0), pairs.compress(backward, 0)[:, ::-1]))
    centres, members = claims.T
    sizes = np.bincount(centres, minlength=claims.max(initial=0) + 1)
    ranks = sizes << 32 | np.arange(len(sizes))
    sizes[centres[ranks[members] > ranks[centres]]] = 0
    kept = np.flatnonzero(sizes > 1)
    keys = np.append((centres << 32 | members)[sizes[centres] > 1], kept << 32 | kept)
    return Cliques(offsets(sizes[kept] + 1), np.sort(keys).astype(np.int32))
