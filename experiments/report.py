"""A paper's tables in Markdown, with our figures beside its own, and the evidence on its claims."""

from collections.abc import Callable
from statistics import geometric_mean
from typing import NamedTuple

_KEYS = ("table", "graph", "method")


class Figure(NamedTuple):
    """A number, or the least that it can be."""

    value: float
    is_more: bool = False

    @classmethod
    def published(cls, cell: str) -> "Figure | None":
        """Read a paper's cell. A star, for a run out of memory, is no figure."""
        return None if cell in ("", "*") else cls(float(cell.lstrip("<>")), cell[0] == ">")

    def __str__(self) -> str:
        return ">" * self.is_more + (
            f"{self.value:.3g}" if self.value < 100 else f"{self.value:.0f}"
        )


Ours = Callable[[str, str, str], Figure | None]  # from a graph, a method and a measure


class Claim(NamedTuple):
    """The paper says that one method needs less than another, on the graphs of these tables."""

    tables: tuple[str, ...]
    better: str
    worse: str
    measure: str = "seconds"
    where: str = ""
    only: Callable[[str], bool] = lambda graph: True


def report(
    description: str, notes: list[str], rows: list[dict], ours: Ours, claims: list[Claim]
) -> str:
    """Write the claims, and then the tables."""
    title, _, introduction = description.strip().partition("\n\n")
    parts = [f"# {title.rstrip('.')}", introduction, *notes]
    if evidence := [line for claim in claims if (line := _evidence(claim, rows, ours))]:
        heading = ["Claim", "Tables", "Published", "Ours"]
        parts += [
            "## Claims",
            "A ratio is the geometric mean of the second method's figure over the first's.",
            _markdown([heading, *evidence]),
        ]
    if rates := _rates(rows, ours):
        heading = ["Method", "Geometric mean", "Least", "Most"]
        parts += ["## Our nodes per second, over the paper's", _markdown([heading, *rates])]
    for table in dict.fromkeys(row["table"] for row in rows):
        parts += [f"## Table {table}", _table([row for row in rows if row["table"] == table], ours)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _table(rows: list[dict], ours: Ours) -> str:
    columns = [(row["method"], key) for row in rows for key in row if key not in _KEYS]
    published = {(row["graph"], row["method"], key): row[key] for row in rows for key in row}
    graphs = list(dict.fromkeys(row["graph"] for row in rows))
    filled = [
        column
        for column in dict.fromkeys(columns)
        if any(published.get((graph, *column)) for graph in graphs)
        or (column[1] == "seconds" and not any(row["seconds"] for row in rows))
    ]
    lines = [["graph", *(f"{method}: {measure.replace('_', ' ')}" for method, measure in filled)]]
    for graph in graphs:
        cells = ((published[graph, *column], ours(graph, *column)) for column in filled)
        lines.append(
            [graph, *(f"{theirs or '-'} / {measured or '-'}" for theirs, measured in cells)]
        )
    return _markdown(lines)


def _evidence(claim: Claim, rows: list[dict], ours: Ours) -> list[str] | None:
    cells = {
        (row["graph"], row["method"]): Figure.published(row[claim.measure])
        for row in rows
        if row["table"] in claim.tables and row[claim.measure] and claim.only(row["graph"])
    }
    methods = claim.better, claim.worse
    graphs = [
        g for g in dict.fromkeys(g for g, _ in cells) if all((g, m) in cells for m in methods)
    ]
    if not graphs:
        return None
    theirs = [[cells[graph, method] for method in methods] for graph in graphs]
    measured = [[ours(graph, method, claim.measure) for method in methods] for graph in graphs]
    text = f"{claim.better} takes fewer {claim.measure} than {claim.worse} {claim.where}".strip()
    return [text, ", ".join(claim.tables), _verdict(theirs), _verdict(measured)]


def _rates(rows: list[dict], ours: Ours) -> list[list[str]]:
    ratios: dict[str, dict[str, float]] = {}
    for row in rows:
        graph, method = row["graph"], row["method"]
        if row.get("nodes", "")[:1].isdecimal() and row["seconds"][:1].isdecimal():
            nodes, seconds = (ours(graph, method, measure) for measure in ("nodes", "seconds"))
            if nodes and nodes.value:
                theirs = float(row["nodes"]) / float(row["seconds"])
                ratios.setdefault(method, {})[graph] = nodes.value / seconds.value / theirs
    return [
        [method, *(str(Figure(pick(by_graph.values()))) for pick in (geometric_mean, min, max))]
        for method, by_graph in ratios.items()
    ]


def _verdict(pairs: list[list[Figure | None]]) -> str:
    """Count the wins and losses. An unfinished run counts for what it had used."""
    known = [(a, b) for a, b in pairs if a and b and a.value and b.value]
    ratios = [b.value / a.value for a, b in known if not (a.is_more and b.is_more)]
    if not ratios:
        return "-"
    wins, losses = sum(ratio > 1 for ratio in ratios), sum(ratio < 1 for ratio in ratios)
    return f"fewer on {wins}, more on {losses} of {len(ratios)}; ratio {geometric_mean(ratios):.2f}"


def _markdown(lines: list[list[str]]) -> str:
    heading, *body = lines
    return "\n".join(
        f"| {' | '.join(cells)} |" for cells in [heading, ["---"] * len(heading), *body]
    )
