"""Wild, Improving upon MaximumIndependentSet by Five Orders of Magnitude: the tables of section 5.

Nodes are row splittings. The paper's rivals are commands of Mathematica 6. Here rival is our
clique-cover search, and matching is our minimum cut. Our random graphs have the paper's sizes, but
not its edges, so the optima may differ.
"""

from report import Claim
from runner import Paper, main

PAPER = Paper(
    "wild",
    {"rows": "rows", "rival": "clique-cover", "matching": "bipartite"},
    time_limit=10,
    samples=3,
    claims=[
        Claim(("1",), "rows", "rival"),
        Claim(
            ("2",),
            "rows",
            "matching",
            where="on dense or lopsided graphs",
            only=lambda g: not g.endswith(("right=50 p=0.1", "right=150 p=0.1")),
        ),
        Claim(
            ("2",),
            "matching",
            "rows",
            where="on the others",
            only=lambda g: g.endswith(("right=50 p=0.1", "right=150 p=0.1")),
        ),
    ],
)

if __name__ == "__main__":
    main(PAPER, __doc__)
