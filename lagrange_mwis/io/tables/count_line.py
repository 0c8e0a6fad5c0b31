"""A first line that counts an edge list's vertices and edges, and so looks like an edge itself."""

from collections.abc import Hashable, Sequence

from lagrange_mwis.io.labels import count_in
from lagrange_mwis.io.numbered import check_edge_count, declared_size
from lagrange_mwis.io.tables.rows import Row
from lagrange_mwis.io.text import Text

_NO_COINCIDENCE = 50  # lines; a longer list does not match a count by chance
_WAYS_OUT = 'To settle it, move the edge down, or write the counts as "# Nodes: N Edges: M".'


def possible_counts(rows: list[Row]) -> tuple[Row, list[Row]] | None:
    """Find `N M`, `N`, `N N M`, or N above M. Return them in plain digits, and the rows below."""
    size = 2 if [len(row.fields) for row in rows[:2]] == [1, 1] else 1
    counts = [count_in(field) for row in rows[:size] for field in row.fields]
    if len(rows) <= size or None in counts:
        return None
    is_matrix = len(counts) == 3 and counts[0] == counts[1] and len(rows[size].fields) == 2
    if len(counts) > 2 and not is_matrix:
        return None
    return Row(rows[size - 1].line, list(map(str, counts))), rows[size:]


def numbering_of(labels: Sequence[Hashable], n: int) -> range | None:
    """Return 1..n or else 0..n-1, if that holds these labels, which are in increasing order."""
    if not labels or not isinstance(labels[0], int):
        return None
    spans = (range(first, first + n) for first in (1, 0))
    return next((span for span in spans if labels[0] in span and labels[-1] in span), None)


def counted_vertices(
    text: Text, row: Row, labels: Sequence[Hashable], edges: int, could_be_edge: bool
) -> Sequence[Hashable] | None:
    """Return all the vertices if the row counts these labels and edges, or None if it is an edge.

    Integer labels must be in increasing order.
    """
    n, m = int(row.fields[0]), int(row.fields[-1])
    numbers = numbering_of(labels, n)
    in_range = numbers is not None
    if len(row.fields) == 1 and n in (len(labels), edges):
        if n != len(labels):
            text.warn(f"Line {row.line} was taken for the number of edges.")
        return labels

    matches = len(row.fields) == 1 or (edges > 0 and 2 * m in (edges, 2 * edges, 4 * edges))
    if not could_be_edge:
        if not matches or not (in_range or n == len(labels)):
            raise _mismatch(text, row, labels, edges)
    elif not _counts_rather_than_edge(text, row, labels, edges, in_range, matches):
        return None
    if len(row.fields) > 1:
        check_edge_count(text, row.line, m, edges)
    declared_size(text, row.line, str(n), "0")
    return labels if n == len(labels) else tuple(numbers or ())


def _counts_rather_than_edge(
    text: Text, row: Row, labels: Sequence[Hashable], edges: int, in_range: bool, matches: bool
) -> bool:
    n, m = map(int, row.fields)
    n_is_label, m_is_label = (count in labels or str(count) in labels for count in (n, m))
    # An edge usually has both ends on other lines too, and counts usually have neither.
    shared, is_long = n_is_label or m_is_label, edges >= _NO_COINCIDENCE
    if not matches:
        is_no_edge = (in_range or n == len(labels)) and m > n + 1 and not m_is_label
        if is_no_edge and is_long:
            raise _mismatch(text, row, labels, edges)
        if is_no_edge or (is_long and in_range and m > edges and n > len(labels)):
            text.warn(
                f"Line {row.line} could be wrong counts or an edge, and was read as an edge. "
                + _WAYS_OUT
            )
        return False
    if n != len(labels):  # The other vertices would be isolated, so there is less evidence.
        has_gaps = m == edges > 1 and n > len(labels) + (not n_is_label)  # if it is an edge
        is_counts = in_range and (is_long or has_gaps or (not shared and edges > len(labels)))
    else:
        is_counts = not shared or is_long or (in_range and (m == edges or not m_is_label))
    is_sure = (is_long and n == len(labels)) or not (
        m_is_label or (edges <= len(labels) < n and not is_long)
    )
    if n >= len(labels) and not (is_counts and is_sure):
        reading = "the counts of vertices and edges" if is_counts else "an edge"
        text.warn(
            f"Line {row.line} could be counts or an edge, and was read as {reading}. {_WAYS_OUT}"
        )
    return is_counts


def _mismatch(text: Text, row: Row, labels: Sequence[Hashable], edges: int) -> Exception:
    return text.error(
        row.line,
        f"this looks like counts, but {len(labels)} vertices and {edges} edges follow; is the "
        "file cut short? If not, remove the line, or move it down if it is an edge.",
    )
