"""One path of four vertices, in every format."""

from fractions import Fraction

PATH = [(1, 2), (2, 3), (3, 4)]
DIMACS = "c a path\np edge 4 3\nn 1 2\nn 2 7\nn 3 4\nn 4 1\ne 1 2\ne 2 3\ne 3 4\n"
METIS = "% a path\n4 3 10\n2 2\n7 3 1\n4 2 4\n1 3\n"
EDGES = "# a path\n1 2\n2 3\n3 4\n"
MATRIX = "%%MatrixMarket matrix coordinate real general\n"

_WEIGHTS = {1: 2, 2: 7, 3: 4, 4: 1}
WEIGHTED = ("dimacs", "metis", "graphml", "gml")
SAMPLES = {
    "dimacs": DIMACS,
    "metis": METIS,
    "edge-list": EDGES,
    "pace": "c a path\np td 4 3\n1 2\n2 3\n3 4\n",
    "matrix-market": "%%MatrixMarket matrix coordinate pattern symmetric\n% a path\n"
    "4 4 3\n2 1\n3 2\n4 3\n",
    "graph6": "Ch\n",
    "sparse6": ":Cdv\n",
    "graphml": '<?xml version="1.0" encoding="utf-8"?>\n<!-- a path -->\n'
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="w" for="node" attr.name="weight" attr.type="int"/>\n'
    '<graph edgedefault="undirected">\n'
    + "".join(f'<node id="{v}"><data key="w">{w}</data></node>\n' for v, w in _WEIGHTS.items())
    + "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in PATH)
    + "</graph>\n</graphml>\n",
    "gml": "# a path\ngraph\n[\n"
    + "".join(f"node [ id {v} weight {w} ]\n" for v, w in _WEIGHTS.items())
    + "".join(f"edge [ source {u} target {v} ]\n" for u, v in PATH)
    + "]\n",
}


def edges_of(graph):
    return sorted(tuple(sorted(edge)) for edge in graph.to_networkx().edges)


def exact(graph):
    weights = graph.exact_weights
    return [Fraction(int(numerator), weights.denominator) for numerator in weights.numerators]
