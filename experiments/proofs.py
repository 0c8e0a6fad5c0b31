"""Draw the graphs proved against time, from the file that `benchmark.py --save` wrote.

The peers that cannot be run here are dashed, by the seconds that the tables list for them.
"""

import argparse
import csv
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from benchmark import LISTED_PEERS

NAMES = {
    **{"cliquer": "Cliquer", "kamis": "KaMIS", "struction": "KaMIS with struction"},
    **{"cpsat": "CP-SAT", "highs": "HiGHS", "scip": "SCIP", "networkx": "NetworkX"},
    **{"wlmc": "WLMC", "tsm": "TSM-MWC", "momc": "MoMC", "clisat": "CliSAT"},
    **{"sewell": "Sewell", "wgyc": "WeGotYouCovered", "peaty": "Peaty"},
}
SHORTEST = 0.01  # seconds


def read(*paths: Path) -> list[dict[str, str]]:
    """Return the rows of these tables."""
    return [row for path in paths for row in csv.DictReader(path.read_text().splitlines())]


def proofs(rows: list[dict[str, str]], solver: str, limit: float) -> list[float]:
    """List the seconds of a solver's proofs within the limit."""
    cells = (row.get(solver, "") for row in rows)
    return sorted(s for s in (float(c) for c in cells if c[:1].isdigit()) if s <= limit)


def main() -> None:
    """Write the picture."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("saved", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--limit", type=float, default=5, help="the seconds that each peer had")
    arguments = parser.parse_args()
    measured, limit = read(arguments.saved), arguments.limit
    listed = read(*Path(__file__).with_name("tables").glob("*.csv"))

    curves = [(name, proofs(measured, name, limit), "") for name in list(measured[0])[2:]]
    for name in LISTED_PEERS:
        tried = sum(bool(row.get(name)) for row in listed)
        curves.append((name, proofs(listed, name, limit), f" of {tried} tried"))
    figure, ax = plt.subplots(figsize=(9, 5), layout="constrained")
    colours = iter(plt.get_cmap("tab20").colors[::2] + plt.get_cmap("tab20").colors[1::2])
    for name, seconds, note in sorted(curves, key=lambda curve: -len(curve[1])):
        times = np.unique([SHORTEST, *np.clip(seconds, SHORTEST, None), limit])
        is_ours = name == "lagrange-mwis"
        ax.step(
            times,
            np.searchsorted(seconds, times, side="right"),
            where="post",
            color="black" if is_ours else next(colours),
            linewidth=2.5 if is_ours else 1.3,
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
