"""A bid to a line: a price and its goods, perhaps under the numbers of goods and bids."""

import re

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import count_in, counts_up, is_decimal, whole_number
from lagrange_mwis.io.set_lines import set_rows, unpacked
from lagrange_mwis.io.tables.columns import WEIGHT
from lagrange_mwis.io.tables.rows import Row
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_weight

SUFFIXES = ()

_SPARE_GOODS = 10  # A number is no count of goods if it is so many times those that are named.


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether the first field of each line is a price, which shows by being no good."""
    counts, priced = sketch.counts, (row for _, row in sketch.heading if is_weight(row[0]))
    cells = [*priced, *sketch.cells]
    goods = {good for row in cells for good in row[1:]}
    if not goods or sketch.table.names or any(map(is_decimal, goods)):
        return Verdict()
    if not all(is_weight(row[0]) and len(set(row[1:])) == len(row) - 1 > 0 for row in cells):
        return Verdict()
    has_decimals, widths = any(is_decimal(row[0]) for row in cells), set(map(len, cells))
    most = max(whole_number(good) or 0 for good in goods)
    are_dear = 2 * sum((count_in(row[0]) or 0) > most for row in cells) > len(cells)
    if counts and len(counts.fields) == 2 and (has_decimals or are_dear):
        first, *rows = _rows(text)
        if len(first.fields) == 2 and _are_counted(first, rows):
            if has_decimals or widths != {2}:
                return Verdict(Fit.CHECKED)
            n, prices = int(counts.fields[0]), [count_in(row[0]) or 0 for row in cells]
            if max(prices) > n != len(set[str]().union(*cells)):  # It counts no vertices.
                return Verdict.doubting("each line could be a price and one good")
    elif has_decimals and len(widths) > 1 and not counts:
        return Verdict(Fit.WHOLE)
    are_bundles = len(widths) > 1 or 4 * len({row[0] for row in cells}) > 3 * len(cells) > 6
    is_likely = widths != {2} and (has_decimals or (are_dear and are_bundles))
    reason = "each line could be a price and its goods" + ", though not as counted" * bool(counts)
    return Verdict.doubting(reason if is_likely else None)


def parse(text: Text) -> Graph:
    """Read the conflicts among the bids, which are labelled 1..N."""
    rows = _rows(text)
    if not rows:
        raise text.error(None, "the file holds no bid")
    line, first = rows[0]
    if len(first) == 2 and None not in map(count_in, first):
        if not _are_counted(rows[0], rows[1:]):
            raise text.error(
                line,
                f"these look like the numbers of goods and bids, but {len(rows) - 1} bids follow, "
                "or they name other goods; is the file cut short? If it is a bid, move it down.",
            )
        del rows[0]
    for line, fields in rows:
        if len(fields) < 2 or not all(fields):
            raise text.unexpected(line, "a price and its goods")
        if any(map(is_decimal, fields[1:])):
            raise text.unexpected(line, "one price, and then goods without decimals")
    if all(set(fields[1:]) <= {"0", "1"} for _, fields in rows) and any(f[3:] for _, f in rows):
        raise text.error(None, "this looks like a matrix of 0 and 1; list each bid's goods instead")
    if len(rows) > 2 and counts_up([fields[0] for _, fields in rows]):
        text.warn("The first column was read as prices, though it could number the bids.")
    prices = text.weights([(line, fields[0]) for line, fields in rows])
    bundles = {bid: list(map(_good, row.fields[1:])) for bid, row in enumerate(rows, 1)}
    return Graph.from_sets(bundles, prices)


def _rows(text: Text) -> list[Row]:
    """List the rows below any titles, from the price on, with a field for each good."""
    rows = [Row(line, [first.rstrip(":"), *rest]) for line, (first, *rest) in set_rows(text)]
    price = _take_heading(text, rows)
    if price:
        text.warn("Ignored the columns before the prices. The bids are numbered from 1.")
    # A bundle in one cell would pass for one good, which no other bid wants.
    marks = r"\s*[,;|]\s*"
    if all(len(fields) <= price + 2 for _, fields in rows):
        cells = [fields[-1] for _, fields in rows]
        if " " in "".join(cells) and not re.search(marks, "".join(cells)):
            if set.intersection(*(set(cell.split()) for cell in cells)):  # as in Lot 1 and Lot 2
                raise text.error(
                    None, "spaces could part goods or lie in names; put ; or _ for them"
                )
            text.warn("Spaces part the goods of the last column. Put _ for any within a name.")
            marks = r"\s+"
    return [
        Row(line, fields[price : price + 1] + _goods(fields[price + 1 :], marks))
        for line, fields in rows
    ]


def _take_heading(text: Text, rows: list[Row]) -> int:
    """Remove the rows above the bids, and return the column of the prices."""
    goods = {good for _, fields in rows if is_weight(fields[0]) for good in fields[1:]}
    while rows and not any(map(is_weight, rows[0].fields)) and goods.isdisjoint(rows[0].fields[1:]):
        line, names = rows.pop(0)
        text.warn(f"Line {line} was taken for a heading.")
        price = next((c for c, name in enumerate(names[:-1]) if WEIGHT.fullmatch(name)), None)
        if price is not None:
            if len({name.rstrip("0123456789") for name in names[price + 1 :] if name}) > 1:
                raise text.error(
                    line, "only goods may follow the price; name them good1, good2 and so on"
                )
            return price
    return 0


def _goods(cells: list[str], marks: str) -> list[str]:
    return [good for cell in unpacked(cells) for good in re.split(marks, cell)]


def _good(field: str) -> int | str:
    return field if (number := whole_number(field)) is None else number


def _are_counted(counts: Row, bids: list[Row]) -> bool:
    """Say whether the counts, in either order, fit the bids and their goods."""
    goods = {_good(field) for _, fields in bids for field in fields[1:]}
    most = max([len(goods), *(good for good in goods if isinstance(good, int))])
    numbers = [count_in(field) or 0 for field in counts.fields]
    return any(
        n == len(bids) and most <= m <= _SPARE_GOODS * most
        for m, n in (numbers[:2], numbers[1::-1])
    )
