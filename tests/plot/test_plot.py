from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import lagrange_mwis as lm

GRAPH = lm.generators.gnp(70, 0.2, max_weight=50)


@pytest.fixture
def ax():
    figure = Figure()
    yield figure.subplots()
    figure.draw_without_rendering()


def lines_of(ax):
    return {line.get_label(): line.get_xydata() for line in ax.lines}


def test_a_solution(ax):
    graph = nx.path_graph(["$x_{", "b", "$\\c$"])
    pos = {label: (place, 0) for place, label in enumerate(graph)}
    assert lm.plot.solution(graph, lm.solve(graph), ax, pos=pos) is ax
    colours = ax.collections[-1].get_facecolors().tolist()
    assert colours[0] == colours[2] != colours[1]
    assert ax.get_title() == "Independent set of weight 2 (optimal)"


@pytest.mark.parametrize("form", [dict, lambda point: np.array(list(point.values()))])
def test_a_fractional_point_is_shaded(ax, form):
    lm.plot.solution(nx.path_graph("abc"), form({"a": 0, "b": 0.5, "c": 1}), ax)
    none, half, whole = ax.collections[-1].get_facecolors()
    assert none.tolist() == [1, 1, 1, 1] != whole.tolist()
    assert half == pytest.approx((none + whole) / 2, abs=0.01)
    assert [len(drawn.get_segments()) for drawn in ax.collections[:2]] == [1, 1]


def test_a_mapping_of_other_values_names_vertices(ax):
    with pytest.warns(UserWarning, match="read as vertices"):
        lm.plot.solution(nx.path_graph("abc"), {"a": 7}, ax)


@pytest.mark.parametrize("sign", [1, -1])
def test_progress_is_scaled_to_the_real_gap(ax, sign):
    states = [(0, 0, 9000), (5, 0, 8000), (5.1, 1000, 1100), (6, 1010, 1080), (9, 1010, 1070)]
    trace = tuple(lm.Event(seconds, sign * w, sign * b, 0) for seconds, w, b in states)
    last = {"seconds": 10, "weight": trace[-1].weight, "bound": trace[-1].bound}
    lm.plot.progress(replace(lm.solve(nx.path_graph(2)), trace=trace, **last), ax)
    low, high = sorted(sign * end for end in ax.get_ylim())
    assert 900 < low < 1000 < 1100 < high < 1200
    assert "9000" in ax.get_legend().get_texts()[0].get_text()


def test_rounding_noise_is_not_magnified(ax):
    lm.plot.column_generation(lm.formulations.dantzig_wolfe(nx.cycle_graph(6)).relax(), ax)
    assert np.ptp(ax.get_ylim()) > 0.1


def test_tolerances_of_zero_show_who_is_chosen(ax):
    lm.plot.tolerances(lm.tolerances(nx.path_graph(2)), ax)
    assert len({line.get_markerfacecolor() for line in ax.lines if line.get_marker() == "o"}) == 2


def test_a_partition(ax):
    assert lm.plot.partition(nx.cycle_graph(6), [range(3), range(3, 6)], ax) is ax
    assert [len(drawn.get_segments()) for drawn in ax.collections[:2]] == [4, 2]
    model = lm.formulations.dantzig_wolfe(GRAPH, parts=3)
    assert lm.plot.partition(GRAPH, model, ax).get_title().startswith("3 parts")


def test_progress_and_multipliers(ax):
    result = lm.solve(GRAPH, method=lm.Lagrangian("branch-and-cut"))
    lines = lines_of(lm.plot.progress(result, ax))
    assert lines["bound"][-1, 1] == lines["incumbent"][-1, 1] == result.weight
    levels = lines_of(lm.plot.multiplier(result, ax))["multiplier λ"]
    assert (len(levels), levels[0, 1]) == (result.stats["rounds"], result.stats["first_multiplier"])


@pytest.mark.parametrize("graph", [GRAPH, lm.generators.gnp(1, 0), lm.generators.gnp(0, 0)])
def test_the_dual_function(ax, graph):
    curve = lines_of(lm.plot.dual_function(lm.Lagrangian().dual_function(graph), ax))
    assert curve["dual function"][:, 1].min() == lm.solve(graph).weight


def test_column_generation(ax):
    relaxation = lm.formulations.dantzig_wolfe(GRAPH).relax()
    lines = lines_of(lm.plot.column_generation(relaxation, ax))
    assert [drawn[-1, 1] for drawn in lines.values()] == pytest.approx([relaxation.bound] * 2)


def test_tolerances(ax):
    found = lm.tolerances(nx.path_graph("abc"), {"a": 4, "b": 5, "c": 3})
    lines = lines_of(lm.plot.tolerances(found, ax))
    assert sorted(lines["chosen: can fall to"][:, 0]) == [1, 2]
    assert lines["not chosen: can rise to"][:, 0].tolist() == [7]


def test_a_performance_profile(ax):
    rows = list(lm.compare([GRAPH, nx.path_graph(4)], ["auto", "chordal"]))
    for row, seconds in zip(rows, [1, None, 6, 2], strict=True):
        row["seconds"] = seconds
    lines = lines_of(lm.plot.performance_profile(lm.Comparison(rows), ax))
    assert np.array_equal(lines["auto"], [(1, 0), (1, 0.5), (3, 1), (6, 1)])
    assert np.array_equal(lines["chordal"], [(1, 0), (1, 0.5), (6, 0.5)])


@pytest.mark.parametrize("name", ["short", "a name that is far too long for two columns"])
def test_a_profiles_legend_is_clear_of_the_curves_and_within_the_figure(name):
    table = lm.compare(GRAPH, {f"{name} {k}": "auto" for k in range(5)})
    ax = lm.plot.performance_profile(table, Figure(layout="constrained").subplots())
    ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert not any(legend.overlaps(part.get_window_extent()) for part in (ax, ax.xaxis.label))
    assert all(ax.figure.bbox.contains(*corner) for corner in legend.corners())


def test_without_axes_a_figure_is_made():
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    assert lm.plot.solution(GRAPH, [0]).figure is pyplot.gcf()
    pyplot.close()


def test_regions_leave_the_other_vertices_white(ax):
    lm.plot.partition(GRAPH, [{0, 1}, {2}], ax)
    colours = ax.collections[-1].get_facecolors()
    assert (colours == 1).all(axis=1).tolist() == [v > 2 for v in range(len(colours))]
    assert ax.get_title().startswith("2 parts")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda ax: lm.plot.solution(GRAPH, ["x"], ax), "not a vertex"),
        (lambda ax: lm.plot.solution(GRAPH, {"x": 0.5}, ax), "not a vertex"),
        (lambda ax: lm.plot.solution(GRAPH, [], ax, pos={0: (0, 0)}), "a point"),
        (lambda ax: lm.plot.partition(GRAPH, [[0], [0, 1]], ax), "more than one"),
        (lambda ax: lm.plot.progress(GRAPH, ax), "Expected a Result"),
        (lambda ax: lm.plot.multiplier(lm.solve(GRAPH), ax), "lagrangian"),
        (lambda ax: lm.plot.column_generation(lm.formulations.edge(GRAPH).relax(), ax), "Dantzig"),
    ],
)
def test_bad_arguments(ax, call, cause):
    with pytest.raises(lm.InputError, match=cause):
        call(ax)
