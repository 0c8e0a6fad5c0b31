import bz2
import gzip
import io
import lzma
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.graphs.convert import as_graph
from tests.cases import EXACT_WEIGHTS, ROUNDED_WEIGHTS, small_graphs
from tests.io.samples import DIMACS, EDGES, MATRIX, METIS, PATH, SAMPLES, WEIGHTED, edges_of, exact


@pytest.mark.parametrize(
    "name",
    ["g.clq", "g.graph.gz", "g.edges", "g.TXT.bz2", "g.csv.xz", "g.tsv", "g.graphml", "g.gml"],
)
@given(original=small_graphs(EXACT_WEIGHTS + ROUNDED_WEIGHTS[:1]))
def test_write_then_read_is_the_identity(tmp_path, name, original):
    graph = as_graph(original)
    lm.write(graph, tmp_path / name)
    back = lm.read((tmp_path / name).rename(tmp_path / "no-hint"))
    assert (back.edges().tolist(), exact(back)) == (graph.edges().tolist(), exact(graph))


@pytest.mark.parametrize("name", ["g.gr", "g.mtx", "g.g6", "g.s6"])
@given(original=small_graphs(EXACT_WEIGHTS[:1]))
def test_write_then_read_keeps_the_edges_where_weights_have_no_place(tmp_path, name, original):
    graph = as_graph(original)
    lm.write(graph, tmp_path / name)
    back = lm.read((tmp_path / name).rename(tmp_path / "no-hint"))
    assert (back.n, back.edges().tolist()) == (graph.n, graph.edges().tolist())


@pytest.mark.parametrize("name", ["g.edges", "g.csv", "g.tsv", "g.graphml", "g.gml"])
@given(labels=st.lists(st.text("a0.1e+ ,;|\"'#%{}()[]<&é\\", min_size=1), min_size=2, unique=True))
def test_any_printable_labels_come_back(tmp_path, name, labels):
    original = nx.path_graph(dict.fromkeys(filter(None, map(str.strip, labels))))
    lm.write(original, tmp_path / name)
    back = nx.relabel_nodes(lm.read(tmp_path / name).to_networkx(), str)
    assert list(back) == list(original)
    assert nx.utils.edges_equal(back.edges, original.edges)


@pytest.mark.parametrize("name", ["g.clq", "g.graph", "g.edges", "g.csv", "g.mtx"])
def test_a_file_of_many_blocks(tmp_path, name):
    graph = lm.generators.gnp(20_000, 0.001)
    if name != "g.mtx":  # Lines with a decimal take the slow path, between the others.
        graph = graph.with_weights([v % 9 + 0.5 * (v % 1000 == 0) for v in range(graph.n)])
    lm.write(graph, tmp_path / name)
    back = lm.read(tmp_path / name)
    assert (back.indices.tolist(), exact(back)) == (graph.indices.tolist(), exact(graph))


def test_an_edge_list_keeps_awkward_labels(tmp_path):
    labels = ["p", "007", "New York", 'a "b"', "#1", "x,y", "é;", "source", "{z}", "c"]
    original = nx.path_graph(labels[:-1])
    original.add_node(labels[-1])
    lm.write(original, tmp_path / "g.edges")
    back = lm.read(tmp_path / "g.edges")
    assert list(back.labels) == labels
    assert nx.utils.edges_equal(back.to_networkx().edges, original.edges)


def test_networkx_reads_our_edge_lists_and_we_read_its(tmp_path):
    lm.write(nx.Graph(PATH), tmp_path / "ours.edges")
    assert sorted(nx.read_edgelist(tmp_path / "ours.edges", nodetype=int).edges) == PATH
    nx.write_edgelist(nx.Graph([(1, 2, {"a": 1, "b": 2}), (2, 3), (3, 4)]), tmp_path / "theirs")
    with pytest.warns(UserWarning, match="attributes of edges"):
        assert edges_of(lm.read(tmp_path / "theirs")) == PATH


def test_version_1_of_the_edge_list(read):
    graph = read(
        "# lagrange-mwis edge list, version 1\n# vertex a 1.5\n# vertex b 2\n# vertex c 1/3\na b\n"
    )
    assert (graph.labels, graph.m) == (("a", "b", "c"), 1)
    assert exact(graph) == [Fraction(3, 2), 2, Fraction(1, 3)]


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: gzip.compress(text.encode(), mtime=0),
        lambda text: bz2.compress(text.encode()),
        lambda text: lzma.compress(text.encode("utf-32")),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\r\n").encode(),
        lambda text: ("\n" + text.replace("\n", " \n\n  ")).encode(),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").rstrip().encode(),
        lambda text: text.replace("path", "café").encode("cp1252"),
    ],
)
def test_the_same_graph_however_it_is_saved(read, format, save):
    clean, graph = read(SAMPLES[format], format=format), read(save(SAMPLES[format]))
    assert graph.edges().tolist() == [[0, 1], [1, 2], [2, 3]]
    assert (list(graph.labels), exact(graph)) == (list(clean.labels), exact(clean))
    assert exact(graph) == ([2, 7, 4, 1] if format in WEIGHTED else [1] * 4)


@pytest.mark.parametrize("format", ["dimacs", "pace", "matrix-market", "gml"])
def test_letter_case_does_not_matter(read, format):
    assert edges_of(read(SAMPLES[format].upper())) == PATH


@pytest.mark.parametrize("format", SAMPLES)
@pytest.mark.parametrize("name", ["g.txt", "g.clq", "g.graph", "g.gml"])
@pytest.mark.filterwarnings("ignore:.*Despite its name")
def test_the_content_outweighs_the_name(read, format, name):
    assert read(SAMPLES[format], name).edges().tolist() == [[0, 1], [1, 2], [2, 3]]


def test_standard_input_and_open_files(monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(METIS.encode(), mtime=0)))
    )
    assert edges_of(lm.read("-")) == edges_of(lm.read(io.StringIO(DIMACS))) == PATH


def test_binary_dimacs(read):
    original = nx.gnp_random_graph(21, 0.4, seed=1)
    preamble = f"c bits\np edge 21 {original.size()}\n".encode()
    rows = np.tril(nx.to_numpy_array(original, dtype=bool))
    bits = b"".join(np.packbits(row[: v + 1]).tobytes() for v, row in enumerate(rows))
    content = b"%d\n" % len(preamble) + preamble + bits
    assert list(map(tuple, read(content).edges().tolist())) == sorted(original.edges)
    with pytest.raises(lm.InputError, match="cut short"):
        read(content[:-1])


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_weights_as_attributes(tmp_path, write):
    original = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "b"), ("b", "007")])
    nx.set_node_attributes(original, {"a": 0.1, "b": 1e20, "007": 3.0}, "cost")
    write(original, tmp_path / "g")
    with pytest.warns(UserWarning, match="directed|such as 'cost'") as warned:
        assert exact(lm.read(tmp_path / "g")) == [1, 1, 1]
    assert len(warned) == 2
    with warnings.catch_warnings(action="ignore"):
        graph = lm.read(tmp_path / "g", weights="cost")
        with pytest.raises(lm.InputError, match="Did you mean 'cost'"):
            lm.read(tmp_path / "g", weights="cots")
    assert (graph.labels, graph.m) == (("a", "b", "007"), 2)
    assert exact(graph) == [Fraction(1, 10), 10**20, 3]


def test_exponents_in_gml_and_defaults_in_graphml(read):
    assert exact(read(SAMPLES["gml"].replace("weight 7", "weight 7e+20")))[1] == 7 * 10**20
    content = SAMPLES["graphml"].replace('<data key="w">7</data>', "")
    with pytest.raises(lm.InputError, match="vertex '2' has no 'weight'"):
        read(content)
    assert exact(read(content.replace('"int"/>', '"int"><default>9</default></key>')))[1] == 9


@pytest.mark.parametrize("convert", [np.array, sp.coo_array, lambda a: sp.triu(a, format="coo")])
def test_matrices_that_scipy_wrote(tmp_path, convert):
    scipy.io.mmwrite(tmp_path / "g.mtx", convert(nx.to_numpy_array(nx.Graph(PATH))))
    assert edges_of(lm.read(tmp_path / "g.mtx")) == PATH


@pytest.mark.parametrize("code", range(8))
@pytest.mark.filterwarnings("ignore:.*Ignored the")
def test_every_metis_code(read, code):
    size, weighted, edge_weight = map(int, f"{code:03b}")
    lines = [
        [9] * size + [weight] * weighted + [x for u in row for x in [u] + [5] * edge_weight]
        for weight, row in [(2, [2]), (7, [3, 1]), (4, [2, 4]), (1, [3])]
    ]
    graph = read("\n".join([f"4 3 {code:b}", *(" ".join(map(str, line)) for line in lines)]))
    assert (edges_of(graph), exact(graph)) == (PATH, [2, 7, 4, 1] if weighted else [1] * 4)


@pytest.mark.parametrize("content", ["4 1\n3\n\n1\n\n", "4 1\n3\n\n1", "4 1\n\n3\n\n\n1\n\n\n"])
def test_an_empty_metis_line_is_a_vertex_unless_it_cannot_be(read, content):
    assert read(content).degrees().tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("4 3 111 2\n9 2 0 2 5\n9 7 0 1 5 3 5\n9 4 0 2 5 4 5\n9 1 0 3 5\n", "Ignored"),
        ("1 2 0.5\n2 3 1\n3 4 2\n", "first two columns"),
        ("who whom\n1 2\n2 3\n3 4\n", "heading"),
        ("4 3\n1 2\n2 3\n3 4\n", "could be counts or an edge"),
        (EDGES + "4 4\n", "1 self-loop"),
        (DIMACS.replace("n 4 1\n", ""), "1 of 4 vertices have no weight"),
        (DIMACS.replace("4 3", "4 2"), "2 edges are declared"),
        (DIMACS.replace("4 3", "4 6"), "6 edges are declared"),
        ("4 6\n1 2\n2 3\n3 4\n", "6 edges are declared"),
        (
            SAMPLES["matrix-market"].replace("pattern", "real").split("2 1")[0]
            + "2 1 .5\n3 2 1\n4 3 1\n",
            "values",
        ),
    ],
)
def test_what_is_ignored_or_guessed_is_warned_of(read, content, warning):
    with pytest.warns(UserWarning, match=warning):
        assert edges_of(read(content)) == PATH


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (DIMACS.replace("e 3 4", "e 3 5"), "g", r"line 9: vertex 5 is outside 1\.\.4"),
        (DIMACS.replace("e 3 4\n", ""), "g", "cut short"),
        (DIMACS.replace("2 7", "2 nan"), "g", "line 4: the weight 'nan'"),
        (DIMACS.replace("2 7", "2 seven"), "g", "line 4: .* not a number"),
        (DIMACS + "n 2 8\n", "g", "line 10: vertex 2 already has"),
        ("p edge 99999999999 0\n", "g", "line 1: .* limit"),
        ("e 1 2\n", "g.clq", 'line 1: expected "p edge'),
        (METIS.replace("4 2 4", "4 2"), "g.graph", "line 6: vertex 4 lists 3"),
        (METIS.removesuffix("1 3\n"), "g.graph", "cut short"),
        (METIS + "1 1\n", "g.graph", "line 7: more than the 4"),
        ("1 2\n3\n", "g", "line 2: expected two vertices"),
        ("1 2\n2 3\n2 3 4 5\n", "g", "line 3: expected two vertices"),
        ("", "g", "no graph"),
        ("<!DOCTYPE html>\n<p> x\n", "g.clq", "web page"),
        ("p edge 9 6\ne 1 2\ne 1 9\ne 2 3\n", "g", "cut short"),
        ("p cnf 2 1\n1 2 0\n", "g", "line 1: expected"),
        ("%%MatrixMarket matrix\n2 2 1\n1 2 1\n", "g", "line 1: expected a real matrix"),
        (MATRIX + "2 3 1\n1 2 1\n", "g", "line 2: .* square"),
        (MATRIX + "2 2 1\n1 2 0,5\n", "g", "line 3: expected 3 plain numbers"),
        (MATRIX + "2 2 1\n%\n1 3 1\n", "g", "line 4: .* out of bounds"),
        (MATRIX + "3 3 99999999\n", "g", "cut short"),
        ("Ch\nCh\n", "g", "line 2: a second graph"),
        ("F??\n", "g.g6", "wrong length"),
        (":~~~~~~~~\n", "g", "limit"),
        (SAMPLES["graphml"][:-30], "g", r"line \d+: this is not valid GraphML"),
        (SAMPLES["graphml"].replace("</graph>", "</graph><graph/>"), "g", "second or nested"),
        ('<!DOCTYPE graphml [<!ENTITY a "b">]><graphml/>', "g", "entities"),
        (SAMPLES["gml"].replace("target 4", "target 5"), "g", "undefined target"),
        ("graph {\n a -- b\n}", "g", "DOT"),
        ("404: Not Found", "g", "failed download"),
        (b"PK\3\4", "g.xlsx", "spreadsheet"),
        (bz2.compress(DIMACS.encode())[:-9], "g", "bzip2 data is damaged"),
        (lzma.compress(DIMACS.encode())[:-9], "g", "xz data is damaged"),
        (b"\0\1\2", "g", "neither text"),
        (gzip.compress(DIMACS.encode(), mtime=0)[:-9], "g", "cut short"),
        ("# lagrange-mwis edge list, version 2\n", "g", "upgrade"),
    ],
)
def test_a_broken_file_names_its_cause(read, content, name, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content, name)


def test_the_weights_argument(read, tmp_path):
    assert read(DIMACS, weights="unit").weights.tolist() == [1, 1, 1, 1]
    assert read("0 199\n200 401\n", weights="mod200").weights.tolist() == [1, 200, 1, 2]
    (tmp_path / "column").write_text("5\n6\n7\n8\n")
    assert read(DIMACS, weights=tmp_path / "column").weights.tolist() == [5, 6, 7, 8]
    (tmp_path / "table").write_text("name,weight\nb,2.5\na,1\nalone,3\n")
    assert lm.solve(read("a b\n", weights=str(tmp_path / "table"))).vertices == {"b", "alone"}


def test_bad_arguments(read, tmp_path):
    graph = read(DIMACS)
    for call, cause in [
        (lambda: lm.read(tmp_path / "missing"), "cannot be read"),
        (lambda: read(DIMACS, format="dimax"), "Did you mean 'dimacs'"),
        (lambda: read(DIMACS, weights="units"), "existing file"),
        (lambda: read("a b\n", weights="mod200"), "numbered vertices"),
        (lambda: lm.write(graph, tmp_path / "g.xyz"), "does not tell the format"),
        (lambda: lm.write(graph, tmp_path / "missing" / "g.clq"), "cannot be written"),
    ]:
        with pytest.raises(lm.InputError, match=cause):
            call()


def test_a_failed_write_keeps_the_old_file(tmp_path):
    (tmp_path / "g.edges").write_text(EDGES)
    with pytest.raises(lm.InputError, match="same text"):
        lm.write(nx.Graph([(1, "1")]), tmp_path / "g.edges")
    assert [path.read_text() for path in tmp_path.iterdir()] == [EDGES]


def test_losing_labels_is_warned_of(tmp_path):
    with pytest.warns(UserWarning, match="numbers the vertices"):
        lm.write(nx.path_graph("ab"), tmp_path / "g.clq")


def test_losing_weights_is_warned_of(tmp_path):
    with pytest.warns(UserWarning, match="no place for the weights"):
        lm.write(lm.Graph.from_edges([(0, 1)], [1, 2]), tmp_path / "g.mtx")
