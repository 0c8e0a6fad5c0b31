import gzip
import warnings
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from lagrange_mwis.core.convert import as_graph
from tests.cases import EXACT_WEIGHTS, ROUNDED_WEIGHTS, small_graphs

DIMACS = "c a path\np edge 4 3\nn 1 2\nn 2 7\nn 3 4\nn 4 1\ne 1 2\ne 2 3\ne 3 4\n"
METIS = "% a path\n4 3 10\n2 2\n7 3 1\n4 2 4\n1 3\n"
EDGES = "# a path\n1 2\n2 3\n3 4\n"
PATH = [(1, 2), (2, 3), (3, 4)]


@pytest.fixture
def read(tmp_path):
    def read(content, name="graph", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return lm.read(tmp_path / name, **options)

    return read


def edges_of(graph):
    return sorted(graph.to_networkx().edges)


def exact(graph):
    weights = graph.exact_weights
    return [Fraction(int(numerator), weights.denominator) for numerator in weights.numerators]


@pytest.mark.parametrize("name", ["g.clq", "g.graph.gz", "g.edges", "g.TXT.gz", "g.csv"])
@given(original=small_graphs(EXACT_WEIGHTS + ROUNDED_WEIGHTS[:1]))
def test_write_then_read_is_the_identity(tmp_path, name, original):
    graph = as_graph(original)
    lm.write(graph, tmp_path / name)
    back = lm.read((tmp_path / name).rename(tmp_path / "no-hint"))
    assert (back.edges().tolist(), exact(back)) == (graph.edges().tolist(), exact(graph))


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
    assert edges_of(lm.read(tmp_path / "theirs")) == PATH


def test_version_1_of_the_edge_list(read):
    graph = read(
        "# lagrange-mwis edge list, version 1\n# vertex a 1.5\n# vertex b 2\n# vertex c 1/3\na b\n"
    )
    assert (graph.labels, graph.m) == (("a", "b", "c"), 1)
    assert exact(graph) == [Fraction(3, 2), 2, Fraction(1, 3)]


@pytest.mark.parametrize("content", [DIMACS, METIS, EDGES])
@pytest.mark.parametrize(
    "save",
    [
        str.encode,
        lambda text: gzip.compress(text.encode()),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace(" ", "\t").rstrip().encode(),
        lambda text: text.upper().replace("\n", " \n").encode(),
        lambda text: text.replace("path", "café").encode("cp1252"),
    ],
)
def test_the_same_graph_however_it_is_saved(read, content, save):
    graph = read(save(content))
    assert edges_of(graph) == PATH
    assert graph.weights.tolist() == ([1] * 4 if content == EDGES else [2, 7, 4, 1])


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("3 2\n10 20\n20 30\n", [(10, 20), (20, 30)]),
        ("1 2\n2 3\n3 4\n", PATH),
        ("source,target\n1,2\n2,3\n3,4\n", PATH),
        ("1\t2\n2 3\n3  4\n", PATH),
        ('a;"b; c"\nd e;a\n', [("a", "b; c"), ("a", "d e")]),
        ("target,source\na,b\n", [("a", "b")]),
        ("007 1\n", [("007", "1")]),
        ("c d\nd p\n", [("c", "d"), ("d", "p")]),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", [(1, 2), (1, 4), (2, 3), (3, 4)]),
    ],
)
def test_edge_lists_and_their_lookalikes(read, content, edges):
    assert edges_of(read(content)) == edges


def test_a_first_edge_that_happens_to_count_the_rest(read):
    with pytest.warns(UserWarning, match="read as an edge"):
        assert read("4 2\n1 2\n3 5\n").m == 3


def test_an_empty_metis_line_is_a_vertex(read):
    assert read("4 1\n3\n\n1\n\n").degrees().tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("4 3 111 2\n9 2 0 2 5\n9 7 0 1 5 3 5\n9 4 0 2 5 4 5\n9 1 0 3 5\n", "Ignored"),
        ("1 2 0.5\n2 3 1\n3 4 2\n", "first two columns"),
        ("left right\n1 2\n2 3\n3 4\n", "heading"),
        ("4 3\n1 2\n2 3\n3 4\n", "could be counts or an edge"),
        (EDGES + "4 4\n", "1 self-loop"),
        (DIMACS.replace("n 4 1\n", ""), "1 of 4 vertices have no weight"),
        (DIMACS.replace("4 3", "4 2"), "2 edges are declared"),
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
        ("1 2\n2 3 4 5\n", "g", "line 2: expected two vertices"),
        ("", "g", "no graph"),
        ("<!DOCTYPE html>\n<p> x\n", "g.clq", "web page"),
        ("%%MatrixMarket matrix\n2 2 1\n1 2 1\n", "g", "Matrix Market"),
        (b"\0\1\2", "g", "neither text"),
        (gzip.compress(DIMACS.encode())[:-9], "g", "cut short"),
        ("# lagrange-mwis edge list, version 2\n", "g", "upgrade"),
    ],
)
def test_a_broken_file_names_its_cause(read, content, name, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content, name)


@given(content=st.sampled_from([DIMACS, METIS, EDGES]), data=st.data())
def test_a_mutated_file_gives_a_graph_or_an_input_error(read, content, data):
    start = data.draw(st.integers(0, len(content)))
    patch = data.draw(st.text('0189 \n\t-.,;"e/pn²', max_size=4))
    with warnings.catch_warnings(action="ignore"):
        try:
            outcome = read(
                content[:start] + patch + content[start + data.draw(st.integers(0, 4)) :]
            )
        except lm.InputError as error:
            outcome = error
    assert isinstance(outcome, lm.Graph) or "graph" in str(outcome)


def test_the_weights_argument(read, tmp_path):
    assert read(DIMACS, weights="unit").weights.tolist() == [1, 1, 1, 1]
    assert read("0 199\n200 401\n", weights="mod200").weights.tolist() == [1, 200, 1, 2]
    (tmp_path / "column").write_text("5\n6\n7\n8\n")
    assert read(DIMACS, weights=tmp_path / "column").weights.tolist() == [5, 6, 7, 8]
    (tmp_path / "table").write_text("name,weight\nb,2.5\na,1\nalone,3\n")
    assert lm.solve(read("a b\n", weights=str(tmp_path / "table"))).vertices == {"b", "alone"}


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ("1 5\n2 5\n", "Vertex 3 has no weight"),
        ("9 1\n", "line 1: '9' is not"),
        ("1\n", "Expected 4"),
        ("vertex\n1\n2\n3\n4\n", "line 1: the last column"),
        ("vertex,weight\n1,\n2,\n3,\n4,\n", "line 2: expected a vertex and its weight"),
    ],
)
def test_a_broken_file_of_weights(read, tmp_path, weights, cause):
    (tmp_path / "weights").write_text(weights)
    with pytest.raises(lm.InputError, match=cause):
        read(DIMACS, weights=tmp_path / "weights")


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


def test_a_count_that_is_also_a_label_is_still_a_count(tmp_path):
    lines = [f"{3 * v} {3 * v + 3}" for v in range(89)]
    (tmp_path / "g.txt").write_text("\n".join(["90 89", *lines]))
    graph = lm.read(tmp_path / "g.txt")
    assert (graph.n, graph.m) == (90, 89)
