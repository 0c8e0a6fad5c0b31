"""Graphs of points and boxes, against a test of every pair."""

import math
import pickle
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

import lagrange_mwis as lm
from tests.judges import by_networkx


def assert_graph(graph, conflict):
    edges = [[u, v] for u, v in combinations(range(graph.n), 2) if conflict(u, v)]
    assert graph.edges().tolist() == edges
    starts, members = graph.known_cliques
    for first, end in pairwise(starts):
        assert all(u != v and conflict(u, v) for u, v in combinations(members[first:end], 2))


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_points_conflict_within_the_larger_radius(seed, dimension):
    random = np.random.default_rng(seed)
    points, radii = random.integers(0, 20, (80, dimension)), random.choice([0, 1, 2, 5, 13], 80)
    squares = ((points[:, None] - points) ** 2).sum(axis=2)
    assert_graph(lm.Graph.from_points(points, 5), lambda u, v: squares[u, v] <= 25)
    assert_graph(
        lm.Graph.from_points(points, radii), lambda u, v: squares[u, v] <= radii[[u, v]].max() ** 2
    )


def test_a_lattice_of_decimals_keeps_its_ties():
    lattice = [(1000 + i / 10, j / 10) for i in range(9) for j in range(9)]
    assert lm.Graph.from_points(lattice, 0.1).m == 2 * 9 * 8
    assert lm.Graph.from_points(lattice, 0.1 - 1e-9).m == 0


@pytest.mark.parametrize("radius", [900, 6000, 30000])
def test_points_on_the_globe(radius):
    degrees = np.random.default_rng(0).uniform((-90, -180), (90, 180), (90, 2))

    def kilometres(u, v):
        (a, b), (c, d) = np.radians(degrees[[u, v]])
        h = math.sin((a - c) / 2) ** 2 + math.cos(a) * math.cos(c) * math.sin((b - d) / 2) ** 2
        return 2 * 6371.0088 * math.asin(math.sqrt(h))

    frame = pd.DataFrame({"lon": degrees[:, 1], "height": 7, "lat": degrees[:, 0]})
    for points in (degrees, frame):
        graph = lm.Graph.from_points(points, radius, metric="haversine")
        assert_graph(graph, lambda u, v: kilometres(u, v) <= radius)


@pytest.mark.parametrize("seed", range(4))
def test_boxes_conflict_if_they_overlap_or_share_a_group(seed):
    random = np.random.default_rng(seed)
    low = random.integers(0, 30, (40, 2))
    high, groups = low + random.choice([1, 2, 4, 20], (40, 2)), random.choice([*"abcdef", None], 40)
    graph = lm.Graph.from_boxes(np.hstack((low, high)), random.integers(1, 9, 40), groups)

    def conflict(u, v):
        overlap = np.minimum(high[u], high[v]) - np.maximum(low[u], low[v])
        return (overlap > 0).all() or groups[u] == groups[v] is not None

    assert_graph(graph, conflict)
    assert lm.solve(graph, method="milp").weight == by_networkx(graph)


def test_labels_shapes_and_cliques_stay_with_the_graph():
    graph = lm.Graph.from_points({"a": (0, 0), "b": (0, 1), "c": (1, 0), "d": (9, 9)}, 3)
    part = pickle.loads(pickle.dumps(graph.with_weights([1, 2, 3, 4]).subgraph(["b", "c", "d"])))
    assert part.known_cliques.members.tolist() == [0, 1]
    drawn = lm.plot.solution(part, ["c", "d"]).collections
    assert [[0, 1], [1, 0], [9, 9]] in [shapes.get_offsets().tolist() for shapes in drawn]
    assert lm.Graph.from_points([], 1).n == lm.Graph.from_boxes([], groups=[]).n == 0


def test_boxes_are_drawn_in_place():
    graph = lm.Graph.from_boxes([(0, 0, 2, 1), (1, 0, 3, 4)], [1, 2])
    boxes = lm.plot.solution(graph, lm.solve(graph)).collections[0]
    assert [path.get_extents().extents.tolist() for path in boxes.get_paths()] == [
        [0, 0, 2, 1],
        [1, 0, 3, 4],
    ]
    assert boxes.get_facecolor()[:, 3].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: lm.Graph.from_points([(0, math.nan)], 1), "point 0 has the coordinate nan"),
        (lambda: lm.Graph.from_points([(0, 1), (2,)], 1), "equally many numbers"),
        (lambda: lm.Graph.from_points([(0, 1)], -1), "radius must be"),
        (lambda: lm.Graph.from_points([(0, 1)], [1, 2]), "one for each of the 1"),
        (lambda: lm.Graph.from_points([(120, 1)], 1, metric="haversine"), "latitude comes first"),
        (lambda: lm.Graph.from_points([(0, 1)], 1, metric="haversin"), "Did you mean"),
        (lambda: lm.Graph.from_points(np.zeros((30_000, 2)), 1), "the limit is"),
        (lambda: lm.Graph.from_boxes([(5, 5, 2, 1)]), "not a corner and a size"),
        (lambda: lm.Graph.from_boxes([(0, 0, 1)]), r"shape \(n, 4\)"),
        (lambda: lm.Graph.from_boxes([(0, 0, 1, 1)], groups=[[0]]), "not lists of boxes"),
        (lambda: lm.solve(pd.DataFrame({"x": [1, 2, 3], "y": [4, 5, 6]})), "from_points"),
        (lambda: lm.solve(pd.DataFrame([[1.5, 2.5], [0.5, 3], [4, 5]])), "from_points"),
    ],
)
def test_bad_shapes_are_named(build, cause):
    with pytest.raises(lm.InputError, match=cause):
        build()


def test_a_frame_of_boxes_is_read_by_the_names_of_its_columns():
    apart = pd.DataFrame({"X1": [0, 5], "X2": [4, 9], "Y1": [6, 6], "Y2": [20, 20]})
    assert lm.Graph.from_boxes(apart).m == 0
    with pytest.raises(lm.InputError, match="two corners"):
        lm.Graph.from_boxes(pd.DataFrame({"x": [0], "y": [0], "width": [2], "height": [2]}))
