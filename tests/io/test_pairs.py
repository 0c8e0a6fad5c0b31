"""Tables of pairs: chosen columns, thresholds, and the headings of PLINK and KING."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import lagrange_mwis as lm
from tests.io.samples import DIMACS, edges_of

KINSHIP = "#IID1\tIID2\tKINSHIP\na\tb\t0.25\na\tc\t-0.3\nb\td\t0.1\n"


@pytest.mark.parametrize(
    ("heading", "ends", "delimiter"),
    [
        ("FID1 IID1 FID2 IID2 RT PI_HAT", ("IID1", "IID2"), " "),
        ("#FID1 IID1 FID2 IID2 NSNP KINSHIP", ("IID1", "IID2"), "\t"),
        ("#IID1 IID2 NSNP KINSHIP", ("#IID1", "IID2"), "\t"),
        ("FID1 ID1 FID2 ID2 N_SNP Kinship", ("ID1", "ID2"), "\t"),
        ("FID ID1 ID2 N_SNP Kinship", ("ID1", "ID2"), "\t"),
        ("CHR_A BP_A SNP_A CHR_B BP_B SNP_B R2", ("SNP_A", "SNP_B"), " "),
        ("#note who whom score", ("who", "whom"), ","),
    ],
)
@pytest.mark.parametrize("label", [lambda v: 1000 + v, "s{}".format])
def test_a_threshold_keeps_the_rows_that_pandas_keeps(read, heading, ends, delimiter, label):
    names, pairs = heading.split(), list(combinations(map(label, range(9)), 2))
    frame = pd.DataFrame(7, range(len(pairs)), names)
    frame[list(ends)] = pairs
    frame[names[-1]] = np.random.default_rng(0).normal(0, 0.1, len(pairs))
    columns = ends if "who" in ends else None
    content = frame.to_csv(sep=delimiter, index=False)
    graph = read(content, edge_if=f"{names[-1]} > 0.0884", columns=columns)
    kept = frame[frame[names[-1]] > 0.0884][list(ends)]
    assert (graph.n, edges_of(graph)) == (9, list(map(tuple, kept.to_numpy())))


@pytest.mark.parametrize(
    ("condition", "m"),
    [
        ("KINSHIP>0.1", 1),
        ("kinship >= 1e-1", 2),
        ("KINSHIP>0.09999999999999999999", 2),
        ("3<0", 1),
        ("abs(KINSHIP)>0.2", 2),
        ("KINSHIP==0.250", 1),
        ("KINSHIP!=0.25", 2),
        ("KINSHIP>1", 0),
    ],
)
@pytest.mark.filterwarnings("ignore:.*Ignored all but")
def test_conditions_are_exact(read, condition, m):
    graph = read(KINSHIP, edge_if=condition)
    assert (graph.n, graph.m) == (4, m)


def test_words_decimal_commas_and_missing_values(read):
    content = "from;to;kind;r\na;b;PO;0,5\nb;c;UN;0,125\nc;d;PO;NA\nd;e;UN;\n"
    assert edges_of(read(content, edge_if="kind==PO")) == [("a", "b"), ("c", "d")]
    with pytest.warns(UserWarning, match="no value in 2 of the rows"):
        assert edges_of(read(content, edge_if="r>0.2")) == [("a", "b")]


def test_a_title_above_a_heading_in_a_comment(read):
    assert edges_of(read("Our cohort\n" + KINSHIP, edge_if="KINSHIP>0.2")) == [("a", "b")]


def test_without_a_threshold_every_row_is_an_edge(read):
    with pytest.warns(UserWarning, match="every row is an edge. --edge-if"):
        assert read(KINSHIP).m == 3


def test_families_keep_individuals_of_one_name_apart(read):
    with pytest.warns(UserWarning, match="FAMILY:NAME"):
        graph = read("FID ID1 ID2 Kinship\nx 1 2 0.3\ny 1 2 0.3\n", edge_if="Kinship>0.1")
    assert edges_of(graph) == [("x:1", "x:2"), ("y:1", "y:2")]


def test_columns_settle_a_heading(read):
    assert edges_of(read("0,1\n0,2\n1,3\n", columns="0,1")) == [(0, 2), (1, 3)]
    assert edges_of(read("who,whom\na,b\n", columns=["whom", "who"])) == [("a", "b")]


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (KINSHIP, {"edge_if": "KINSIP>0"}, "Did you mean 'KINSHIP'"),
        (KINSHIP, {"edge_if": "KINSHIP"}, "in quotes"),
        (KINSHIP, {"edge_if": "KINSHIP>1+1"}, "takes a column"),
        (KINSHIP, {"edge_if": "KINSHIP>0 or True"}, "takes a column"),
        (KINSHIP, {"edge_if": "9>0"}, "no column 9"),
        (KINSHIP, {"edge_if": "IID1>0"}, "serve twice"),
        (KINSHIP + "c\td\thigh\n", {"edge_if": "KINSHIP>0"}, "line 5: .* not 'high'"),
        ("site,who,whom,r\nx,a,b,1\n", {"edge_if": "r>0"}, "with --columns"),
        ("ID1;ID2;r;d\na;b;0,5;1.465\n", {"edge_if": "d<5000"}, "line 2: .* thousands"),
        (KINSHIP, {"columns": "IID1"}, "two different"),
        (KINSHIP, {"columns": (0, 1)}, "position, from 1"),
        (KINSHIP, {"labels": "name"}, "edge-list has none"),
        (KINSHIP, {"loops": "forbidden"}, "Did you mean 'forbid'"),
        (DIMACS, {"columns": "1,2"}, "this is dimacs"),
        (DIMACS, {"edge_if": "3>0"}, "this is dimacs"),
    ],
)
def test_an_unusable_option_names_its_cause(read, content, options, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content, **options)
