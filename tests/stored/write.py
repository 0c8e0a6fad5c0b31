"""Write one file of each stored format: `python write.py FOLDER`, with a release installed.

The files beside this script were written by the release at commit 3d8781f. They stand for what its
users hold, so never write them again with later code. A later release gets a folder of its own.
"""

import contextlib
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import lagrange_mwis as lm

EDGES = [("ann", "bo b"), ("bo b", "=cy"), ("=cy", "dé"), ("dé", "ed"), ("ed", "ann")]
WEIGHTS = {"ann": 2.5, "bo b": 4, "=cy": 3, "dé": Fraction(1, 4), "ed": 5, "alone": 1}


def sample_graph():
    """A five-cycle and an isolated vertex, with labels and weights that need care."""
    return lm.Graph.from_edges(EDGES, WEIGHTS)


def sample_methods():
    """Every public method, with each option changed from its default at least once."""
    return [
        lm.Auto(),
        lm.Bipartite("tree", p=3, q=7),
        lm.BranchAndCut(cuts=("odd-cycle", "rank")),
        lm.BranchAndPrice("chordal"),
        lm.BranchAndPrice(
            parts=2,
            pricer=lm.CliqueCover(local_search=False),
            linking="edge",
            warm_start=False,
            stabilisation=0.25,
            heuristic_pricing=False,
            columns_per_round=2,
            early_stopping=False,
            separate_cliques=False,
            column_pool=False,
            probing=False,
        ),
        lm.Chordal(),
        lm.CliqueCover("ab", local_search=False, selection="best-first", memory_limit=64),
        lm.Interval(),
        lm.Lagrangian(lm.BranchAndCut(cuts="clique"), step=0.5),
        lm.LocalSearch(effort=0.5),
        lm.Milp("edge", solver="scip"),
        lm.Rows(),
    ]


def paused_search():
    """A graph, a branch-and-cut search of it with several open nodes, and its incumbent."""
    graph = lm.generators.gnp(50, 0.4, max_weight=20, seed=1)
    search, run = lm.BranchAndCut().start(graph), lm.Run(graph)
    search.advance(run, level=lm.solve(graph).weight + 5)
    return graph, search, run.best.tolist()


def printed(*words):
    command = [sys.executable, "-m", "lagrange_mwis", *words]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


def write_all():
    graph = sample_graph()
    lm.write(graph, "graph.edges")
    Path("result.json").write_bytes(printed("solve", "graph.edges", "--json"))
    for kind in ("json", "csv"):
        Path(f"tolerances.{kind}").write_bytes(printed("tolerances", "graph.edges", f"--{kind}"))
    lm.compare("graph.edges", ["auto", lm.Milp("edge"), "bipartite"], output="comparison.csv")
    objects = {
        "graph": graph,
        "result": lm.solve(graph, method="lagrangian"),
        "methods": sample_methods(),
        "regions": lm.Regions("odd-cycle", "clique-cover"),
        "search": paused_search(),
    }
    for name, value in objects.items():
        Path(f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        write_all()
