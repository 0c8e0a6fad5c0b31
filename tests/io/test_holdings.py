"""Stored tables and arrays, tables of points, and what a graph says of how it was read."""

import json
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import savemat

import lagrange_mwis as lm
from tests.io.samples import edges_of

ABC = [("a", "b"), ("b", "c")]
PATH = np.eye(3, k=1) + np.eye(3, k=-1)


@pytest.mark.parametrize(("suffix", "library"), [("parquet", "pyarrow"), ("xlsx", "openpyxl")])
@pytest.mark.filterwarnings("ignore:.*Ignored all but")
def test_tables_that_pandas_stored(tmp_path, suffix, library):
    pytest.importorskip(library)

    def stored(frame, name, index=False):
        (frame.to_parquet if suffix == "parquet" else frame.to_excel)(
            path := tmp_path / f"{name}.{suffix}", index=index
        )
        return path

    pairs = pd.DataFrame({"r": [0.5, 0.1, 0.7], "who": [*"aab"], "whom": [*"bcc"]})
    weights = stored(pd.DataFrame({"name": [*"abc"], "cost": 9, "gain": [1, 2.5, 3]}), "w")
    graph = lm.read(stored(pairs, "g"), weights=f"{weights}:gain", edge_if="r>0.1")
    assert (edges_of(graph), graph.weights.tolist()) == (ABC, [1, 2.5, 3])
    assert graph.source.container == suffix
    assert edges_of(lm.read(stored(pd.DataFrame(PATH, [*"abc"], [*"abc"]), "m", True))) == ABC
    if suffix == "parquet":
        assert edges_of(lm.read(stored(pairs.loc[[0, 2], ["who", "whom"]], "e", None))) == ABC
    weights.write_bytes(weights.read_bytes()[:-30])
    with pytest.raises(lm.InputError, match=f"no valid .{suffix} file"):
        lm.read(weights)


def test_arrays_that_numpy_and_matlab_stored(tmp_path):
    pairs = np.array([[0, 1], [1, 2], [2, 1]])
    for array, options in [
        (PATH, {}),
        (pairs, {}),
        (pairs.T, {}),
        (np.eye(3) + PATH / 2, {"edge_if": "value>0.4"}),
    ]:
        np.save(tmp_path / "g.npy", array)
        assert edges_of(lm.read(tmp_path / "g.npy", **options)) == [(0, 1), (1, 2)]
    savemat(tmp_path / "g.mat", {"Problem": {"A": sparse.csc_array(PATH)}, "gain": [4, 5, 6]})
    graph = lm.read(tmp_path / "g.mat", weights="gain")
    assert (edges_of(graph), graph.weights.tolist()) == ([(1, 2), (2, 3)], [4, 5, 6])
    savemat(tmp_path / "g.mat", {"A": PATH, "B": PATH})
    with pytest.raises(lm.InputError, match="only one, not A"):
        lm.read(tmp_path / "g.mat")


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_is_named(read, protocol):
    with pytest.raises(lm.InputError, match=r"Python pickle.* pickle\.load"):
        read(pickle.dumps(nx.path_graph(3), protocol))


def test_a_table_of_points(read):
    table = "lon;lat;site;gain\n179,99;0;a;2\n-179,99;0;b;3\n-179,96;0;c;4\n"
    graph = read(table, within=3.5, weights="gain")
    assert (edges_of(graph), graph.weights.tolist()) == (ABC, [2, 3, 4])
    assert graph.source.columns == ("lat", "lon")
    assert edges_of(read("0 0\n3 4\n9 9\n", within=5)) == [(1, 2)]
    assert edges_of(read("0 0 0\n3 4 1\n3 4 2\n", within=5, columns="1,2,3")) == [(2, 3)]
    for content, cause in [("0 0 1\n3 4 1\n", "with --columns"), ("x,y\n1,2\n3,NA\n", "line 3")]:
        with pytest.raises(lm.InputError, match=cause):
            read(content, within=5)


def test_the_graph_and_the_result_say_how_the_file_was_read(read):
    table = "Our markers\nCHR POS1 POS2 N R2\nA 1 2 9 0.9\nB 1 2 9 0.1\nB 2 3 9 +nan\n"
    with pytest.warns(UserWarning, match="CHROMOSOME:NAME|no value in 1"):
        graph = read(table, edge_if=["R2>0.5", "R2<1"])
    assert (graph.n, edges_of(graph)) == (5, [("A:1", "A:2")])
    source = json.loads(json.dumps(lm.solve(graph).to_dict()))["source"]
    assert (source["format"], source["columns"]) == ("edge-list", ["POS1", "POS2"])
    assert (source["rows"], source["kept"], source["weights"]) == (3, 1, "all 1")
    assert all(part in " ".join(source["ignored"]) for part in ("CHR, N.", "Line 1 was taken"))
    assert "1 of 3 rows kept" in str(lm.solve(graph))
    assert lm.solve(graph, range(5)).source.weights == "given in Python"
    assert pickle.loads(pickle.dumps(graph)).source == graph.source
    assert graph.complement().source is None


def test_bare_weights_add_the_isolated_numbers(read, tmp_path):
    (weights := tmp_path / "w").write_text("5\n6\n7\n8\n")
    graph = read("0 2\n", weights=weights)
    assert (list(graph.labels), edges_of(graph)) == ([0, 1, 2, 3], [(0, 2)])
    with pytest.warns(UserWarning, match=r"self-loop \(2\)"):
        assert read("0 2\n2 2\n", weights=weights, loops="forbid").weights.tolist() == [5, 6, 8]
    with pytest.raises(lm.InputError, match="--labels from-0 or --labels from-1"):
        read("1 3\n", weights=weights)
    assert list(read("1 3\n", weights=weights, labels="from-1").labels) == [1, 2, 3, 4]


def test_a_column_beside_a_matrix_is_chosen_or_refused(read):
    matrix = ",a,b,c,price\na,0,1,0,7\nb,1,0,1,8\nc,0,1,0,9\n"
    assert read(matrix, weights="price").weights.tolist() == [7, 8, 9]
    with pytest.raises(lm.InputError, match="--weights price or --weights unit"):
        read(matrix)
    with pytest.raises(lm.InputError, match="column 'd' could be a vertex's"):
        read(",a,b,c,d\na,0,1,0,1\nb,1,0,1,0\nc,0,1,0,0\n")


def test_labels_that_differ_only_in_case_are_warned_of(read):
    with pytest.warns(UserWarning, match="'ANN' and 'Ann' differ only in case"):
        assert read("source,target\nANN,bo\nAnn,bo\n").n == 3


@pytest.mark.parametrize("mark", ["#", ""])
def test_a_table_of_kinship_without_rows(read, tmp_path, mark):
    (tmp_path / "w").write_text("a 1\nb 2\n")
    with pytest.warns(UserWarning, match="no rows"):
        graph = read(f"{mark}IID1\tIID2\tKINSHIP\n", weights=tmp_path / "w", edge_if="KINSHIP>0.1")
    assert (graph.n, graph.m) == (2, 0)


def test_pajek_attributes_with_or_without_coordinates(read):
    vertices = '1 "a b" weight 5\n2 O\'Brien 0.1 0.2 weight 6\n3 c 0 0 0 box weight 7\n'
    graph = read(f"*Vertices 3\n{vertices}*Edges\n1 2\n")
    assert (graph.labels, graph.weights.tolist()) == (("a b", "O'Brien", "c"), [5, 6, 7])


@pytest.mark.parametrize("key", ["name", "vertex"])
def test_node_link_data_with_integer_names(read, key):
    document = nx.node_link_data(nx.Graph([(2, 0), (0, 1)]), name=key, edges="links")
    assert edges_of(read(json.dumps(document))) == [(0, 1), (0, 2)]
    del document["multigraph"]
    with pytest.raises(lm.InputError, match=f"--labels {key} or --labels from-0"):
        read(json.dumps(document))
    assert edges_of(read(json.dumps(document), labels=key)) == [(0, 1), (0, 2)]


def test_gexf_with_date_times(read):
    nodes = '<node id="a" start="2020-01-01T10:00:00"/><node id="b"/>'
    graph = f'<nodes>{nodes}</nodes><edges><edge source="a" target="b"/></edges>'
    with pytest.warns(UserWarning, match="Ignored the times"):
        assert (
            read(f'<gexf><graph mode="dynamic" timeformat="dateTime">{graph}</graph></gexf>').m == 1
        )
