"""Text that only looks like an edge list: each layout is recognised, or refused with a way out."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import lagrange_mwis as lm
from tests.io.samples import PATH, edges_of, exact

NAMES = ["ash", "red oak", "7 elms", "fir", "yew", "x", "box"]
BITS = "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n"
PAIRS = "1 2\n2 3\n3 4\n"


def adjacency(graph):
    return nx.to_numpy_array(graph.to_networkx(), dtype=int)


def spelled(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


@pytest.fixture(params=[(3, 1), (4, 2), (5, 3), (7, 4)])
def matrix(request):
    n, seed = request.param
    return nx.to_numpy_array(nx.gnm_random_graph(n, n - 1, seed=seed), dtype=int)


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("entries", [(0, 1), (0.0, 1.0), (False, True), ("", "x"), ("-", "✓")])
@pytest.mark.parametrize(("header", "index"), [(1, 1), (1, 0), (0, 1), (0, 0)])
def test_a_matrix_that_pandas_saved(read, matrix, delimiter, entries, header, index):
    names = NAMES[: len(matrix)]
    frame = pd.DataFrame(np.array(entries)[matrix], names, names)
    graph = read(frame.to_csv(sep=delimiter, header=bool(header), index=bool(index)))
    assert np.array_equal(adjacency(graph), matrix)
    assert list(graph.labels) == (names if header or index else list(range(1, len(names) + 1)))


@pytest.mark.parametrize("cell", ["{}", "{:.18e}"])
@pytest.mark.parametrize("top", ["n", "nn", "nm", "n m", "n w", "nm w", "n column", "w"])
@pytest.mark.filterwarnings("ignore:.*taken for weights")
def test_a_matrix_under_counts_and_weights(read, matrix, top, cell):
    n, m, weights = len(matrix), matrix.sum() // 2, [9, 3, 14, 2, 8, 1, 5][: len(matrix)]
    parts = {"n": [[n]], "m": [[m]], "nn": [[n, n]], "nm": [[n, m]], "w": [weights]}
    parts["column"] = [[weight] for weight in weights]
    rows = [row for part in top.split() for row in parts[part]] + matrix.tolist()
    graph = read(spelled(map(cell.format, row) for row in rows))
    assert np.array_equal(adjacency(graph), matrix)
    assert exact(graph) == (weights if top.endswith(("w", "column")) else [1] * n)


def test_a_large_matrix(read):
    matrix = nx.to_numpy_array(nx.gnp_random_graph(260, 0.1, seed=0), dtype=int)
    assert np.array_equal(adjacency(read("260\n" + spelled(matrix))), matrix)


@pytest.mark.parametrize(
    "content",
    [
        BITS.replace(" ", ""),
        "4\n" + BITS.replace(" ", ""),
        "[[0 1 0 0]\n [1 0 1 0]\n [0 1 0 1]\n [0 0 1 0]]\n",
        "0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
        "  1 2 3 4\n1 0 1 0 0\n2 1 0 1 0\n3 0 1 0 1\n4 0 0 1 0\n",
        ",4,3,2,1\n1,0,0,1,0\n2,0,1,0,1\n3,1,0,1,0\n4,0,1,0,0\n",
        '"","X1","X2","X3","X4"\n"1",0,1,0,0\n"2",1,0,1,0\n"3",0,1,0,1\n"4",0,0,1,0\n',
        "id,1,2,3,4\n1\n2,1\n3,0,1\n4,0,0,1\n",
        "1 2\n2 1 3\n3 2 4\n4 3\n",
        "1\n2 1 3\n3 4\n4\n",
        "1: 2\n2: 1, 3\n3: [2, 4]\n4:\n",
        "1 ->\n2 -> 1 3\n3 -> 4\n4 -> 3\n",
        '1,2\n2,"1,3"\n3,"2,4"\n4,3\n',
        "1\t2\n2\t1 3\n3\t2 4\n4\t3\n",
        "1 pp 2\n3 pp 2 4\n",
        "1 -- 2\n2 -- 3\n3 -- 4\n",
        "4\n3\n" + PAIRS,
        "NA 1 0 0\n1 NA 1 0\n0 1 NA 1\n0 0 1 NA\n",
        "\t1\t2\t3\t4\n1\t\tx\t\t\n2\tx\t\tx\t\n3\t\tx\t\tx\n4\t\t\tx\t\n",
        f"```text\n{BITS}```\n",
        "4.0\n1,2\n2,3\n3,4\n",
        "# Nodes: 4 Edges: 3\n" + PAIRS,
        "# Remove 2 vertices of the 7 nodes in group 3\n" + PAIRS,
    ],
)
def test_one_path_in_many_layouts(read, content):
    assert edges_of(read(content)) == PATH


def test_the_weights_in_a_labelled_matrix(read):
    assert exact(read(",a,b,c,weight\na,0,1,0,2\nb,1,0,1,3\nc,0,1,0,4\n")) == [2, 3, 4]
    assert exact(read(",c,b,a\na,0,1,0\nb,1,0,1\nc,0,1,0\nWeight,4,3,2\n")) == [2, 3, 4]


def test_a_threshold_on_a_matrix(read):
    content = ",a,b,c\na,0,-0.9,0.1\nb,-0.9,0,0.5\nc,0.1,0.5,0\n"
    assert edges_of(read(content, edge_if="abs(value) > 0.5")) == [("a", "b")]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["g.txt", "g.adjlist"])
def test_adjacency_lists_that_networkx_wrote(tmp_path, seed, name):
    original = nx.gnm_random_graph(12, 14, seed=seed)
    nx.write_adjlist(original, tmp_path / name)
    assert nx.utils.graphs_equal(
        nx.Graph(edges_of(lm.read(tmp_path / name))), nx.Graph(original.edges)
    )
    assert lm.read(tmp_path / name).n == 12


def test_a_regular_graph_as_adjacency_lists(read):
    original = nx.petersen_graph()
    content = spelled([v, *original[v]] for v in original)
    assert edges_of(read(content)) == sorted(original.edges)
    with pytest.warns(UserWarning, match="a count"):
        assert read("10\n" + content).n == 10


def test_names_with_spaces_and_lone_vertices_in_sif(read):
    graph = read("red oak\tshades\tash\telm\nfir\n", "g.sif")
    assert (graph.labels, graph.m) == (("red oak", "ash", "elm", "fir"), 2)


@pytest.mark.parametrize("counts", ["5 3\n", "5\n3\n", "5\n", "5.0 3e0\n"])
@pytest.mark.parametrize("weights", ["9 3 1.5 2 8\n", "9\n3\n1.5\n2\n8\n", "9 3 1.5\n2 8\n"])
@pytest.mark.parametrize("first", [0, 1])
def test_counts_then_weights_then_edges(read, counts, weights, first):
    edges = [(u + first, v + first) for u, v in [(0, 1), (1, 2), (2, 4)]]
    graph = read(counts + weights + spelled(edges))
    assert (edges_of(graph), exact(graph)) == (edges, [9, 3, 1.5, 2, 8])


def test_weights_after_the_numbers_of_their_vertices(read):
    with pytest.warns(UserWarning, match="Lines 2 to 5 were taken for the weights"):
        graph = read("4 3\n1 9\n2 3\n3 7\n4 2\n" + PAIRS)
    assert (edges_of(graph), exact(graph)) == (PATH, [9, 3, 7, 2])


@pytest.mark.parametrize("counts", ["5.0,7.0", "5e0,7e0", "5.000E+00,7.000E+00", "0.5e1,70e-1"])
@pytest.mark.parametrize("cell", ["{}", "{:.1f}", "{:.18e}"])
def test_counts_that_were_saved_as_floats(read, counts, cell):
    original = nx.gnm_random_graph(5, 7, seed=1)
    rows = spelled((map(cell.format, edge) for edge in original.edges), ",")
    assert edges_of(read(f"{counts}\n{rows}")) == sorted(original.edges)


def test_an_integer_that_r_wrote_with_an_exponent(read):
    assert read("99999 1e+05\n100000 3\n").labels == (3, 99999, 100000)


@pytest.mark.parametrize(
    "comment",
    [
        "# Undirected graph\n# Nodes: 6 Edges: 2\n# FromNodeId\tToNodeId",
        "# 6 vertices, 2 edges",
        "# A graph with 6 nodes and 2 edges.",
        "% n=6 m=2",
        "# 6 2",
        "Nodes: 6 Edges: 2",
        "# Number of nodes: 6\n# Number of edges: 2",
        "% sym unweighted\n% 2 6 6",
    ],
)
@pytest.mark.filterwarnings("ignore:.*taken for a heading")
def test_a_comment_declares_isolated_vertices(read, comment):
    assert list(read(f"{comment}\n0\t1\n1\t5\n").labels) == list(range(6))


def test_the_weights_name_the_vertices_that_a_comment_counts(read, tmp_path):
    (tmp_path / "weights").write_text("a 1\nb 2\nc 3\n")
    assert read("# Nodes: 3 Edges: 1\na b\n", weights=tmp_path / "weights").n == 3


@pytest.mark.parametrize(
    ("content", "warning", "m"),
    [
        ("0,1\n0,2\n1,3\n", "pandas.* --columns 0,1", 3),
        ("0 1 0\n0 0 1\n1 0 0\n", "each arc was read as an edge", 3),
        ("0 2.5 0\n2.5 0 7\n0 7 0\n", "Ignored the values", 2),
        ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", "taken for labels", 2),
        ("3\n1 2 5\n2 3 7\n1 3 2\n", "first two columns", 3),
        ("1 2 3\n2 3 4\n3 4 5\n", "first two columns", 3),
        ("1 2 1 1262304000\n2 3 1 1262304007\n", "first two columns", 2),
        ("a b red\nb c blue\n", "first two columns", 2),
        ("Our trees\na,b,c\nb,a\nc,a\n", "heading", 2),
        ("6 2\n0 1\n2 3\n", "read as the counts", 2),
        ("0 5 0\n0 0 1\n0 1 0\n", "values|arc", 2),
        ("a pp b\nb pd c\n", "2 kinds of relation", 2),
        ("node,neighbours\na,b,c\nb,a\nc,a\n", "heading", 2),
    ],
)
def test_a_guess_about_the_layout_is_warned_of(read, content, warning, m):
    with pytest.warns(UserWarning, match=warning):
        assert read(content).m == m


@pytest.mark.parametrize(
    ("content", "cause", "option", "size"),
    [
        ("name\nRed Barn\nOld Mill\nRed Gate\n", "one column", {"format": "edge-list"}, (5, 3)),
        ("1 2 3\n2 4\n", "adjacency-list", {"format": "adjacency-list"}, (4, 3)),
        ("1 2 3\n2 3 1\n3 1 4\n4 1 2\n", "adjacency-list", {"columns": "1,2"}, (4, 4)),
        ("a b c\nb c d\n", "adjacency-list", {"format": "adjacency-list"}, (4, 4)),
        ("a binds b\nb binds c\n", "--format sif", {"format": "sif"}, (3, 2)),
        ("a 0.5 b\nb 0.7 c\n", "--columns", {"columns": (1, 3)}, (3, 2)),
        ("0 a b\n1 b c\n", "--columns", {"columns": "2,3"}, (3, 2)),
        ("from to\n1 5 6\n2 6 7\n", "--columns", {"columns": "2,3"}, (3, 2)),
        ("1 2\n2 3\n3 4 7\n", "--columns", {"columns": "1,2"}, (4, 3)),
        ("# Nodes: 5 Edges: 1\n10 20\n", "5 vertices", {"format": "edge-list"}, (2, 1)),
        ("# Nodes: 9 Edges: 8\n0 1\n1 2\n", "cut short", {"format": "edge-list"}, (9, 2)),
        ("4 1\n9 3 1 2\n2 3\n", "--labels from-0", {"labels": "from-0"}, (4, 1)),
        ("1 2 3 4\n" + BITS, "--labels from-1", {"labels": "from-1"}, (4, 3)),
        ("3 1\n1 4\n2 9\n3 4\n1 2\n", "count-and-w", {"format": "count-and-weights"}, (3, 1)),
        ("5 1 0 0\n1 6 1 0\n0 1 7 1\n0 0 1 8\n", "matrix", {"format": "adjacency-matrix"}, (4, 3)),
        ("0 -1 1\n-1 0 1\n1 1 0\n", "--edge-if", {"edge_if": "value>0"}, (3, 2)),
        ("f1,i1,f2,i2\nx,a,y,b\n", "f1,f2 or i1,i2", {"columns": "i1,i2"}, (2, 1)),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_doubt_is_refused_and_an_option_settles_it(read, content, cause, option, size):
    with pytest.raises(lm.InputError, match=cause):
        read(content)
    graph = read(content, **option)
    assert (graph.n, graph.m) == size


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("Red Barn\nOld Mill\n", "g.csv", "one column"),
        ("New York Boston\nLos Angeles Reno\n", "g", "within names"),
        ("from to\nNew York Boston\n", "g", "more fields than the heading"),
        ("4\n" + BITS[:-8], "g", "part of one"),
        ("5\n" + BITS, "g", "5 vertices are declared but 4"),
        (",a,b,c\nx,0,1,0\ny,1,0,1\nz,0,1,0\n", "g", "other names"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1\n", "g", "line 4: expected a label and 3"),
        (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,1,0\n", "g", "line 3: the entry '.'"),
        ("0.5 1.5 2.5\n1.5 0.25 7\n", "g", "matrix"),
        ("2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "g", "METIS"),
        ("4 3\n9 3 1 2\n1 2\n2 3\n", "g", "cut short"),
        ("4 1\n9 3 1 2\n0 4\n", "g", r"not in 1\.\.4 or 0\.\.3"),
        ("4\n9 n/a 1 2\n" + BITS, "g", "line 2: the weight 'n/a'"),
        (",a,b\na,True,False\nb,False,True\nc,True,True\n", "g", "matrix"),
        ('// saved\n{"nodes": [1, 2], "links": []}', "g", "not valid JSON"),
        ("3 2\na 5\nb 4\nc 1\na b\nb c\n", "g", "look like weights"),
        ("3 2\n1 2\n2 3\n1 9\n2 3\n3 7\n", "g", "look like weights"),
        ("1,2 3\n2,4 5\n", "g", "several vertices"),
        ("a pp\n", "g.sif", "line 1: expected a vertex, a relation"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*taken for a heading")
def test_a_broken_layout_names_its_cause(read, content, name, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content, name)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("g.lgl", "# a\nb 1.5\n# b\nc 2\n", "LGL"),
        ("g.tgf", "1 Ann\n2 Bo\n#\n1 2\n", "Trivial Graph Format"),
        (
            "g.adjlist",
            "\n".join(nx.generate_multiline_adjlist(nx.Graph(["ab", "bc"]))),
            "multiline",
        ),
        ("g.adjlist", "\n".join(nx.generate_multiline_adjlist(nx.cycle_graph(4))), "multiline"),
        ("g", "a: b\nb: a\nc: none\n", "leave out 'none'"),
        ("g.ld", "SNP_A SNP_B R2\nrs1 . 0.9\nrs2 . 0.8\n", "no name"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_layouts_that_cannot_be_read_are_refused(read, name, content, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content, name)


def test_padding_passes_no_threshold(read):
    with pytest.warns(UserWarning, match="padding"):
        assert read(",a,b,c\na,0,0.5,9\nb,0,0,9\nc,0,0,0\n", edge_if="value<1").m == 1


def test_the_samples_of_one_individual_are_apart(read):
    table = "#IID1 SID1 IID2 SID2 KINSHIP\na 1 a 2 0.5\na 1 b 1 0\n"
    with pytest.warns(UserWarning, match="SAMPLE:NAME"):
        assert edges_of(read(table, edge_if="KINSHIP>0.1")) == [("1:a", "2:a")]
