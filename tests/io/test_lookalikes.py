"""Tables in which a name or a shape suggests another reading than the right one."""

import numpy as np
import pandas as pd
import pytest

import lagrange_mwis as lm
from tests.io.samples import edges_of

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PATH = np.eye(4, dtype=int, k=1) + np.eye(4, dtype=int, k=-1)
DISTANCES = np.array([[0, 2, 9, 9], [2, 0, 3, 9], [9, 3, 0, 1], [9, 9, 1, 0]])
ABCD = [("a", "b"), ("b", "c"), ("c", "d")]


@pytest.mark.parametrize("name", ["Total", "All", "Degree"])
@pytest.mark.parametrize("summary", ["sum", "mean"])
@pytest.mark.parametrize(("entries", "condition"), [(PATH, None), (DISTANCES, "value<4")])
def test_totals_are_no_vertex_under_any_name(read, name, summary, entries, condition):
    frame = pd.DataFrame(entries, [*"abcd"], [*"abcd"], float)
    frame[name] = frame.agg(summary, axis=1)
    frame.loc[name] = frame.agg(summary)
    graph = read(frame.to_csv(), edge_if=condition)
    assert (graph.n, edges_of(graph)) == (4, ABCD)


@pytest.mark.parametrize("name", ["weight", "total", "Total Oil"])
@pytest.mark.parametrize(("entries", "condition"), [(PATH, None), (DISTANCES, "value<4")])
def test_a_vertex_may_be_named_like_a_margin(read, name, entries, condition):
    labels = ["a", name, "c", "d"]
    graph = read(pd.DataFrame(entries, labels, labels).to_csv(), edge_if=condition)
    assert (list(graph.labels), graph.edges().tolist()) == (labels, [[0, 1], [1, 2], [2, 3]])


@pytest.mark.parametrize("diagonal", [[0, 1, 0, 0], [1, 1, 1, 1]])
def test_totals_are_found_whatever_the_diagonal(read, diagonal):
    frame = pd.DataFrame(PATH + np.diag(diagonal), [*"abcd"], [*"abcd"])
    frame["All"] = frame.sum(axis=1)
    frame.loc["All"] = frame.sum()
    assert edges_of(read(frame.to_csv())) == ABCD


@pytest.mark.parametrize(
    "content",
    [
        "a,b,1\na,x,1\nb,x,1\n",
        "-1,0,9\n-1,5,7\n5,0,1\n",
        "bid_1,bid_2,price_1,price_2\na,b,7,85\na,c,2,36\nb,c,6,22\n",
    ],
)
def test_edges_that_resemble_other_tables_stay_edges(read, content):
    graph = read(content)
    assert (graph.n, graph.m) == (3, 3)


def test_weights_in_both_a_row_and_a_column_are_no_vertex(read):
    content = ",a,b,c,gain\na,0,1,0,5\nb,1,0,1,2\nc,0,1,0,7\ngain,5,2,7,\n"
    with pytest.raises(lm.InputError, match="--weights gain"):
        read(content)
    assert read(content, weights="gain").weights.tolist() == [5, 2, 7]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("2\n9 2\n9 9 2\n", {"edge_if": "value<4"}, "no square or triangle"),
        ("pop1,pop2,s1,s2,r\nEU,AF,a,b,.9\nAF,AF,b,c,.9\n", {"edge_if": "r>0"}, "or s1,s2"),
        ("N_A N_B s1 s2 r\n5 6 a b .9\n6 7 b c .9\n", {"edge_if": "r>0"}, "or s1,s2"),
        ("c,b,a,\n0,2,-1,a\n2,-2,2,b\n-3,2,0,c\n", {}, "measure"),
        ("1 100 200 .9\n2 100 300 .9\n1 200 300 .9\n", {"edge_if": "4>0.1"}, "no number is in"),
        ("job,start,end\na,1,4\nb,3,6\nc,5,9\n", {}, "interval"),
        ("start,finish,profit\n1,4,5\n3,6,2\n5,9,4\n", {}, "interval"),
        ("name,left,top,right,bottom\na,1,4,5,7\nb,3,6,8,9\n", {}, "boxes"),
        ("xmin,ymin,xmax,ymax\n0,0,4,5\n3,4,8,9\n10,2,14,4\n", {}, "measure"),
        ("i,j,Q,note\n0,0,-1,x\n1,1,-2,y\n0,1,5,z\n", {}, "QUBO"),
        ("Q,j,i\n-1,0,0\n-2,1,1\n5,1,0\n-3,2,2\n", {}, "measure"),
        ("%%MatrixMarket matrix array real general\n2 2\n-1\n0\n5\n-2\n", {}, "QUBO"),
        ("name,x,y\na,NA,NA\nb,1,0\nc,9,9\n", {"within": 2}, "line 2: a coordinate"),
        ("1 10.5 1 2\n2 7.5 2 3\n3 4 4\n", {"format": "bids"}, "one price"),
        ("price,goods\nn/a,a\n7,a\n4,b\n", {"format": "bids"}, "line 2: the weight"),
        ("price,goods,bidder\n9,a,ann\n7,b,ann\n", {"format": "bids"}, "only goods"),
        ("9,Lot 1\n7,Lot 2\n", {"format": "bids"}, "spaces could part goods"),
        ("10,1,0,1\n7,0,1,0\n", {"format": "bids"}, "matrix of 0 and 1"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(read, content, options, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content, **options)


def test_families_part_individuals_and_chromosomes_do_not(read):
    assert read("FID1 A FID2 B\nf 1 g 1\nf 2 h 1\n", columns="A,B").n == 4
    assert read("sample1 sample2 chr cM\n1 2 1 9\n2 3 7 9\n", edge_if="cM>5").labels == (1, 2, 3)


@pytest.mark.parametrize(
    "content",
    [
        "id,stop_lat,stop_lon\na,48.0,12.0\nb,48.01,12.0\nc,50,12\n",
        "name,x,y\na,1,1\nb,2,1\nTotal Oil,9,9\n",
        "name,x,y\na,1,1\nb,2,1\nc,9,9\nTotal,12,11\n",
        "0,1\n0.0,0.5\n1.5,0.0\n9.0,9.0\n",
        ",0,1\n0,0,0\n1,1,0\n2,9,9\n",
        "3 2\n0 0.5\n1 0\n9 9\n",
    ],
)
def test_three_points_of_which_two_conflict(read, content):
    graph = read(content, within=5)
    assert (graph.n, graph.edges().tolist()) == (3, [[0, 1]])


@pytest.mark.parametrize(
    ("content", "doubt"),
    [("name,x,y\n#1,0,0\nb,1,0\nc,9,9\n", "comment"), ("Nord,Ost\n48,12\n50,12\n", "plane")],
)
def test_a_guess_about_points_is_told(read, content, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(content, within=5)


@pytest.mark.parametrize(
    "content",
    [
        "10.5 1 2 # ann\n7 2 3 # bo\n4 4 # cy\n",
        "10.5: a b\n7: b c\n4: d\n",
        "10.5 [1, 2]\n7 [2, 3]\n4 [4]\n",
        "bid,price,goods\n1,10.5,a b\n2,7,b c\n3,4,d\n",
        "price,goods\n10.5,Lot 1;Lot 2\n7,Lot 2;Lot 3\n4,Lot 4\n",
        "price,goods\n10.5,\"['a', 'b']\"\n7,\"['b', 'c']\"\n4,['d']\n",
    ],
)
def test_bundles_as_people_write_them(read, content):
    graph = read(content, format="bids")
    assert (edges_of(graph), graph.weights.tolist()) == ([(1, 2)], [10.5, 7, 4])


@pytest.mark.parametrize(
    "content",
    ["[1, 2, 3]\n[3, 4]\n", "{1,2,3}\n{3,4}\n", "A: 1 2 3\nB: 3 4\n", "1 2 3 # one\n3,4 # two\n"],
)
def test_cliques_as_people_write_them(read, content):
    assert edges_of(read(content, format="cliques")) == [(1, 2), (1, 3), (2, 3), (3, 4)]


def test_the_matrix_of_a_qubo_however_it_is_stored(read, tmp_path):
    q = 5 * PATH - np.diag([1, 2, 3, 4])
    np.save(tmp_path / "q.npy", q)
    graphs = [
        lm.read(tmp_path / "q.npy"),
        read(pd.DataFrame(q, [*"abcd"], [*"abcd"]).to_csv()),
        read(pd.DataFrame(q).to_csv(index=False)),
        read("4\n" + pd.DataFrame(q).to_csv(index=False, header=False, sep=" ")),
    ]
    for graph in graphs:
        assert graph.edges().tolist() == [[0, 1], [1, 2], [2, 3]]
        assert graph.weights.tolist() == [1, 2, 3, 4]


def test_a_negated_laplacian_is_no_qubo(read):
    assert read("%%MatrixMarket matrix array real general\n2 2\n-1\n1\n1\n-1\n").m == 1


def test_lazy_constraints_are_conflicts_too(read):
    rows = "Subject To\n r: a + b <= 1\nLazy Constraints\n s: b + c <= 1\n"
    assert edges_of(read(f"Maximize\n a + b + c\n{rows}Binaries\n a b c\nEnd\n")) == ABCD[:2]
