"""Draw the graphs proved against time, from the file that `benchmark.py --save` wrote.

The peers that cannot be run here are dashed, by the seconds that the tables list for them. One more
curve takes the fastest of all peers on each graph.
"""

import argparse
import csv
import math
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from benchmark import LISTED_PEERS
from peers import PEERS

NAMES = {
    **{"cliquer": "Cliquer", "kamis": "KaMIS", "struction": "KaMIS with struction"},
    **{"cpsat": "CP-SAT", "highs": "HiGHS", "scip": "SCIP", "networkx": "NetworkX"},
    **{"wlmc": "WLMC", "tsm": "TSM-MWC", "momc": "MoMC", "clisat": "CliSAT (third party)"},
    **{"sewell": "Sewell", "wgyc": "WeGotYouCovered", "peaty": "Peaty"},
}
OURS, BEST = "lagrange-mwis", "The best peer on each graph"
SHORTEST = 0.01  # seconds


def read(*paths: Path) -> list[dict[str, str]]:
    """Return the rows of these tables."""
    return [row for path in paths for row in csv.DictReader(path.read_text().splitlines())]


def fastest(row: dict[str, str], solvers: list[str]) -> float:
    """Return the seconds of the first proof by any of these solvers."""
    cells = (row.get(solver, "") for solver in solvers)
    return min((float(cell) for cell in cells if cell[:1].isdigit()), default=math.inf)


def proofs(rows: list[dict[str, str]], solvers: list[str], limit: float) -> list[float]:
    """List the seconds of the proofs within the limit."""
    return sorted(seconds for row in rows if (seconds := fastest(row, solvers)) <= limit)


def main() -> None:
    """Write the picture."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("saved", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--limit", type=float, default=5, help="the seconds that each peer had")
    arguments = parser.parse_args()
    measured, limit = read(arguments.saved), arguments.limit
    tables = read(*Path(__file__).with_name("tables").glob("*.csv"))
    listed = {(row["file"], row["weights"]): row for row in tables}
    rows = [listed.get((row["file"], row["weights"]), {}) | row for row in measured]

    run = [name for name in ("cliquer", *PEERS) if proofs(rows, [name], limit)]
    curves = [(name, proofs(rows, [name], limit), "") for name in (OURS, *run)]
    curves.append((BEST, proofs(rows, [*run, *LISTED_PEERS], limit), ""))
    for name in LISTED_PEERS:
        tried = sum(bool(row.get(name)) for row in rows)
        curves.append((name, proofs(rows, [name], limit), f" of {tried} tried"))
    figure, ax = plt.subplots(figsize=(9, 5), layout="constrained")
    colours = iter(plt.get_cmap("tab20").colors[::2] + plt.get_cmap("tab20").colors[1::2])
    for name, seconds, note in sorted(curves, key=lambda curve: -len(curve[1])):
        times = np.unique([SHORTEST, *np.clip(seconds, SHORTEST, None), limit])
        bold = {OURS: "black", BEST: "dimgrey"}.get(name)
        ax.step(
            times,
            np.searchsorted(seconds, times, side="right"),
            where="post",
            color=bold or next(colours),
            linewidth=2.5 if bold else 1.3,
            linestyle="--" if note else "-",
            label=f"{NAMES.get(name, name)}: {len(seconds)}{note}",
        )
    ax.set(xscale="log", xlim=(SHORTEST, limit), ylim=(0, len(measured)))
    ax.set(xlabel="Seconds for each graph", ylabel=f"Graphs proved, of {len(measured)}")
    ax.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(arguments.picture, dpi=110)


if __name__ == "__main__":
    main()
