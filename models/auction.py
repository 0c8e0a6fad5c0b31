"""Winner determination in a combinatorial auction, and how close each bid came.

Bid b offers the price p_b for the set of items S_b, and no item is sold twice:

    maximise    Σ p_b x_b
    subject to  Σ_{b : i ∈ S_b} x_b ≤ 1   for each item i
                x_b ∈ {0, 1}

So two bids conflict if they share an item. A winner's lower tolerance, α(G) − α(G − b), is how
much less it could have offered, which is its discount under the Vickrey-Clarke-Groves rule if each
bidder has one bid. A loser's upper tolerance is how much more it needed.

bids.csv is made up. To use your own, give its path as the argument.
"""

import csv
import sys
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import lagrange_mwis as lm

path = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).with_name("bids.csv")
with path.open(encoding="utf-8-sig", newline="") as file:
    rows = list(csv.DictReader(file))
prices = {row["bid"]: Decimal(row["price"]) for row in rows}
items = {row["bid"]: set(row["items"].split()) for row in rows}
if len(prices) < len(rows):
    sys.exit(f"{path}: two bids have the same name.")

conflicts = [(a, b) for a, b in combinations(items, 2) if items[a] & items[b]]
found = lm.tolerances(lm.Graph.from_edges(conflicts, prices))

print(f"The revenue is {found.result.weight:.2f}.")
for bid in found.lower:
    print(f"{bid} wins with {prices[bid]}, and would down to {found.weight_range(bid)[0]:.2f}")
for bid in found.upper:
    print(f"{bid} loses with {prices[bid]}, and would up to {found.weight_range(bid)[1]:.2f}")
