"""Time lagrange-mwis beside its peers on tables of instances, check answers, and print ratios.

A table is a CSV file with the columns family, file, problem, weights and optimum. `file` is
relative to --folder, which is the table's own by default. Or it is a generator with its arguments,
as in "gnp n=300 p=0.9 seed=1". Where the optimum is not known, the column best_known may hold the
heaviest set that is. Our own tables are in the folder `tables`, with the source of each graph.
Optional columns, named after the peers, hold seconds from another machine. They count for each peer
that is not run, such as WLMC, which is in no registry. They are scaled by the ratio of Cliquer's
here to Cliquer's there, if the table has Cliquer's.

Cliquer runs first. Of the other peers only the fastest matters, so each is stopped once it is
slower than the best so far, unless --save asks for the seconds of each.

The first method on the first number of jobs is the one compared with the peers. The exit status is
1 if any answer is wrong.
"""

import argparse
import csv
import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from statistics import geometric_mean, mean, median

import cliquer
import numpy as np
from instances import generated, is_generated
from peers import PEERS, Posed

import lagrange_mwis as lm

Setting = tuple[str, int]  # a method and a number of jobs

LISTED_PEERS = ("wlmc", "tsm", "momc", "clisat", "sewell", "wgyc", "peaty", "toulbar2")
LONG_RUN = 1.0  # seconds; only longer runs count towards a parallel speed-up
CALIBRATING = 0.2  # seconds; a table's shorter Cliquer times are too coarse to scale by
PEER_TOLERANCE = 1e-6
SLOW_PEER = 0.1  # seconds; against a faster one, a ratio says little
REPEAT_BELOW = 1.0  # seconds; a shorter run is made three times, and the median counts


@dataclass
class Row:
    """One instance: what its table says, and what was measured. Unproved runs take forever."""

    table: Path
    folder: Path
    listed: dict[str, str]
    renumbering: int | None = None  # its seed
    cliquer: float | None = None
    peers: dict[str, float] = field(default_factory=dict)  # the others that can take the graph
    found: str = ""  # the first method's set and bound, if it proved nothing
    ours: dict[Setting, float] = field(default_factory=dict)
    nodes: int = 0  # of the first method
    reached: bool = False  # whether the first method found the table's best known set
    gap: float = 0.0  # of the first method
    wrong: bool = False

    def published(self, solver: str) -> float | None:
        """Return the table's seconds for a solver, if it finished."""
        try:
            return float(self.listed.get(solver, ""))
        except ValueError:
            return None

    def best_listed(self) -> float | None:
        """Return the table's seconds for the fastest of the peers that cannot be run here."""
        return min(filter(finished, map(self.published, LISTED_PEERS)), default=None)

    def best_peer(self, scale: float) -> float:
        """Return the seconds of the fastest peer, with listed ones scaled to this machine."""
        here = self.peers | ({} if self.cliquer is None else {"cliquer": self.cliquer})
        names = (name for name in ("cliquer", *PEERS, *LISTED_PEERS) if name not in here)
        listed = [scale * there for there in map(self.published, names) if there is not None]
        return min([*here.values(), *listed], default=math.inf)

    @property
    def is_available(self) -> bool:
        """Whether its graph can be read or generated."""
        return is_generated(name := self.listed["file"]) or (self.folder / name).exists()

    def load(self) -> lm.Graph:
        """Read or generate the graph, and renumber it if that was asked for."""
        if is_generated(self.listed["file"]):
            graph = generated(self.listed["file"])
        else:
            graph = lm.read(self.folder / self.listed["file"], weights=self.listed["weights"])
        if self.renumbering is None:
            return graph
        order = np.random.default_rng(self.renumbering).permutation(graph.n)
        shuffled = lm.Graph.from_edges(np.argsort(order)[graph.edges()], n=graph.n)
        return replace(shuffled, exact_weights=graph.exact_weights[order])


def run_peers(
    row: Row, graph: lm.Graph, names: list[str], limit: float, runs_each: bool
) -> list[float]:
    """Time the peers other than Cliquer, and return the optima that they claim."""
    posed, claims = Posed(graph.complement() if row.listed["problem"] == "clique" else graph), []
    for name in sorted(names, key=lambda name: row.published(name) or math.inf):
        rivals = filter(finished, (row.cliquer, row.best_listed(), *row.peers.values()))
        rivals = () if runs_each else rivals
        if outcome := posed.run(name, min([limit, *(1.2 * seconds for seconds in rivals)])):
            row.peers[name] = outcome.seconds
            claims += [] if outcome.weight is None else [outcome.weight]
    return claims


def measure(
    row: Row,
    settings: list[Setting],
    limit: float,
    peers: list[str],
    peer_limit: float,
    runs_each: bool,
) -> None:
    """Run every solver on one instance, and check that all enclose the same optimum."""
    graph, problem = row.load(), row.listed["problem"]
    optimum, known = row.listed["optimum"], row.listed.get("best_known")
    ranges = [(float(optimum),) * 2] if optimum else [(float(known), math.inf)] if known else []

    if peer_limit and cliquer.is_installed():
        # To tell which peer is the faster, Cliquer must be allowed as long as WLMC took.
        both = "cliquer" in row.listed and row.published("wlmc")
        if outcome := cliquer.run(graph, problem, max(peer_limit, both or 0)):
            row.cliquer = outcome.seconds
            ranges += [(outcome.weight,) * 2] if outcome.weight is not None else []

    if peer_limit and peers:  # They work to tolerances of their own.
        claims = run_peers(row, graph, peers, peer_limit, runs_each)
        ranges += [(claim, claim * (1 + PEER_TOLERANCE)) for claim in claims]

    for method, n_jobs in settings:
        results: list[lm.Result] = []
        while not results or (len(results) < 3 and results[0].seconds < REPEAT_BELOW):
            options = {"method": method, "n_jobs": n_jobs, "time_limit": limit}
            results.append(lm.solve(graph, problem=problem, **options))
        row.ours[method, n_jobs] = median(
            result.seconds if result.status == "optimal" else math.inf for result in results
        )
        if (method, n_jobs) == settings[0]:
            row.reached = results[0].weight >= float(known or "inf") * (1 - 1e-9)
            row.gap = results[0].gap
        row.nodes = row.nodes or results[0].nodes
        ranges += [tuple(sorted((result.weight, result.bound))) for result in results]
        if results[0].status != "optimal":
            row.found = row.found or f"  {results[0].weight:.10g} to {results[0].bound:.10g}"

    low, high = max(low for low, _ in ranges), min(high for _, high in ranges)
    row.wrong = low > high and not math.isclose(
        low, high, rel_tol=1e-9 * ("." in (optimum or known or ""))
    )


def machine_scale(rows: list[Row]) -> float:
    """Return how many of this machine's seconds one of the tables' seconds is."""
    ratios = [
        row.cliquer / there
        for row in rows
        if (there := row.published("cliquer") or 0) >= CALIBRATING and finished(row.cliquer)
    ]
    scale = geometric_mean(ratios) if ratios else 1.0
    print(f"\nListed times are scaled by {scale:.2f}, from {len(ratios)} runs of Cliquer.")
    return scale


def finished(seconds: float | None) -> bool:
    """Say whether a run was made and proved the optimum."""
    return seconds is not None and math.isfinite(seconds)


def print_ratios(title: str, pairs: Iterable[tuple[float | None, float | None]]) -> None:
    """Print the geometric mean of the quotients, and how many pairs had an unfinished run."""
    made = [(a, b) for a, b in pairs if a is not None and b is not None]
    if ratios := [a / b for a, b in made if finished(a) and finished(b)]:
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}, {len(ratios)} graphs"
        unproved = f"; {len(made) - len(ratios)} more not proved" * (len(made) > len(ratios))
        print(f"  {title:<50}{geometric_mean(ratios):8.2f}  ({spread}{unproved})")


def summarise(rows: list[Row], settings: list[Setting]) -> None:
    """Print the ratios to the peers for each family, and then those between our own settings."""
    scale, first = machine_scale(rows), settings[0]
    for table, family in dict.fromkeys((row.table, row.listed["family"]) for row in rows):
        members = [row for row in rows if (row.table, row.listed["family"]) == (table, family)]
        ours = [row.ours[first] for row in members]
        wlmc = [(there := row.published("wlmc")) and there * scale for row in members]
        best = [
            min(filter(finished, (row.cliquer, seconds)), default=None)
            for row, seconds in zip(members, wlmc, strict=True)
        ]
        print(f"{table.name}, {family}: {sum(map(finished, ours))} of {len(members)} proved")
        print_ratios(f"WLMC / {first[0]}", zip(wlmc, ours, strict=True))
        print_ratios(f"faster of Cliquer and WLMC / {first[0]}", zip(best, ours, strict=True))

    pairs = [(row.best_peer(scale), row.ours[first]) for row in rows]
    by_peers, by_us = (sum(map(finished, column)) for column in zip(*pairs, strict=True))
    print(f"All graphs: {by_us} of {len(rows)} proved, and {by_peers} by some peer")
    if known := [row.reached for row in rows if row.listed.get("best_known")]:
        print(f"  The best known set is reached on {sum(known)} of {len(known)}")
    print(f"  The mean gap is {mean(row.gap for row in rows):.2%}")
    title = f"best peer / {first[0]}, where it needs {SLOW_PEER} s"
    print_ratios(title, [pair for pair in pairs if SLOW_PEER <= pair[0] < math.inf])
    slow = [
        row for row, (peer, seconds) in zip(rows, pairs, strict=True) if seconds > 2 * peer + 0.2
    ]
    print(
        "  Over twice the best peer plus 0.2 s:", *[row.listed["file"] for row in slow] or ["none"]
    )
    for method, n_jobs in settings[1:]:
        if n_jobs == first[1]:
            pairs = [(row.ours[method, n_jobs], row.ours[first]) for row in rows]
            print_ratios(f"{method} / {first[0]}", pairs)
        else:
            pairs = [(row.ours[method, first[1]], row.ours[method, n_jobs]) for row in rows]
            title = f"{method}, {first[1]} job / {n_jobs}, runs over {LONG_RUN:g} s"
            print_ratios(title, [pair for pair in pairs if pair[0] > LONG_RUN])


def save(path: Path, rows: list[Row], setting: Setting) -> None:
    """Write the seconds of each proof that was made here."""
    with path.open("w") as file:
        writer = csv.DictWriter(
            file, ["file", "weights", "lagrange-mwis", "cliquer", *PEERS], lineterminator="\n"
        )
        writer.writeheader()
        for row in rows:
            times = row.peers | {"lagrange-mwis": row.ours[setting], "cliquer": row.cliquer}
            shown = {name: f"{seconds:.4f}" for name, seconds in times.items() if finished(seconds)}
            writer.writerow({key: row.listed[key] for key in ("file", "weights")} | shown)


def cell(seconds: float | None) -> str:
    """Show seconds in a column."""
    return f"{'-' if seconds is None else f'{seconds:.4f}' if finished(seconds) else 'limit':>16}"


def main() -> None:
    """Run the benchmark that the command line describes."""
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tables", nargs="+", type=Path)
    parser.add_argument("--families", nargs="+", help="only these")
    parser.add_argument("--methods", nargs="+", default=["auto"])
    parser.add_argument("--jobs", nargs="+", type=int, default=[1])
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--peer-limit", type=float, default=10, help="0 leaves all peers out")
    parser.add_argument(
        "--peers", nargs="*", choices=PEERS, default=list(PEERS), help="besides Cliquer"
    )
    parser.add_argument("--renumber", type=int, metavar="SEED", help="shuffle the vertices")
    parser.add_argument("--folder", type=Path, help="that holds the graphs")
    parser.add_argument("--save", type=Path, help="a CSV file for the seconds of every solver")
    arguments = parser.parse_args()

    rows = [
        Row(table, arguments.folder or table.parent, listed, arguments.renumber)
        for table in arguments.tables
        for listed in csv.DictReader(table.read_text().splitlines())
        if not arguments.families or listed["family"] in arguments.families
    ]
    if missing := [row.listed["file"] for row in rows if not row.is_available]:
        print(f"{len(missing)} graphs are missing, such as {missing[0]}.", file=sys.stderr)
    if not (rows := [row for row in rows if row.is_available]):
        parser.error("no instance is left to run")
    if arguments.peer_limit and not cliquer.is_installed():
        print("Cliquer is not installed, so it is left out.", file=sys.stderr)
    settings = list(product(arguments.methods, arguments.jobs))
    samples = [lm.generators.gnp(n, 8 / n, max_weight=9) for n in (80, 400)]
    samples.append(lm.generators.geometric(2000, 0.06, max_weight=99))
    for (method, n_jobs), graph in product(settings, samples):  # Load the kernels.
        lm.solve(graph, method=method, n_jobs=n_jobs, time_limit=1)

    names = [
        "cliquer",
        "best listed",
        "other peer",
        *(f"{method}/{n_jobs}" for method, n_jobs in settings),
    ]
    print(f"{'seconds':<50}" + "".join(f"{name:>16}" for name in names))
    for row in rows:
        limits = arguments.time_limit, arguments.peers, arguments.peer_limit
        measure(row, settings, *limits, runs_each=bool(arguments.save))
        if arguments.save:
            save(arguments.save, [timed for timed in rows if timed.ours], settings[0])
        peer, seconds = min(row.peers.items(), key=lambda pair: pair[1], default=("", None))
        cells = map(cell, [row.cliquer, row.best_listed(), seconds, *row.ours.values()])
        notes = (
            f"  {row.nodes} nodes"
            + f"  ({peer})" * finished(seconds)
            + row.found
            + "  WRONG" * row.wrong
        )
        name = f"{row.listed['file']} {row.listed['weights']}"
        print(f"{name:<50}{''.join(cells)}{notes}", flush=True)
    summarise(rows, settings)
    sys.exit(any(row.wrong for row in rows))


if __name__ == "__main__":
    main()
