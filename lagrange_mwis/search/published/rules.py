"""What sets the published searches apart."""

from typing import NamedTuple

# How a node is covered.
SINGLETONS = 0  # each vertex is a clique of its own
GREEDY = 1  # Balas and Yu's greedy method, with weights
METHOD_A = 2  # the same, with each clique through a heavy independent set
METHOD_B = 3  # by clique degree, as in DSATUR
BABEL = 4  # the same, with one copy of a clique for each unit of weight
METHOD_AB = 5  # B in the first three generations, and A below
CHORDAL = 6  # a maximal subgraph whose complement is chordal, covered optimally
MODIFIED_CHORDAL = 7  # the same, and then greedy cliques for the rest of the budget
BALAS_XUE = 8  # chordal where the chosen vertices weigh as much as the incumbent, else greedy


class Rule(NamedTuple):
    """One published search."""

    cover: int
    best_first: bool  # as published
    bounds_children: bool  # whether a child's bound may be lower than its parent's
    heuristic: str  # for the first incumbent: "none", "once", or "starts" from several vertices


RULES = {
    "a": Rule(METHOD_A, True, True, "starts"),
    "b": Rule(METHOD_B, True, True, "none"),
    "ab": Rule(METHOD_AB, True, True, "starts"),
    "a-star": Rule(GREEDY, True, True, "starts"),
    "babel": Rule(BABEL, True, True, "none"),
    "balas-xue": Rule(BALAS_XUE, False, False, "none"),
    "greedy": Rule(GREEDY, False, False, "once"),
    "chordal": Rule(CHORDAL, False, False, "none"),
    "modified-chordal": Rule(MODIFIED_CHORDAL, False, False, "none"),
    "carraghan-pardalos": Rule(SINGLETONS, False, True, "none"),
}
