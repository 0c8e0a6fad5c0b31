"""A damaged file gives a graph or an `InputError` that names it, and nothing else."""

import bz2
import gzip
import io
import lzma
import random

import numpy as np
import pytest
import scipy.sparse as sp

import lagrange_mwis as lm
from lagrange_mwis.io.solutions import read_solution
from tests.io.samples import DIMACS, READ_ONLY, SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

MUTANTS = 120  # of each file
PATCHES = [
    *'0189 \n\t-.,;:"*|e/pnx²<>[]{}#%~',
    "",
    "",
    "99999999999999999999",
    "1e999",
    "nan",
    "\n\n",
]


def stored_matrix():
    stored = io.BytesIO()
    sp.save_npz(stored, sp.csr_array(np.eye(4, k=1)), compressed=False)
    return stored.getvalue()


FILES = {
    **{
        format: (sample.encode(), {"format": format})
        for format, sample in (SAMPLES | READ_ONLY).items()
    },
    "binary": (b"11\np edge 4 3\n\x00\x80\x40\x20", {"format": "dimacs"}),
    "npz": (stored_matrix(), {"format": "npz"}),
    "gzip": (gzip.compress(DIMACS.encode(), mtime=0), {}),
    "bzip2": (bz2.compress(DIMACS.encode()), {}),
    "xz": (lzma.compress(DIMACS.encode()), {}),
    "utf-16": (DIMACS.encode("utf-16"), {}),
    "array": (b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n", {}),
    "counted matrix": (b"3\n5 6 7\n0 1 0\n1 0 1\n0 1 0\n", {"format": "adjacency-matrix"}),
    "colons": (b"1: 2, 3\n2: 1\n3:\n", {"format": "adjacency-list"}),
    "counted": (b"4\n3\n1,2\n2,3\n3,4\n", {"columns": "1,2"}),
    "snap": (b"# Nodes: 6 Edges: 2\n0\t1\n1\t5\n", {"loops": "forbid"}),
    "pairs": (b"#FID1 IID1 FID2 IID2 K\nx a y b 0.25\ny b y a 0\n", {"edge_if": "K>0.1"}),
    "cats": (b"goods 3\nbids 2\ndummy 0\n0 5.5 0 1 #\n1 4 1 2 #\n", {"format": "cats"}),
    "bids": (b"3 2\n5.5 1 2\n4.5 2\n", {"format": "bids"}),
    "cliques": (b"a,b,c\nc,d\n", {"format": "cliques"}),
    "qubo": (b"# vartype=BINARY\n0 0 -1\n1 1 -2\n0 1 3\n", {"format": "qubo"}),
    "wcnf": (b"p wcnf 2 3 9\n9 -1 -2 0\n1 1 0\n2 2 0\n", {"format": "wcnf"}),
    "points": (b"name,x,y,weight\na,0,0.5,2\nb,1,1,3\n", {"within": 2}),
    "totals": (b"weight,a,b,c,\n5,0,1,0,a\n6,1,0,1,b\n7,0,1,0,c\n18,1,2,1,Total\n", {}),
    "quadratic": (b"max\n2 x[0] + y + [ - 8 x[0] * y ] / 2\nst\nk = 1\nbin\nx[0] y\nend\n", {}),
    "own": (b"# lagrange-mwis edge list, version 1\n# vertex a 2\n# vertex b 1\na b\n", {}),
}


def mutants(content):
    generator = random.Random(0)
    for _ in range(MUTANTS):
        mutant = content
        for _ in range(generator.randint(1, 3)):
            start = generator.randint(0, len(mutant))
            patches = [patch.encode() for patch in generator.sample(PATCHES, 4)]
            patches += [generator.randbytes(1), mutant[start : start + 9] * 2]
            removed = generator.choice([0, 1, 1, 1, 2, 6, len(mutant)])
            mutant = mutant[:start] + generator.choice(patches) + mutant[start + removed :]
        yield mutant


def outcome_of(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except lm.InputError as error:
        return str(error)


@pytest.fixture(autouse=True)
def _small_graphs(monkeypatch):
    monkeypatch.setattr(lm.limits, "vertices", 10_000)


@pytest.mark.parametrize("kind", FILES)
def test_a_mutated_graph(kind):
    content, options = FILES[kind]
    assert lm.read(io.BytesIO(content), **options).m
    for mutant in mutants(content):
        for chosen in ({}, options):
            outcome = outcome_of(lm.read, io.BytesIO(mutant), **chosen)
            assert isinstance(outcome, lm.Graph) or outcome.startswith("the stream"), mutant


@pytest.mark.parametrize("content", [b"vertex;weight\n1;2,5\n2;7\n3;4\n4;1\n", b"2\n7\n4\n1\n"])
def test_a_mutated_file_of_weights(tmp_path, content):
    for mutant in mutants(content):
        (tmp_path / "weights").write_bytes(mutant)
        outcome = outcome_of(lm.read, io.StringIO(DIMACS), weights=tmp_path / "weights")
        assert isinstance(outcome, lm.Graph) or "weights" in outcome, mutant


@pytest.mark.parametrize(
    "content", [b"c a cover\ns vc 4 2\n2\n3\n", b'{"vertices": [1, 3]}', b"1 3", b"x1 1\nx2 0\n"]
)
def test_a_mutated_solution(content):
    graph = lm.read(io.StringIO(DIMACS))
    for mutant in mutants(content):
        outcome = outcome_of(read_solution, io.BytesIO(mutant), graph)
        assert isinstance(outcome, tuple) or outcome.startswith("the stream"), mutant
