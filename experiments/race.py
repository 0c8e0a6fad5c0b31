"""Time `auto` against the contender that closes its race, run alone.

python experiments/race.py TABLE... [--folder FOLDER] [--time-limit 10]

Alone means after the same presolve, and with only the two contenders beside it that supply cliques
and sets. The local search then gets only its least share. A row counts if `auto` proves it by a
race.
"""

import argparse
import csv
from pathlib import Path
from statistics import geometric_mean
from unittest.mock import patch

from benchmark import Row

import lagrange_mwis as lm
from lagrange_mwis.auto import scheduler
from lagrange_mwis.auto.contenders.local_search import LocalSearchContender

SUPPLIERS = "clique-bound", "local-search"


def seconds_alone(name: str, graph: lm.Graph, **options: object) -> float:
    """Return the seconds up to a proof, or else the limit."""
    field = [kind for kind in scheduler.CONTENDERS if kind.name in (name, *SUPPLIERS)]
    odds = LocalSearchContender.odds if name == LocalSearchContender.name else lambda _: 1e9
    with (
        patch.object(scheduler, "CONTENDERS", field),
        patch.object(LocalSearchContender, "odds", odds),
    ):
        return lm.solve(graph, **options).seconds


def main() -> None:
    """Print a line for each row, and then the summary."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", type=Path)
    parser.add_argument("--folder", type=Path, help="that holds the graphs")
    parser.add_argument("--time-limit", type=float, default=10)
    arguments, ratios, slow = parser.parse_args(), [], []
    contenders = {kind.name for kind in scheduler.CONTENDERS}
    lm.solve(lm.generators.geometric(2000, 0.06, max_weight=99), time_limit=2)  # Load the kernels.
    for table in arguments.tables:
        for listed in csv.DictReader(table.read_text().splitlines()):
            if not (row := Row(table, arguments.folder or table.parent, listed)).is_available:
                continue
            graph, problem = row.load(), listed["problem"]
            result = lm.solve(graph, problem=problem, time_limit=arguments.time_limit)
            largest = max(result.stats["parts"], key=lambda part: part["vertices"], default={})
            if result.status != "optimal" or (name := largest.get("method")) not in contenders:
                continue
            alone = seconds_alone(name, graph, problem=problem, time_limit=1.2 * result.seconds)
            ratios.append(max(result.seconds / alone, 1))
            if result.seconds > 2.5 * alone + 0.1:
                slow.append(listed["file"])
            print(f"{listed['file']:<45}{result.seconds:8.3f}{alone:8.3f}  {name}", flush=True)
    print(
        f"auto / alone: {geometric_mean(ratios):.2f}, up to {max(ratios):.1f}, {len(ratios)} rows"
    )
    print("Over 2.5 times plus 0.1 s:", *slow or ["none"])


if __name__ == "__main__":
    main()
