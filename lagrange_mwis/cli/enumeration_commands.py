"""`lagrange-mwis count` and `lagrange-mwis enumerate`."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import Annotated, Any

from typer import Option

import lagrange_mwis as lm
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.driver.progress import live_line
from lagrange_mwis.errors import unknown
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.runs.result import plain_labels
from lagrange_mwis.tabulation import printable

_KINDS = ("all", "maximal", "maximum", "rows")


@with_read_options(weighted=False)
def count_sets(
    file: options.File,
    how: ReadOptions,
    by_size: Annotated[
        bool, Option("--polynomial", help="Count the sets of each size separately.")
    ] = False,
    complement: options.Complement = False,
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
) -> None:
    """Count the independent sets, the empty one included."""
    graph = options.graph_of(file, how)
    limits: dict[str, Any] = {"progress": sys.stderr.isatty(), **_terms(complement, time_limit)}
    sys.set_int_max_str_digits(0)
    if not by_size:
        total = lm.enumeration.count(graph, **limits)
        print(json.dumps({"count": total}) if as_json else total)
        return
    terms = lm.enumeration.polynomial(graph, **limits)
    lines = (f"{size} {term}" for size, term in enumerate(terms))
    print(json.dumps({"count": sum(terms), "polynomial": terms}) if as_json else "\n".join(lines))


@with_read_options()
def enumerate_sets(
    file: options.File,
    how: ReadOptions,
    kind: Annotated[
        str,
        Option(
            help="What to list: 'all' sets, the 'maximal' ones to which no vertex can be "
            "added, the 'maximum' weight ones, or 'rows' that each stand for many sets."
        ),
    ] = "all",
    size: Annotated[int | None, Option(help="List only the sets with this many vertices.")] = None,
    min_size: Annotated[
        int | None, Option(help="List only the sets with at least this many vertices.")
    ] = None,
    limit: Annotated[int | None, Option(min=0, help="Stop after this many lines.")] = None,
    complement: options.Complement = False,
    time_limit: options.TimeLimit = None,
    as_json: Annotated[bool, Option("--json", help="Print each set as a JSON array.")] = False,
) -> None:
    """List independent sets, one to a line, as they are found."""
    if kind not in _KINDS:
        raise unknown("kind", kind, _KINDS)
    if kind != "all" and (size, min_size) != (None, None):
        raise lm.InputError("--size and --min-size are for --kind all.")
    graph, terms = options.graph_of(file, how), _terms(complement, time_limit)
    with live_line(sys.stderr.isatty()) as show:
        show("looking for the first set")
        lines = islice(_lines(graph, kind, size, min_size, as_json, terms), limit)
        first = list(islice(lines, 1))
    # From here on a terminal shows the progress by the sets themselves.
    with _quiet_if_unread(), live_line(sys.stderr.isatty() and not sys.stdout.isatty()) as show:
        for number, line in enumerate(chain(first, lines)):
            print(line)
            if number < 1000 or number % 1000 == 0:
                sys.stdout.flush()
                show(f"{number + 1:,} listed")


def _terms(are_cliques: bool, time_limit: float | None) -> dict[str, Any]:
    return {"problem": "clique" if are_cliques else "independent-set", "time_limit": time_limit}


@contextmanager
def _quiet_if_unread() -> Iterator[None]:
    """End normally when the reader has closed the pipe."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:  # Python would try to flush again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _lines(
    graph: lm.Graph,
    kind: str,
    size: int | None,
    min_size: int | None,
    as_json: bool,
    terms: dict[str, Any],
) -> Iterator[str]:
    if kind == "rows":
        rows = map(str, lm.enumeration.rows(graph, **terms))
        return map(json.dumps, rows) if as_json else map(printable, rows)
    if kind == "all":
        found = lm.enumeration.sets(graph, size, min_size, **terms)
    else:
        found = getattr(lm.enumeration, f"{kind}_sets")(graph, **terms)
    return map(json.dumps if as_json else options.spelled, map(plain_labels, found))
