"""Time counting, listing and the odd-hole search, beside igraph where it has the task.

The exit status is 1 if two answers differ.
"""

import sys

import networkx as nx
from peers import Posed
from timing import timed

import lagrange_mwis as lm


def beside_igraph(title: str, graph: lm.Graph, ours: object, peer: str) -> None:
    """Race a function that returns a number of sets."""
    seconds, count = timed(ours, graph)
    if theirs := min((Posed(graph).run(peer, 300) for _ in range(3)), default=None):
        if theirs.weight != count:
            sys.exit(f"{title}: igraph found {theirs.weight} sets, and we {count}.")
        print(f"{title}: {count:,} in {seconds:.4f} s, {theirs.seconds / seconds:.2f}x igraph")


def main() -> None:
    """Run all the measurements."""
    for seed in range(3):
        sparse, dense = lm.generators.gnp(50, 0.2, seed=seed), lm.generators.gnp(80, 0.3, seed=seed)
        beside_igraph("count", sparse, lm.enumeration.count, "igraph-sets")
        for name, consume in (
            ("listed", lambda s: len(list(s))),
            ("streamed", lambda s: sum(1 for _ in s)),
        ):
            title = f"maximal_sets, {name}"
            beside_igraph(
                title,
                dense,
                lambda g, c=consume: c(lm.enumeration.maximal_sets(g)),
                "igraph-maximal",
            )
    tasks = {
        "count, 12 x 12 grid": (lm.enumeration.count, nx.grid_2d_graph(12, 12)),
        "count, tree of 10,000": (lm.enumeration.count, nx.random_labeled_tree(10_000, seed=0)),
        "is_perfect, chordal": (lm.holes.is_perfect, lm.generators.interval(500, 0.1)),
    }
    for degree in (2, 3, 6):
        graph = lm.generators.gnp(5000, degree / 5000)
        tasks[f"reduce, 5,000 vertices of degree {degree}"] = lm.holes.reduce, graph
    for sides in ((6, 7), (8, 8), (10, 10), (14, 14)):
        lines = nx.line_graph(nx.bipartite.gnmk_random_graph(*sides, 40, seed=0))
        tasks[f"is_perfect, lines of 40 edges on {sides}"] = lm.holes.is_perfect, lines
    for title, (function, graph) in tasks.items():
        print(f"{title}: {timed(function, graph)[0]:.3f} s", flush=True)


if __name__ == "__main__":
    main()
