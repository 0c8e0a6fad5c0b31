"""Writes a known graph in every layout of a table, with random decorations, and tables of no graph.

A writer takes a seeded generator and returns a `Case`.
"""

from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

TREES = [
    "ash",
    "box",
    "elm",
    "fir",
    "oak",
    "yew",
    "lime",
    "pine",
    "teak",
    "alder",
    "beech",
    "larch",
]


class Case(NamedTuple):
    rows: list  # of cells
    weights: dict | None  # by label; None if the table is no graph
    edges: list
    options: dict


def named(random, n):
    return random.choice([random.sample(TREES, n), random.sample(range(100, 999), n)])


def random_edges(random, labels):
    """Every vertex gets an edge, as a list of edges could not name it otherwise."""
    edges = [pair for pair in combinations(labels, 2) if random.random() < 0.4]
    for v in labels:
        if not any(v in edge for edge in edges):
            edges.append((v, random.choice([u for u in labels if u != v])))
    return edges


def random_weights(random, labels):
    fraction = random.choice([0, 0.5])
    return {v: random.randint(13, 400) + fraction for v in labels}


def ones(labels):
    return dict.fromkeys(labels, 1)


def cased(random, names):
    return list(map(random.choice([str, str.upper, str.title]), map(str, names)))


def shuffled_columns(random, rows):
    order = random.sample(range(len(rows[0])), len(rows[0]))
    return [[row[c] for c in order] for row in rows]


def entries(random, labels, edges):
    """Return a symmetric matrix of flags, correlations or distances, and its options."""
    linked = set(map(frozenset, edges))
    diagonal, edge, other, options = random.choice(
        [
            (0, lambda: 1, lambda: 0, {}),
            (0, lambda: 1, lambda: 0, {}),
            (
                1,
                lambda: random.choice([-1, 1]) * random.randint(701, 999) / 1000,
                lambda: random.randint(-700, 700) / 1000,
                {"edge_if": "abs(value)>0.7"},
            ),
            (
                0,
                lambda: random.randint(1, 39) / 10,
                lambda: random.randint(40, 99) / 10,
                {"edge_if": "value<4"},
            ),
            (
                0,
                lambda: random.randint(1, 39),
                lambda: random.randint(40, 99),
                {"edge_if": "value<40"},
            ),
        ]
    )
    value = {
        pair: edge() if pair in linked else other()
        for pair in map(frozenset, combinations(labels, 2))
    }
    return [[value.get(frozenset((u, v)), diagonal) for v in labels] for u in labels], options


def bare_matrix(random, n):
    labels = list(range(1, n + 1))
    rows, options = entries(random, labels, edges := random_edges(random, labels))
    shape = random.choice(["square", "square", "lower", "upper", "counted", "totals"])
    if shape in ("lower", "upper"):
        rows = [row[: v + 1] if shape == "lower" else row[v:] for v, row in enumerate(rows)]
    elif shape == "counted":
        rows = [[n], *rows]
    elif shape == "totals":
        rows.append([round(sum(column), 3) for column in zip(*rows, strict=True)])
    return Case(rows, ones(labels), edges, options)


def half_labelled_matrix(random, n):
    labels = random.sample(TREES, n)
    rows, options = entries(random, labels, edges := random_edges(random, labels))
    pairs = list(zip(labels, rows, strict=True))
    layouts = [
        [labels, *rows],
        [[v, *row] for v, row in pairs],
        [[*row, v] for v, row in pairs],
        [[v, *row[: place + 1]] for place, (v, row) in enumerate(pairs)],
    ]
    return Case(random.choice(layouts), ones(labels), edges, options)


def labelled_matrix(random, n):
    labels = named(random, n)
    rows, options = entries(random, labels, edges := random_edges(random, labels))
    columns = [[name, *row] for name, row in zip(cased(random, labels), rows, strict=True)]
    random.shuffle(columns)
    weights, further = ones(labels), [[random.choice(["", "name", "ID"]), *labels]]
    if random.random() < 0.5:
        weights = random_weights(random, labels)
        further.append([*cased(random, ["weight"]), *weights.values()])
    if random.random() < 0.3:
        further.append(["Notes", *random.choices(["ok", "check", "new"], k=n)])
    if random.random() < 0.3:
        further.append(["Total", *(round(sum(row), 3) for row in rows)])
    for column in further:
        columns.insert(random.choice([0, len(columns)]), column)
    if random.random() < 0.3:
        for column in columns:
            is_summed = column is not further[0] and column[0] != "Notes"
            column.append(
                round(sum(column[1:]), 3) if is_summed else "Total" * (column is further[0])
            )
    return Case(list(zip(*columns, strict=True)), weights, edges, options)


def edge_list(random, n):
    labels = random.choice([named(random, n), list(range(1, n + 1))])
    edges = random_edges(random, labels)
    rows, heading = (
        [list(edge) for edge in edges],
        random.choice([["source", "target"], ["from", "to"]]),
    )
    if random.random() < 0.5:
        rows, heading = [[*row, random.randint(11, 99) / 8] for row in rows], [*heading, "strength"]
    if random.random() < 0.3:
        rows, heading = [[*row, random.choice(["ok", "new"])] for row in rows], [*heading, "remark"]
    if random.random() < 0.6:
        rows = shuffled_columns(random, [cased(random, heading), *rows])
    return Case(rows, ones(labels), edges, {})


def table_of_pairs(random, n):
    labels = named(random, n)
    rows = [
        [u, v, random.randint(0, 99) / 100, random.randint(1, 9000)]
        for u, v in combinations(labels, 2)
    ]
    heading = [
        *random.choice([["IID1", "IID2"], ["site1", "site2"], ["SNP_A", "SNP_B"]]),
        "r2",
        "dist",
    ]
    edges = [(u, v) for u, v, r2, distance in rows if r2 > 0.4 and distance < 5000]
    rows = shuffled_columns(random, [cased(random, heading), *rows])
    return Case(rows, ones(labels), edges, {"edge_if": ["r2>0.4", "dist<5000"]})


def adjacency_lists(random, n):
    labels = random.choice([random.sample(TREES, n), list(range(1, n + 1))])
    linked = set(map(frozenset, edges := random_edges(random, labels)))
    rows = [[u, *(v for v in labels if frozenset((u, v)) in linked)] for u in labels]
    return Case(rows, ones(labels), edges, {})


def counts_and_weights(random, n):
    labels = list(range(1, n + 1))
    edges, weights = random_edges(random, labels), random_weights(random, labels)
    listed = random.choice([[list(weights.values())], [[weight] for weight in weights.values()]])
    return Case([[n, len(edges)], *listed, *edges], weights, edges, {})


def bids(random, n):
    size = random.choice([None, 2, 3])
    bundles = {
        bid: random.sample(range(1, 10), size or random.randint(1, 4)) for bid in range(1, n + 1)
    }
    prices = random_weights(random, bundles)
    edges = [(u, v) for u, v in combinations(bundles, 2) if set(bundles[u]) & set(bundles[v])]
    rows = [[prices[bid], *goods] for bid, goods in bundles.items()]
    if random.random() < 0.8:
        return Case([[9, n], *rows], prices, edges, {})
    return Case(rows, prices, edges, {})


def qubo(random, n):
    labels = list(range(n))
    edges, weights = random_edges(random, labels), random_weights(random, labels)
    rows = [[v, v, -weights[v]] for v in labels] + [[u, v, 500] for u, v in edges]
    random.shuffle(rows)
    return Case(random.choice([[], [["i", "j", "value"]]]) + rows, weights, edges, {})


def points(random, n):
    """Coordinates are a graph with a radius, and no graph without one."""
    scale = random.choice([1, 100])
    places = {
        v: (random.randrange(1001, 9000, 2), random.randrange(1001, 9000, 2))
        for v in random.sample(TREES, n)
    }
    rows = [[v, *(x / scale if scale > 1 else x for x in xy)] for v, xy in places.items()]
    rows = shuffled_columns(random, [cased(random, ["name", "x", "y"]), *rows])
    if random.random() < 0.5:
        return Case(rows[random.randint(0, 1) :], None, [], {})
    edges = [
        (u, v)
        for u, v in combinations(places, 2)
        if sum((a - b) ** 2 for a, b in zip(places[u], places[v], strict=True)) <= 3000**2
    ]
    return Case(rows, ones(places), edges, {"within": 3000 / scale})


def no_graph(random, n):
    names, numbers = random.sample(TREES, n), lambda k: random.sample(range(100, 9000), k)
    tables = [
        ([[n], *([*numbers(4), name] for name in names)], {}),
        ([["lon", "lat"], *([x / 100 + 0.001 for x in numbers(2)] for _ in names)], {}),
        ([[x / 100 + 0.001 for x in numbers(3)] for _ in names], {}),
        ([["x", "y"], *(numbers(2) for _ in names)], {}),
        ([numbers(3) for _ in names], {}),
        ([["name", "age"], *([name, *numbers(1)] for name in names)], {}),
        ([[name, numbers(1)[0] + 0.5] for name in names], {}),
        ([["id", "count"], *([v, *numbers(1)] for v in range(n))], {}),
        (
            [["ID2", "N_SNP", "KINSHIP"], *([name, *numbers(1), 0.2] for name in names)],
            {"edge_if": "KINSHIP>0.1"},
        ),
        (
            [["sample", "markers", "r"], *([v, *numbers(1), 0.2] for v in range(n))],
            {"edge_if": "r>0.1"},
        ),
    ]
    rows, options = random.choice(tables)
    return Case(rows, None, [], options)


WRITERS = [
    *(bare_matrix, half_labelled_matrix, labelled_matrix, edge_list, table_of_pairs),
    *(adjacency_lists, counts_and_weights, bids, qubo, points, no_graph),
]


def written(writer, random):
    """Return a case and its text."""
    case = writer(random, random.randint(4, 9))
    has_blanks = any(cell == "" for row in case.rows for cell in row)
    delimiter = random.choice(",;\t" if has_blanks else ",;\t ")
    if writer is counts_and_weights:
        delimiter = " "
    lines = [delimiter.join(map(str, row)) for row in case.rows]
    if delimiter == ";" and random.random() < 0.3:
        lines = [line.replace(".", ",") for line in lines]
    return case, random.choice(["", "", "# as of May\n"]) + "\n".join(lines) + "\n"


def is_right(case, graph):
    if case.weights is None:
        return False
    labels, exact = graph.labels, graph.exact_weights
    weights = {
        v: Fraction(int(x), exact.denominator)
        for v, x in zip(labels, exact.numerators, strict=True)
    }
    edges = {frozenset((labels[u], labels[v])) for u, v in graph.edges().tolist()}
    return weights == case.weights and edges == set(map(frozenset, case.edges))
