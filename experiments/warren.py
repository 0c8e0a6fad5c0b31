"""Warren, Independent Set Problems and Odd-Hole-Preserving Graph Reductions: tables I to XV.

The DIMACS graphs are complemented, and balas-xue is Balas-Yu on them. A star is a run out of
memory. The independence number of c-fat200-5 is corrected to 58. No graph has the degrees 5 and 40,
so 39 stands in. Table XV's rows for weights up to 40 repeat those for 20, and are left out. Cliquer
is run if it is installed.
"""

from cliquer import Cliquer
from report import Claim
from runner import Paper, main

import lagrange_mwis as lm

RULES = ("balas-xue", "greedy", "chordal", "modified-chordal", "a", "a-star", "b", "babel", "ab")

PAPER = Paper(
    "warren",
    {
        **{rule: lm.CliqueCover(rule) for rule in RULES},
        "cliquer": Cliquer(),
        "chordal parts": lm.BranchAndPrice("chordal"),
        "metis parts": lm.BranchAndPrice("metis"),
        "cp pricing": lm.BranchAndPrice(pricer=lm.CliqueCover("carraghan-pardalos")),
        "ab pricing": lm.BranchAndPrice(pricer=lm.CliqueCover("ab")),
    },
    time_limit=5,
    samples=1,
    claims=[
        Claim(("I",), "metis parts", "chordal parts"),
        Claim(("II", "III"), "greedy", "balas-xue"),
        Claim(("II", "III"), "greedy", "chordal", "nodes"),
        Claim(("II", "III", "IV", "V"), "modified-chordal", "chordal", "nodes"),
        Claim(("II", "III", "IV", "V"), "greedy", "modified-chordal"),
        Claim(("VI", "VII"), "a", "a-star", "nodes"),
        Claim(("VI", "VII"), "a", "a-star"),
        Claim(("VIII", "IX"), "b", "babel"),
        Claim(("VII", "VIII"), "a", "babel"),
        Claim(("VII", "XI"), "ab", "a"),
        Claim(("VIII", "XI"), "ab", "b"),
        Claim(
            ("XII",),
            "ab",
            "cliquer",
            where="at degrees 3 to 6",
            only=lambda g: any(f"degree={d} " in g for d in "3456"),
        ),
        Claim(("XIII",), "ab", "cliquer", where="with degree 5", only=lambda g: "low=5" in g),
        Claim(("XIII",), "cliquer", "ab", where="with degree 10", only=lambda g: "low=10" in g),
        Claim(("XIV", "XV"), "ab pricing", "cp pricing"),
    ],
)

if __name__ == "__main__":
    main(PAPER, __doc__)
