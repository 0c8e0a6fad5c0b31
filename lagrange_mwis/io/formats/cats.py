"""The auctions of CATS: counts, then for each bid its number, its price, its goods and `#`."""

import re

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.text import Text

SUFFIXES = (".cats",)

_COMMENTS = "%#"
_COUNT = re.compile(r"(goods|bids|dummy)[\s:,;]+(\d{1,18})[\s,;]*(%.*)?", re.IGNORECASE)
_BID = re.compile(r"\d+\s+[\d.e+-]+(\s+\d+)+\s+#", re.IGNORECASE)


def recognises(text: Text) -> bool:
    """Say whether it counts goods and bids, or each line ends as a bid does."""
    lines = [line for _, line in text.sample(_COMMENTS)]
    counted = {found[1].lower() for found in map(_COUNT.fullmatch, lines[:8]) if found}
    return counted >= {"goods", "bids"} or (bool(lines) and all(map(_BID.fullmatch, lines)))


def parse(text: Text) -> Graph:
    """Read the conflicts among the bids. A dummy good makes one bidder's bids exclusive."""
    counts: dict[str, int] = {}
    bundles: dict[int, list[int]] = {}
    prices: list[tuple[int, str]] = []
    for number, line in text.content(_COMMENTS):
        if found := _COUNT.fullmatch(line):
            counts[found[1].lower()] = int(found[2])
            continue
        listed, end, _ = line.partition("#")
        if not end or len(fields := listed.split()) < 2:
            raise text.unexpected(number, 'a number, a price, goods and "#"')
        bid = text.integer(number, fields[0], "the number of a bid")
        goods = [text.integer(number, good, "a good") for good in fields[2:]]
        if bid in bundles:
            raise text.error(number, f"bid {bid} is listed twice")
        if "goods" in counts and max(goods, default=0) > counts["goods"] + counts.get("dummy", 0):
            raise text.error(number, f"good {max(goods)} is past those that are declared")
        bundles[bid] = goods
        prices.append((number, fields[1]))
    if counts.get("bids", len(bundles)) != len(bundles):
        raise text.error(None, f"{counts['bids']} bids are declared but {len(bundles)} listed")
    return Graph.from_sets(bundles, text.weights(prices))
