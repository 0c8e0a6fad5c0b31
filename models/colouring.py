"""Graph colouring by column generation, after Mehrotra and Trick.

A colour class is an independent set S:

    minimise    Σ_S λ_S
    subject to  Σ_{S ∋ v} λ_S ≥ 1   for each vertex v   (dual π)
                λ_S ∈ {0, 1}

The relaxation's optimum is the fractional chromatic number. A set improves it if π(S) > 1, which
`lm.Pricer` decides. The chromatic number needs branching: two non-adjacent vertices have either
the same colour, which merges them, or different ones, which joins them by an edge. Each branch is
a colouring problem again, and starts from those columns of its parent that it still allows.

Give it a graph's file to get a colouring, or with --fractional only the relaxation.
"""

import argparse
import math
from collections import Counter
from itertools import combinations

import networkx as nx

import lagrange_mwis as lm

EPSILON = 1e-6


def fractional_colouring(graph: lm.Graph, columns=()) -> lm.MasterSolution:
    """Solve the relaxation, from any columns that are known."""
    master, pricer = lm.Master(graph), lm.Pricer(graph)
    for column in columns:
        master.add(column)
    return master.generate(lambda duals: pricer.columns(duals, above=1 + EPSILON))


def greedy_colouring(graph: lm.Graph) -> list[frozenset]:
    """Return the colour classes of DSATUR."""
    colour = nx.greedy_color(graph.to_networkx(), "DSATUR")
    return [frozenset(v for v in colour if colour[v] == c) for c in set(colour.values())]


def branching_pair(graph: lm.Graph, mixture: lm.MasterSolution) -> tuple:
    """Prefer vertices of high degree that share about half of their colour."""
    together, degree = Counter(), dict(zip(graph.labels, graph.degrees(), strict=True))
    for column, amount in mixture.columns.items():
        together.update(dict.fromkeys(combinations(sorted(column, key=str), 2), amount))
    doubt = {pair: min(share, 1.001 - share) for pair, share in together.items()}
    return max(doubt, key=lambda pair: doubt[pair] * degree[pair[0]] * degree[pair[1]])


def colouring(graph: lm.Graph, known: float = math.inf, columns=()) -> list[frozenset] | None:
    """Return the classes of a colouring with the fewest colours, if that is fewer than `known`."""
    greedy = greedy_colouring(graph)
    best, known = greedy if len(greedy) < known else None, min(known, len(greedy))
    mixture = fractional_colouring(graph, [*columns, *greedy])
    bound = math.ceil(mixture.bound)
    if bound >= known:
        return best

    u, v = branching_pair(graph, mixture)
    merged = graph.with_edges((u, w) for w in graph.to_networkx()[v])
    merged = merged.subgraph(set(graph.labels) - {v})
    kept = [column - {v} if v in column else column - {u} for column in mixture.columns]
    if found := colouring(merged, known, kept):
        best, known = [colour | {v} if u in colour else colour for colour in found], len(found)
    if bound >= known:
        return best
    kept = [column - {v} if u in column else column for column in mixture.columns]
    return colouring(graph.with_edges([(u, v)]), known, kept) or best


parser = argparse.ArgumentParser(description="Colour a graph with the fewest colours.")
parser.add_argument("file", nargs="?", help="a graph in any format; by default three examples")
parser.add_argument("--fractional", action="store_true", help="only solve the relaxation")
arguments = parser.parse_args()

if (given := arguments.file and lm.read(arguments.file)) and not given.n:
    parser.error("The graph has no vertices.")
elif given and arguments.fractional:
    value = fractional_colouring(given).value
    print(f"The fractional chromatic number is {value:.4f}.")
elif given:
    classes = colouring(given)
    print(f"{len(classes)} colours, with the vertices of each on a line:")
    for members in classes:
        print(*sorted(members))
else:
    examples = {
        "Petersen": nx.petersen_graph(),
        "Grötzsch": nx.mycielski_graph(4),
        "C7": nx.cycle_graph(7),
    }
    graphs = {name: lm.Graph.from_edges(example.edges) for name, example in examples.items()}
    fractional = {name: fractional_colouring(graph).value for name, graph in graphs.items()}
    exact = {name: len(colouring(graph)) for name, graph in graphs.items()}
    for name in graphs:
        print(f"{name}: fractional {fractional[name]:.4g}, chromatic number {exact[name]}")
