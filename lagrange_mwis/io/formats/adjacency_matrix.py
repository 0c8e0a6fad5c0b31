"""An adjacency matrix as text, with numbers, truth values or marks for entries."""

from collections.abc import Hashable, Sequence

import numpy as np

from lagrange_mwis.errors import InputError, unknown
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.labels import as_labels, count_in, is_decimal, warn_if_guessed
from lagrange_mwis.io.matrices.cells import (
    Square,
    are_totals,
    is_binary,
    is_entry,
    value_of,
    without_undefined_diagonal,
)
from lagrange_mwis.io.matrices.entries import (
    are_for_entries,
    entry_passes,
    graph_of_matrix,
    without_padding,
)
from lagrange_mwis.io.matrices.squares import squares_of, weight_name
from lagrange_mwis.io.numbered import check_edge_count
from lagrange_mwis.io.tables.columns import TOTAL
from lagrange_mwis.io.tables.rows import Cells, Row
from lagrange_mwis.io.tables.sketch import Sketch
from lagrange_mwis.io.text import Text
from lagrange_mwis.io.verdicts import Fit, Verdict
from lagrange_mwis.io.weight_text import is_weight
from lagrange_mwis.kernels.arrays import AnyArray

SUFFIXES = ()

_MANY_COLUMNS = 5


def verdict(text: Text, sketch: Sketch) -> Verdict:
    """Say whether the file ends in a square that is unlike a short list of edges."""
    if sketch.table.tested:  # The conditions name columns of a table of pairs.
        return Verdict()
    try:
        if any(_is_evident(text, square) for square in squares_of(text)):
            return Verdict(Fit.CHECKED)
    except InputError:  # It is a matrix with a flaw, which reading it will name.
        return Verdict(Fit.CHECKED)
    if are_for_entries(text) and not any("value" in line.lower() for _, line in text.sample("")):
        return Verdict.doubting(
            "the condition is for a matrix, but the numbers form no square or triangle"
        )
    table = sketch.table
    wide = [row for row in sketch.cells if len(row) > max(2, *table.columns)]
    ends = [[row[column] for column in table.columns] for row in wide]
    has_flags = ends and (len(ends) > 2 or ends[0][0].isalpha()) and _are_flags(ends)
    is_likely = has_flags or (sketch.unexplained and _resembles_matrix(sketch.unexplained))
    reason = "this looks like a matrix, or part of one that is neither a square nor a triangle"
    return Verdict.doubting(reason if is_likely else None)


def _are_flags(cells: Cells) -> bool:
    """Say whether all are 0, 1 or truth values. Single letters are more often labels."""
    return is_binary(cells) and not any(len(c) == 1 and c.isalpha() for row in cells for c in row)


def _resembles_matrix(cells: Cells) -> bool:
    """Find a matrix that is not square, or whose entries are no sign of a graph."""
    width, square = len(cells[0]), cells[-len(cells[0]) :]
    if (
        len(cells) > 2
        and width > 3
        and _are_flags([row[1:] for row in cells[: max(len(cells) - 1, 3)]])
    ):
        return True
    if not all(is_weight(cell) for row in cells for cell in row[1:]):
        return False
    has_diagonal = all(row[v : v + 1] in ([], ["0"]) for v, row in enumerate(cells))
    is_wide = width >= _MANY_COLUMNS and (len(cells) <= width + 2 or has_diagonal)
    is_symmetric = square == list(map(list, zip(*square, strict=False)))
    is_sparse = width > 3 or any("0" in row[1:] for row in square)
    has_decimals = len(cells) <= width + 2 and any(is_decimal(row[1]) for row in cells)
    return has_decimals or is_wide or (is_symmetric and is_sparse)


def parse(text: Text) -> Graph:
    """Read the graph. Without labels, its vertices are 1..n."""
    squares = list(squares_of(text))
    if not squares:
        raise text.error(
            None, "expected a square of entries, with the same labels on its rows and its columns"
        )
    square = next((square for square in squares if _is_evident(text, square)), squares[0])
    n, counts, rows = len(square.rows), *_counts_and_rest(square)
    if counts and count_in(counts.fields[0]) != n:
        raise text.error(counts.line, f"{counts.fields[0]} vertices are declared but {n} listed")
    names, weights = _names_and_weights(text, square, rows, is_counted=counts is not None)
    first = 1 if text.options.first_label is None else text.options.first_label
    labels: Sequence[Hashable] = as_labels(names) if names else range(first, first + n)
    warn_if_guessed(text, names or ())
    graph = graph_of_matrix(text, _entries(text, without_undefined_diagonal(square.rows)), labels)
    if counts and not text.options.thresholds and (m := count_in(counts.fields[-1])) is not None:
        check_edge_count(text, counts.line, m, graph.m, also_valid=(n, 2 * graph.m))
    return graph.with_weights(text.weights(weights)) if weights else graph


def _mapped(rows: list[Row], values: dict[str, float]) -> AnyArray:
    return np.array([list(map(values.__getitem__, cells)) for _, cells in rows], np.float64)


def _is_evident(text: Text, square: Square) -> bool:
    if square.is_doubly_labelled or (are_for_entries(text) and not square.above):
        return True
    n, (counts, others) = len(square.rows), _counts_and_rest(square)
    rows = without_undefined_diagonal(square.rows)
    values = {cell: value_of(cell) for cell in {c for _, cells in rows for c in cells}}
    matrix, are_bits = _mapped(rows, values), set(values.values()) <= {0, 1}
    diagonal, is_symmetric = set(matrix.diagonal()), np.array_equal(matrix, matrix.T, True)
    if square.is_triangle:  # Short lists of neighbours may have this shape too.
        return are_for_entries(text) or (are_bits and diagonal == {0})
    if n == 2:
        is_counted = counts is not None and list(map(count_in, counts.fields)) == [2]
        return is_symmetric and are_bits and (is_counted or not any(map(is_weight, values)))
    is_triangular = not np.tril(matrix).any() or not np.triu(matrix).any()
    if (
        is_symmetric and (len(diagonal) == 1 or are_bits or are_for_entries(text))
    ) or is_triangular:
        return True
    # One more row of the same kind may be no row of weights, but a sign of another table.
    is_longer = any(len(fields) == n and set(fields) <= values.keys() for _, fields in others)
    return not is_longer and (are_bits or diagonal == {0})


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
    beside = _weights_beside(text, square)
    for line, fields in above:
        if all(map(is_weight, fields)) or (len(fields) == n < 2 * sum(map(is_weight, fields))):
            numbers += [(line, field) for field in fields]
        elif len(set(fields)) == len(fields) == n and all(fields) and not square.labels:
            names = fields
        elif len(fields) > n // 2 and square.labels and not square.is_doubly_labelled:
            odd = sorted(set(fields[-n:]) ^ set(square.labels))[:6]
            raise text.error(
                line, f"the columns have other names than the rows of the matrix: {odd}"
            )
        elif any(map(is_weight, fields)) and len(fields) >= n:
            raise text.unexpected(line, f"{n} weights or {n} different labels")
        else:
            text.warn(f"Line {line} was taken for a title.")
    if not numbers:
        return names, beside
    line, counted = numbers[0][0], [count_in(cell) for _, cell in numbers]
    if len(numbers) != n or beside:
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


def _weights_beside(text: Text, square: Square) -> list[tuple[int, str]]:
    """Find the weights among the further columns and rows, and account for the others."""
    weights: list[tuple[int, str]] = []
    named = [
        place for place, (name, _) in square.spare.items() if weight_name(text).fullmatch(name)
    ]
    names = [name for name, _ in square.spare.values()]
    if (wanted := text.options.weight_attribute) and not named:
        raise InputError(f"No file is named {wanted!r}. {unknown('column', wanted, names)}")
    is_full = all(all(cells) for _, cells in square.rows)  # If not, empty cells may be entries.
    for place, (name, cells) in square.spare.items():
        values = [cell for _, cell in cells]
        is_remark = not all(map(is_entry, values)) or (is_full and not any(values))
        has_twin = sum(other.lower() == name.lower() for other in names) > 1
        is_total = has_twin and are_totals(values, square.rows)
        if place in named[:1]:
            text.record(weights=place)
            weights = cells
        elif is_remark or is_total or TOTAL.fullmatch(name):
            text.warn(f"Ignored {place}, which holds totals or remarks.")
        elif is_binary([values]) or not is_binary(row.fields for row in square.rows):
            raise text.error(
                None,
                f"the matrix is not square: {place} could be a vertex's, but has no counterpart",
            )
        elif named or text.options.weights != "file":
            text.warn(f"Ignored {place}.")
        else:
            raise text.error(
                None,
                f"{place} could hold weights; choose --weights {name or 'NAME'} or --weights unit",
            )
    return weights


def _entries(text: Text, rows: list[Row]) -> AnyArray:
    """Read the entries, or whether each passes the conditions."""
    is_tested, values = bool(text.options.thresholds), dict[str, float]()
    for line, cells in rows:
        with text.locating_errors(line):
            for cell in sorted(set(cells).difference(values)):
                values[cell] = entry_passes(text, cell) if is_tested else _checked(cell)
    entries = _mapped(rows, values)
    if not is_tested:
        return entries
    if all(values[cells[v]] for v, (_, cells) in enumerate(rows) if cells[v]):
        # Everything is close to itself, and that is no self-loop.
        np.fill_diagonal(entries, 0)
    is_set = _mapped(rows, {cell: value_of(cell) != 0 for cell in values})
    has_zeros = any(
        cell and not value_of(cell)
        for _, cells in (rows[0], rows[-1])
        for cell in cells[1:-1] or cells
    )
    return without_padding(text, entries, is_set) if has_zeros else entries


def _checked(cell: str) -> float:
    if not 0 <= (value := value_of(cell)) < np.inf:
        raise InputError(
            f"the entry {cell[:40]!r} could mean an edge or none; replace it, or choose the edges "
            'with a condition such as --edge-if "value>0"'
        )
    return value
