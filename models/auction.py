"""Winner determination in a combinatorial auction, and how close each bid came.

Bid b offers the price p_b for the set of items S_b, and no item is sold twice:

    maximise    Σ p_b x_b
    subject to  Σ_{b : i ∈ S_b} x_b ≤ 1   for each item i
                x_b ∈ {0, 1}

So two bids conflict if they share an item. A winner's lower tolerance, α(G) − α(G − b), is how
much less it could have offered, which is its discount under the Vickrey-Clarke-Groves rule if each
bidder has one bid. A loser's upper tolerance is how much more it needed.

bids.csv is made up. To use your own, give its path as the argument. It needs the columns bid, price
and items, in which spaces, commas or semicolons part the items.
"""

import csv
import re
import sys
from decimal import Decimal
from pathlib import Path

import lagrange_mwis as lm


def read_bids(path: Path) -> tuple[dict[str, Decimal], dict[str, set[str]]]:
    """Return the price and the items of each bid."""
    prices, items = {}, {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file, skipinitialspace=True)
        if [name.strip().lower() for name in next(rows, [])] != ["bid", "price", "items"]:
            sys.exit(f"{path}, line 1: expected the columns bid,price,items")
        for row in filter(any, rows):
            if len(row) < 3 or row[0] in prices or not re.fullmatch(r"\d+(\.\d+)?", row[1].strip()):
                sys.exit(f"{path}, line {rows.line_num}: expected a new bid, a price and items")
            prices[row[0]] = Decimal(row[1])
            items[row[0]] = set(re.findall(r"[^\s,;]+", " ".join(row[2:])))
    return prices, items


path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("bids.csv")
prices, items = read_bids(path)

found = lm.tolerances(lm.Graph.from_sets(items, prices))

print(f"The revenue is {found.result.weight}.")
for bid in found.lower:
    print(f"{bid} wins with {prices[bid]}, and would down to {found.weight_range(bid)[0]}")
for bid in found.upper:
    print(f"{bid} loses with {prices[bid]}, and would up to {found.weight_range(bid)[1]}")
