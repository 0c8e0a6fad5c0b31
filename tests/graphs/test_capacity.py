import gzip
import io

import networkx as nx
import pytest

import lagrange_mwis as lm

PATH = "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"


@pytest.mark.parametrize(
    ("limit", "most", "call"),
    [
        ("vertices", 3, lambda: lm.read(io.StringIO(PATH))),
        ("vertices", 3, lambda: lm.read(io.StringIO("1 2\n3 4\n"))),
        ("vertices", 3, lambda: lm.read(io.StringIO("Ch"))),
        ("vertices", 3, lambda: lm.solve(nx.path_graph(4))),
        ("edges", 2, lambda: lm.read(io.StringIO(PATH))),
        ("edges", 1, lambda: lm.read(io.StringIO("a b\nb c\n"))),
        ("edges", 9, lambda: lm.generators.gnp(10, 1)),
        ("edges", 9, lambda: lm.Graph.from_edges([], n=10).complement()),
        ("file_bytes", 999, lambda: lm.read(io.BytesIO(gzip.compress(b"a b\n" * 1000)))),
        ("memory_bytes", 10**6, lambda: lm.Graph.from_edges([], n=1000).complement()),
        ("memory_bytes", 10**5, lambda: lm.formulations.edge(nx.complete_graph(40))),
        ("memory_bytes", 10**5, lambda: lm.formulations.representatives(nx.path_graph(40))),
        (
            "memory_bytes",
            10**5,
            lambda: lm.solve(nx.cycle_graph(1001), method="clique-cover", time_limit=60),
        ),
    ],
)
def test_what_is_past_a_limit_is_refused_with_the_way_to_raise_it(monkeypatch, limit, most, call):
    with monkeypatch.context() as lowered:
        lowered.setattr(lm.limits, limit, most)
        with pytest.raises(lm.InputError, match=f"limit is {most:,}.* lm.limits.{limit}"):
            call()


@pytest.mark.parametrize(("name", "value"), [("edge", 5), ("edges", -1), ("vertices", 2**31)])
def test_a_bad_limit_is_refused(name, value):
    with pytest.raises(lm.InputError, match="limit"):
        setattr(lm.limits, name, value)
