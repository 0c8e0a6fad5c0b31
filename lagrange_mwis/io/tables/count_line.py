"""A first line that counts an edge list's vertices and edges, and so looks like an edge itself."""

from collections.abc import Hashable, Sequence

from lagrange_mwis.io.numbered import check_edge_count, declared_size
from lagrange_mwis.io.tables.rows import Row
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import is_count

_NO_COINCIDENCE = 50  # lines; a longer list does not match a count by chance


def could_be_counts(row: Row, width: int) -> bool:
    """Say whether a row is `N M`, `N` or `N N M`, above edges with this many columns."""
    fields = row.fields
    is_matrix = len(fields) == 3 and width == 2 and fields[0] == fields[1]
    return (len(fields) <= 2 or is_matrix) and all(map(is_count, fields))


def counted_vertices(
    text: Text, row: Row, labels: Sequence[Hashable], edges: int, could_be_edge: bool
) -> Sequence[Hashable] | None:
    """Return all the vertices if the row counts these labels and edges, or None if it is an edge.

    Integer labels must be in increasing order.
    """
    n, m = int(row.fields[0]), int(row.fields[-1])
    numeric = bool(labels) and isinstance(labels[0], int)
    lowest = 0 if numeric and labels[0] == 0 else 1
    in_range = (
        numeric and labels[0] in range(lowest, lowest + n) and labels[-1] in range(lowest + n)
    )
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
    return labels if n == len(labels) else tuple(range(lowest, lowest + n))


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
            text.warn(f"Line {row.line} could be wrong counts or an edge, and was read as an edge.")
        return False
    if n != len(labels):  # The other vertices would be isolated, so there is less evidence.
        is_counts = in_range and (is_long or (not shared and edges > len(labels)))
    else:
        is_counts = not shared or is_long or (in_range and (m == edges or not m_is_label))
    if n >= len(labels) and (not is_counts or (m_is_label and not (is_long and n == len(labels)))):
        reading = "the counts of vertices and edges" if is_counts else "an edge"
        text.warn(f"Line {row.line} could be counts or an edge, and was read as {reading}.")
    return is_counts


def _mismatch(text: Text, row: Row, labels: Sequence[Hashable], edges: int) -> Exception:
    return text.error(
        row.line,
        f"this looks like counts, but {len(labels)} vertices and {edges} edges follow; is the "
        "file cut short? If not, remove the line, or move it down if it is an edge.",
    )
