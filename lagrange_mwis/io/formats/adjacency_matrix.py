"""An adjacency matrix as text, with numbers, truth values or marks for entries."""

from collections.abc import Hashable, Sequence

import numpy as np

from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import as_labels, count_in, warn_if_guessed
from lagrange_mwis.io.matrices import graph_of_matrix
from lagrange_mwis.io.numbered import check_edge_count
from lagrange_mwis.io.tables.matrix_cells import Square, value_of
from lagrange_mwis.io.tables.matrix_layout import squares_of
from lagrange_mwis.io.tables.rows import Row
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.weight_text import decimal_mark_of, is_weight
from lagrange_mwis.kernels.arrays import AnyArray

SUFFIXES = ()


def recognises(text: Text) -> bool:
    """Say whether the file ends in a square that is unlike a short list of edges."""
    return any(_is_evident(square) for square in squares_of(text))


def parse(text: Text) -> Graph:
    """Read the graph. Without labels, its vertices are 1..n."""
    squares = list(squares_of(text))
    if not squares:
        raise text.error(
            None, "expected a square of entries, with the same labels on its rows and its columns"
        )
    square = next(filter(_is_evident, squares), squares[0])
    n, counts, rows = len(square.rows), *_counts_and_rest(square)
    if counts and count_in(counts.fields[0]) != n:
        raise text.error(counts.line, f"{counts.fields[0]} vertices are declared but {n} listed")
    names, weights = _names_and_weights(text, square, rows, is_counted=counts is not None)
    first = 1 if text.options.first_label is None else text.options.first_label
    labels: Sequence[Hashable] = as_labels(names) if names else range(first, first + n)
    warn_if_guessed(text, names or ())
    graph = graph_of_matrix(text, _entries(text, square.rows), labels)
    if counts and not text.options.threshold and (m := count_in(counts.fields[-1])) is not None:
        check_edge_count(text, counts.line, m, graph.m, also_valid=(n, 2 * graph.m))
    if not weights:
        return graph
    mark = decimal_mark_of(cell for _, cell in weights)
    return graph.with_weights([text.weight(*cell, mark) for cell in weights])


def _mapped(rows: list[Row], values: dict[str, float]) -> AnyArray:
    return np.array([list(map(values.__getitem__, cells)) for _, cells in rows], np.float64)


def _is_evident(square: Square) -> bool:
    if square.is_doubly_labelled:
        return True
    n, (counts, others) = len(square.rows), _counts_and_rest(square)
    values = {cell: value_of(cell) for cell in {c for _, cells in square.rows for c in cells}}
    matrix, is_binary = _mapped(square.rows, values), set(values.values()) <= {0, 1}
    diagonal, is_symmetric = set(matrix.diagonal()), np.array_equal(matrix, matrix.T, True)
    if n == 2:
        is_counted = counts is not None and list(map(count_in, counts.fields)) == [2]
        return is_symmetric and is_binary and (is_counted or not any(map(is_weight, values)))
    is_triangular = not np.tril(matrix).any() or not np.triu(matrix).any()
    if (is_symmetric and (len(diagonal) == 1 or is_binary)) or is_triangular:
        return True
    # One more row of the same kind may be no row of weights, but a sign of another table.
    is_longer = any(len(fields) == n and set(fields) <= values.keys() for _, fields in others)
    return not is_longer and (is_binary or diagonal == {0})


def _counts_and_rest(square: Square) -> tuple[Row | None, list[Row]]:
    """Take `N`, `N M` or `N N` from the rows above the matrix."""
    numeric = [row for row in square.above if all(map(is_weight, row.fields))]
    n, size = len(square.rows), sum(len(row.fields) for row in numeric)
    if not numeric or size == n or len(numeric[0].fields) > 2:
        return None, square.above
    counts, rest = numeric[0], numeric[1:]
    if len(counts.fields) == 1 and rest and len(rest[0].fields) == 1 and size in (2, n + 2):
        counts = Row(counts.line, counts.fields + rest[0].fields)
        rest = rest[1:]
    return counts, [row for row in square.above if row in rest or row not in numeric]


def _names_and_weights(
    text: Text, square: Square, above: list[Row], is_counted: bool
) -> tuple[list[str] | None, list[tuple[int, str]]]:
    """Give each row above the matrix its meaning."""
    n, names, numbers = len(square.rows), square.labels, list[tuple[int, str]]()
    for line, fields in above:
        if all(map(is_weight, fields)) or (len(fields) == n < 2 * sum(map(is_weight, fields))):
            numbers += [(line, field) for field in fields]
        elif len(set(fields)) == len(fields) == n and all(fields) and not square.labels:
            names = fields
        elif len(fields) > n // 2 and square.labels and not square.is_doubly_labelled:
            raise text.error(line, "the columns have other names than the rows of the matrix")
        elif any(map(is_weight, fields)) and len(fields) >= n:
            raise text.unexpected(line, f"{n} weights or {n} different labels")
        else:
            text.warn(f"Line {line} was taken for a title.")
    if not numbers:
        return names, square.weights or []
    line, counted = numbers[0][0], [count_in(cell) for _, cell in numbers]
    if len(numbers) != n or square.weights:
        raise text.error(line, f"expected {n} weights above the matrix, not {len(numbers)} numbers")
    if is_counted or names or text.options.first_label is not None:
        return names, numbers
    if counted == list(range(n)):  # pandas numbers columns that have no names.
        text.warn(f"Line {line} was taken for labels. If it holds weights, use --labels from-1.")
        return list(map(str, counted)), []
    if text.options.weights == "file":
        if counted == list(range(1, n + 1)):
            raise text.error(
                line,
                "these could be labels or weights; choose --weights unit if they are labels, or "
                "--labels from-1 if they are weights",
            )
        text.warn(f"Line {line} was taken for weights. If it holds labels, use --weights unit.")
    return names, numbers


def _entries(text: Text, rows: list[Row]) -> AnyArray:
    """Read the entries, or whether each passes the threshold."""
    threshold, values = text.options.threshold, dict[str, float]()
    if threshold and threshold.column.lower() != "value":
        raise text.error(None, 'a matrix has no named columns; write --edge-if "value>..."')
    for line, cells in rows:
        with text.locating_errors(line):
            for cell in sorted(set(cells).difference(values)):
                values[cell] = bool(threshold.passes(cell)) if threshold else _checked(cell)
    entries = _mapped(rows, values)
    if threshold and threshold.passes("0"):
        is_set = _mapped(rows, {cell: value_of(cell) != 0 for cell in values})
        lower, upper = np.tril(is_set, -1).any(), np.triu(is_set, 1).any()
        if lower != upper:
            text.warn("One triangle of the matrix is all 0, and was taken for padding.")
            return np.tril(entries, -1) if lower else np.triu(entries, 1)
    return entries


def _checked(cell: str) -> float:
    if not 0 <= (value := value_of(cell)) < np.inf:
        raise InputError(
            f"the entry {cell[:40]!r} could mean an edge or none; replace it, or choose the edges "
            'with a condition such as --edge-if "value>0"'
        )
    return value
