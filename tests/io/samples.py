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
READ_ONLY = {
    "adjacency-matrix": ",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\nd,0,0,1,0\n",
    "adjacency-list": "1 2\n2 1 3\n3 2 4\n4 3\n",
    "count-and-weights": "4 3\n2 7 4 1\n1 2\n2 3\n3 4\n",
    "sif": "a pp b\nb pp c\nc pp d\n",
    "node-link": '{"nodes": [{"id": 1}, {"id": 2}, {"id": 3}, {"id": 4}],\n'
    '"links": [{"source": 1, "target": 2}, {"source": 2, "target": 3}, [3, 4]]}\n',
    "gexf": '<gexf xmlns="http://gexf.net/1.3" version="1.3">\n<graph>\n<nodes>\n'
    + "".join(f'<node id="{v}"/>\n' for v in _WEIGHTS)
    + "</nodes>\n<edges>\n"
    + "".join(f'<edge source="{u}" target="{v}"/>\n' for u, v in PATH)
    + "</edges>\n</graph>\n</gexf>\n",
    "pajek": '% a path\n*Vertices 4\n1 "a"\n2 "b"\n3 "c"\n4 "d e"\n*Edges\n1 2\n2 3\n3 4\n',
    "set-packing": "3 4\n2 7 4 1\n2\n1 2\n2\n2 3\n2\n3 4\n",
    "lp": "Maximize\n 2 a + 7 b + 4 c + d\nSubject To\n a + b <= 1\n b + c <= 1\n c + d <= 1\n"
    "Binary\n a b c d\nEnd\n",
}


def edges_of(graph):
    return sorted(tuple(sorted(edge)) for edge in graph.to_networkx().edges)


def exact(graph):
    weights = graph.exact_weights
    return [Fraction(int(numerator), weights.denominator) for numerator in weights.numerators]
