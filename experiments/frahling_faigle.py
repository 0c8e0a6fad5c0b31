"""Frahling and Faigle, A Combinatorial Algorithm for Weighted Stable Sets in Bipartite Graphs: 4.3.

push-relabel is Goldberg's code in the paper, and ours here. The tables of small graphs also time
four programs that we do not have, so only their column for the tree algorithm is rerun.
"""

from report import Claim
from runner import Paper, main

import lagrange_mwis as lm


def side(graph: str) -> int:
    """Return the number of vertices on the left."""
    return int(graph.split()[1].removeprefix("left="))


PAPER = Paper(
    "frahling_faigle",
    {"tree": lm.Bipartite("tree"), "push-relabel": lm.Bipartite("flow")},
    time_limit=60,
    samples=2,
    claims=[
        Claim(
            ("4.3.1",),
            "tree",
            "push-relabel",
            where="at density 50%, up to 6,000 vertices",
            only=lambda g: side(g) <= 3000,
        ),
        Claim(("4.3.2", "4.3.3", "4.3.4"), "push-relabel", "tree", where="on sparser graphs"),
    ],
)

if __name__ == "__main__":
    main(PAPER, __doc__)
