"""Edge lists and files of weights, as people and spreadsheets save them."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lagrange_mwis as lm
from tests.io.samples import DIMACS, PATH, edges_of, exact

ABC = [("a", "b"), ("b", "c")]
LONG = [(v, v + 1) for v in range(1, 90)]


def listed(edges):
    return "".join(f"{u} {v}\n" for u, v in edges)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("3 2\n10 20\n20 30\n", [(10, 20), (20, 30)]),
        ("4\n1 2\n2 3\n3 4\n", PATH),
        ("4 4 3\n1 2\n2 3\n3 4\n", PATH),
        ("3 2\n10\t20\n20\t30\n", [(10, 20), (20, 30)]),
        ("3 2\na b\nb c\n", ABC),
        ("90 89\n" + listed(LONG), LONG),
        ("1 2\n2 3\n3 4\n", PATH),
        ("source,target\n1,2\n2,3\n3,4\n", PATH),
        ("sep=;\nOur conflicts, May;\n;\nFrom;To\n1;2\n2;3;\n3 ; 4\n;\n", PATH),
        ("1\t2\n2 3\n3  4 # last\n", PATH),
        ("1,\t2\n2,\t3\n3,\t4\n", PATH),
        ("1.0,2\n2.0,3\n3.0,4\n", PATH),
        ("1.000e+00 2.000e+00\n2.000e+00 3.000e+00\n", PATH[:2]),
        ('"1","2"\n"2","3"\n', PATH[:2]),
        ("-1 99999999999999999999\n", [(-1, 10**20 - 1)]),
        (f"5 {10**17}\n-3 5\n", [(-3, 5), (5, 10**17)]),
        ('a;"b; c"\nd e;a\n', [("a", "b; c"), ("a", "d e")]),
        ("New York\tRio\nRio\t\tSan Juan\n", [("New York", "Rio"), ("Rio", "San Juan")]),
        ("'a 1' 'b 2'\n", [("a 1", "b 2")]),
        ("(0, 0) (0, 1) {}\n", [("(0, 0)", "(0, 1)")]),
        ("target,source\na,b\n", [("a", "b")]),
        ("bid 1,bid 2\nbid 3,bid 4\n", [("bid 1", "bid 2"), ("bid 3", "bid 4")]),
        ("Zo\xeb,a b\nZoe\u0308,c\na\xa0b,c\n", [("Zo\xeb", "a b"), ("Zo\xeb", "c"), ("a b", "c")]),
        ("source,target\n1,2\nsource,target\n2,3\n3,4\n", PATH),
        ("2024-01-05\nsource,target\na,b\nb,c\n", ABC),
        ("007 7\n", [("007", "7")]),
        ("NA,null\n", [("NA", "null")]),
        ("c d\nd p\n", [("c", "d"), ("d", "p")]),
        ("4 4\n2 4\n1 3\n2 4\n1 3\n", [(1, 2), (1, 4), (2, 3), (3, 4)]),
    ],
)
def test_edge_lists_and_their_lookalikes(read, content, edges):
    assert edges_of(read(content)) == edges


@pytest.mark.parametrize(
    ("content", "edges", "warning"),
    [
        ("Conflicts\na,b\nb,c\n", ABC, "Line 1 was taken for a heading"),
        ("Conflicts as of May\na b\nb c\n", ABC, "Line 1 was taken for a heading"),
        ("Graph 2026\n1 2\n2 3\n3 4\n", PATH, "Line 1 was taken for a heading"),
        ("Course 1,Course 2\na,b\nb,c\n", ABC, "edges under 'Course 1' and 'Course 2'"),
        ("who,whom,cost\na,b,1\nb,c,2\n", ABC, "heading|first two columns"),
        (",source,target\n0,a,b\n1,b,c\n", ABC, "heading|two columns"),
        (",0,1\n0,a,b\n1,b,c\n", ABC, "heading|two columns"),
        ('"from" "to"\n"1" "a" "b"\n"2" "b" "c"\n', ABC, "two columns"),
        ("Id,Source,Target,Note\n7,a,b,\n8,b,c,late\n", ABC, "heading|two columns"),
        ("1 2 0,5\n2 3 1,5\n3 4 2,5\n", PATH, "first two columns"),
        ("a b 1,5\nb c 2,5\n", ABC, "first two columns"),
        ("\tsource\ttarget\n0\ta\tb\n5\tb\tc\n", ABC, "two columns"),
        ("x,y\nstart,end\na,b\nb,c\n", ABC, "Line 1 was taken for a title"),
        ("0,1\na,b\nb,c\n", [("0", "1"), *ABC], "could be a heading"),
        ("a,b # first\nb,c\n", [("a", "b # first"), ("b", "c")], "as two vertices"),
        ("4 2\n1 2\n3 5\n", [(1, 2), (2, 4), (3, 5)], "read as an edge"),
        ("who,whom\na,b\nb,c\n", [*ABC, ("who", "whom")], "could be a heading"),
        ("a,b\n#1,b\nb,c\n", ABC, "Line 2 was taken for a comment"),
    ],
)
def test_a_guess_is_warned_of(read, content, edges, warning):
    with pytest.warns(UserWarning, match=warning):
        assert edges_of(read(content)) == edges


def test_a_word_among_numbers_is_warned_of(read):
    with pytest.warns(UserWarning, match="'1O' on line 90"):
        assert read(listed(LONG) + "1O 3\n").n == 91


def test_a_tree_under_counts_that_is_cut_short_is_warned_of(read):
    with pytest.warns(UserWarning, match="could be wrong counts"):
        assert read("1000 999\n" + listed(LONG)).m == 90


def test_a_code_page_never_merges_labels(read):
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read(b"a\x81,a\x8d\na\x8d,a\xe9\n").n == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b\nb,c\nc d\nd,e\ne,f\n", "line 3: expected two vertices"),
        ("a,b\nb,\n", "line 2: expected two vertices"),
        ('a,b\n"b,c\n', "line 2: a quote is not closed"),
        ("a b 1\nb c\nc d\n", "line 2: expected 3 columns.* --columns"),
        ("source,target\n", "line 1: no edge follows"),
        ('"# lagrange-mwis edge list";" version 1"\n"# vertex a 2"\n', "line 1: a spreadsheet"),
        ("source\ttarget\tcost\n1\t2\t9\n3\t\t5\n", "line 3: expected 3 columns"),
        ("source\ttarget\tcost\n1\t2\t9\n\t3\t5\n", "line 3: expected 3 columns"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ("100 400\n" + listed(LONG), "line 1: .* cut short"),
    ],
)
def test_a_broken_list_names_its_cause(read, content, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content)


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";", ", ", "|"])
@given(
    edges=st.lists(
        st.lists(st.integers(100, 10**12), min_size=2, max_size=2, unique=True), min_size=1
    ),
    data=st.data(),
)
def test_the_kernel_and_the_slow_path_agree(read, delimiter, edges, data):
    spellings = st.sampled_from(["{}", '"{}"', " {} ", "{}.0"])
    lines = (delimiter.join(data.draw(spellings).format(end) for end in edge) for edge in edges)
    graph = read("\n".join(["# comment", f"from{delimiter}to", *lines]))
    assert nx.utils.edges_equal(graph.to_networkx().edges, nx.Graph(edges).edges)


@pytest.fixture
def weighed(read, tmp_path):
    def weighed(weights, edges="a b\nb c\n"):
        (tmp_path / "weights").write_text(weights)
        graph = read(edges, weights=tmp_path / "weights")
        return dict(zip(graph.labels, exact(graph), strict=True))

    return weighed


@pytest.mark.parametrize(
    "weights",
    [
        "a 1.5\nb 1250\nc 2\n",
        "a 1,5\nb 1250\nc 2\n",
        "Prices in May;\n;\nname;price\na;1,5\nb;1.250,00\nc;2\n",
        ",0\na,1.5\nb,1250\nc,2\n",
        "name,2024\na,1.5\nb,1250\nc,2\n",
        "3\na 1.5\nb 1250\nc 2\n",
        "a;1,500\nb;1250\nc;2\n",
        "a;1,5\nb;1 250\nc;2\n",
        'a,1.5\nb,"1,250"\nc,2\n',
        'a,"1,5"\nb,1250\nc,2\n',
        "weight\tvertex\n1.5\ta\n1.25e3\tb\n4/2\tc\n",
    ],
)
def test_the_same_weights_however_they_are_written(weighed, weights):
    assert weighed(weights) == {"a": Fraction(3, 2), "b": 1250, "c": 2}


@pytest.mark.parametrize(
    ("weights", "warning"),
    [
        (
            ",id,weight,note\n0,a,1.250,x\n1,b,2,\n2,c,3,y\n",
            "all but the columns 'id' and 'weight'",
        ),
        ("a,1.25\nb,2\nc,3\nTotal,6.25\n", "Line 4 was taken for a total"),
        ("a;1.250\nb;2\nc;3\n", "read as a decimal mark"),
    ],
)
def test_a_guess_about_weights_is_warned_of(weighed, weights, warning):
    with pytest.warns(UserWarning, match=warning):
        assert weighed(weights) == {"a": Fraction(5, 4), "b": 2, "c": 3}


def test_weights_before_numbered_vertices(weighed):
    assert weighed("weight,vertex\n2.5,1\n7,2\n", "1 2\n") == {1: 2.5, 2: 7}


def test_the_weights_tell_a_heading_from_an_edge(weighed):
    with pytest.warns(UserWarning, match="taken for a heading"):
        assert list(weighed("a,1\nb,2\n", "who,whom\na,b\n")) == ["a", "b"]


@pytest.mark.parametrize(
    ("weights", "edges", "cause"),
    [
        ("1 5\n2 5\n", DIMACS, "weights: Vertex 3 has no weight"),
        ("9 1\n", DIMACS, "line 1: '9' is not"),
        ("1\n", DIMACS, "Expected 4"),
        ("vertex\n1\n2\n3\n4\n", DIMACS, "line 1: the last column"),
        ("vertex,weight\n1,\n2,\n3,\n4,\n", DIMACS, "line 2: expected a vertex and its weight"),
        ("a\t1,250\nb\t2\n", "a b\n", "line 1: .* decimals or thousands"),
        ("a;1,5\nb;2.5\n", "a b\n", "line 2: .* other weights have the decimal mark ','"),
        ("a,1,5\nb,2,5\n", "a b\n", "line 1: expected a vertex and its weight"),
        ("a,NA\nb,2\n", "a b\n", "line 1: the weight 'NA' is not a number"),
        ("a,1\nb,2\na,3\n", "a b\n", "line 3: vertex a already has"),
        ("weight\n2,5\n1,75\n3,2\n4,1\n", DIMACS, "line 1: the commas below"),
        ("c,$40\na,5\nb,6\n", "a b\n", "line 1: the weight '.40' is not"),
        ("id\tweight\tother\na\t\t7\nb\t1\t2\n", "a b\n", "line 2: the weight '' is not"),
        ("1\n2\n", "a b\n", "no order"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*Ignored all but")
def test_a_broken_file_of_weights(weighed, weights, edges, cause):
    with pytest.raises(lm.InputError, match=cause):
        weighed(weights, edges)
