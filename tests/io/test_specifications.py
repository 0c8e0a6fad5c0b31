"""The formats of other programs, in all that their specifications allow."""

import io
import json

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import lagrange_mwis as lm
from tests.io.samples import DIMACS, MATRIX, PATH, READ_ONLY, SAMPLES, edges_of, exact

GRAPHML, GML, GEXF = SAMPLES["graphml"], SAMPLES["gml"], READ_ONLY["gexf"]
ARRAY = "%%MatrixMarket matrix array real {}\n3 3\n"


def write_json(graph, path):
    nodes = [{"id": v, **data} for v, data in graph.nodes(data=True)]
    links = [{"source": u, "target": v} for u, v in graph.edges]
    path.write_text(json.dumps({"nodes": nodes, "links": links}, indent=1))


@pytest.mark.parametrize("format", READ_ONLY)
def test_each_format_is_told_by_its_content(read, format):
    for graph in (read(READ_ONLY[format]), read(READ_ONLY[format], format=format)):
        assert graph.edges().tolist() == [[0, 1], [1, 2], [2, 3]]


@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_pajek, nx.write_graphml, write_json])
def test_labels_and_weights_as_attributes(tmp_path, write):
    original = nx.gnm_random_graph(9, 8, seed=2)
    for v, data in original.nodes(data=True):
        data |= {"weight": str(v + 0.25), "tree": f"oak {v}"}
    write(original, tmp_path / "g")
    graph = lm.read(tmp_path / "g", labels="tree")
    assert graph.labels == tuple(f"oak {v}" for v in original)
    assert exact(graph) == [v + 0.25 for v in original]
    assert list(map(tuple, graph.edges().tolist())) == sorted(original.edges)


def test_names_that_are_not_used_are_warned_of(read):
    content = '{"nodes": [{"id": 7, "name": "ash"}, {"id": 8, "name": "elm"}], "edges": [[7, 8]]}'
    with pytest.warns(UserWarning, match="--labels name"):
        assert read(content).labels == (7, 8)
    assert read(content, labels="id").labels == (7, 8)
    with pytest.raises(lm.InputError, match="two are named 'ash'"):
        read(content.replace("elm", "ash"), labels="name")
    with pytest.raises(lm.InputError, match="Did you mean 'name'"):
        read(content, labels="names")


def test_links_by_position(read):
    content = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}'
    assert edges_of(read(content)) == [("a", "b")]


@pytest.mark.parametrize(
    "content",
    [
        GML.replace("source 1", 'source 1\n# a 19" rack\n'),
        GML.replace("target 3", 'target 3 # a 19" rack ]\n label "# b"'),
        GML.replace("target 3", 'target 3 note "two\n\nlines"'),
        DIMACS.replace("e 1 2", "d 2 L2\nx RADIUS 0.5\nv 1 5\nv 0.25 0.5\ne 1 2"),
        SAMPLES["metis"].replace("4 3 10", "4 3 10 0"),
        *(
            GRAPHML.replace('<data key="w">7</data>', "")
            .replace('"int"/>', '"int"><default>7</default></key>')
            .replace('for="node"', domain)
            for domain in ('for="all"', "")
        ),
    ],
)
def test_comments_descriptors_and_defaults(read, content):
    graph = read(content)
    assert (edges_of(graph), exact(graph)) == (PATH, [2, 7, 4, 1])


@pytest.mark.parametrize(
    "content",
    [
        GRAPHML.replace('source="2"', 'directed="true" source="2"'),
        GEXF.replace('source="2"', 'type="directed" source="2"'),
        MATRIX + "4 4 3\n1 2 +1.0E+00\n3 2 1D0\n3 4 1\n",
        '*Vertices 4\n*Arcs :1 "likes"\n1 2\n*Edgeslist\n3 2 4\n',
    ],
)
def test_arcs_are_edges_with_a_warning(read, content):
    with pytest.warns(UserWarning, match="[Ee]ach arc was read as an edge"):
        assert edges_of(read(content)) == PATH


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        *(
            (sample.replace('node id="4"', 'node id="3"'), "same id, '3'")
            for sample in (GRAPHML, GEXF)
        ),
        *(
            (sample.replace('target="4"', 'target="B"'), "ends at 'B'")
            for sample in (GRAPHML, GEXF)
        ),
        (GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "hyperedge"),
        (ARRAY.format("symmetric") + "0\n1\n0\n0\n", "6 entries are declared but 4"),
        (ARRAY.format("skew-symmetric") + "1\n0\n", "3 entries are declared but 2"),
        (ARRAY.format("general") + "0\n" * 8, "9 entries are declared but 8"),
        ('{"nodes": [1, 2], "links": [[1, 3]]}', "ends at '3'"),
        ('{"nodes": [1, 2], "adjacency": []}', 'one under "links"'),
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is outside"),
    ],
)
def test_a_broken_document_names_its_cause(read, content, cause):
    with pytest.raises(lm.InputError, match=cause):
        read(content)


@pytest.mark.parametrize("convert", [sp.csr_array, sp.coo_matrix, sp.dia_array, np.array])
def test_a_matrix_that_scipy_or_numpy_stored(read, convert):
    matrix, stored = convert(nx.to_numpy_array(nx.path_graph(4))), io.BytesIO()
    (np.savez if convert is np.array else sp.save_npz)(stored, matrix)
    assert edges_of(read(stored.getvalue())) == [(0, 1), (1, 2), (2, 3)]


def test_stored_indices_are_checked(read):
    stored = io.BytesIO()
    np.savez(stored, format="csr", shape=(2, 2), data=[1], indices=[9], indptr=[0, 1, 1])
    with pytest.raises(lm.InputError, match="no matrix"):
        read(stored.getvalue())


@pytest.mark.parametrize(
    "content",
    [
        "1 2\n2 3\n3 3\n",
        "p edge 3 3\ne 1 2\ne 2 3\ne 3 3\n",
        "0 1 0\n1 0 1\n0 1 1\n",
        MATRIX + "3 3 3\n1 2 1\n2 3 1\n3 3 1\n",
        "*Vertices 3\n*Edges\n1 2\n2 3\n3 3\n",
    ],
)
def test_a_self_loop_may_forbid_its_vertex(read, content):
    with pytest.warns(UserWarning, match="--loops forbid"):
        assert read(content).n == 3
    with pytest.warns(UserWarning, match=r"Left out 1 vertex with a self-loop \(3\)"):
        assert list((graph := read(content, loops="forbid")).labels) == [1, 2]
    assert lm.solve(graph, [1, 0.5], problem="vertex-cover").vertices == {2, 3}
    assert lm.solve(graph, problem="vertex-cover").weight == 2
