"""A bid to a line: a price and its goods, perhaps under the numbers of goods and bids."""

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import count_in, is_decimal, whole_number
from lagrange_mwis.io.tables.rows import COMMENTS, Row, delimiter_of, rows_of
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import decimal_mark_of, is_weight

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
    mark = decimal_mark_of(fields[0] for _, fields in rows)
    prices = [text.weight(line, fields[0], mark) for line, fields in rows]
    bundles = {bid: list(map(_good, row.fields[1:])) for bid, row in enumerate(rows, 1)}
    return Graph.from_sets(bundles, prices)


def _rows(text: Text) -> list[Row]:
    """List the rows below any titles."""
    rows = list(rows_of(text, text.content(COMMENTS), delimiter_of(text)))
    while rows and not any(map(is_weight, rows[0].fields)):
        text.warn(f"Line {rows.pop(0).line} was taken for a heading.")
    return rows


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
