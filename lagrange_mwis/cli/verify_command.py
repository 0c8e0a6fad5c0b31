"""`lagrange-mwis verify`."""

import json
from fractions import Fraction
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.core.graph import vertices_labelled
from lagrange_mwis.core.problems import GOALS, PROBLEMS, Problem
from lagrange_mwis.core.tabulation import format_weight
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import Reading, reading_of
from lagrange_mwis.io.solutions import Stored, read_solution
from lagrange_mwis.kernels.arrays import BoolArray

_INVALID = 1  # the exit status of `verify`


@with_read_options()
def verify(
    file: options.File,
    how: ReadOptions,
    solution: Annotated[
        Path,
        Argument(help="The file with the solution: the --output of solve, or a list of vertices."),
    ],
    problem: Annotated[
        str | None,
        Option(
            help=f"What the vertices should be: {', '.join(PROBLEMS)}. By default it is what "
            "the solution's file says."
        ),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Check that a solution is one, and weighs what it says. This does not prove it optimal."""
    reading = reading_of(file, how)
    graph = reading.whole
    stored = read_solution(solution, graph)
    kind = problem or stored.problem or "independent-set"
    flags = vertices_labelled(graph, stored.vertices, "The solution")
    weight = graph.exact_weights.number(graph.exact_weights[flags].total())
    flaw = (
        Problem(graph.with_weights(None), kind).flaw(flags)
        or _loop_flaw(reading, kind, flags)
        or _false_claim(stored, kind, weight)
    )
    if as_json:
        facts = {"valid": not flaw, "flaw": flaw, "problem": kind, "weight": weight}
        print(json.dumps(facts | {"size": len(stored.vertices)}))
    elif flaw:
        print(f"Invalid: {flaw}.")
    else:
        goal = GOALS[kind].split(maxsplit=2)[2]
        print(f"Valid {goal} of size {len(stored.vertices):,} and weight {format_weight(weight)}.")
    if flaw:
        raise typer.Exit(_INVALID)


def _loop_flaw(reading: Reading, kind: str, flags: BoolArray) -> str | None:
    is_cover = kind == "vertex-cover"
    for v, label in zip(reading.forbidden, reading.forbidden_labels, strict=True):
        if flags[v] != is_cover:
            return f"{label!r} has a self-loop" + ", which is left uncovered" * is_cover
    return None


def _false_claim(stored: Stored, kind: str, weight: int | float) -> str | None:
    def differs(claim: int | float) -> bool:  # Another program may have summed floats.
        slack = Fraction(abs(weight)) / 10**12 if isinstance(claim, float) else 0
        return abs(Fraction(claim) - Fraction(weight)) > slack

    actual = f"the vertices weigh {format_weight(weight)}"
    if stored.weight is not None and differs(stored.weight):
        return f"{actual}, not {format_weight(stored.weight)} (check --weights)"
    if stored.bound is None or not differs(stored.bound) or stored.problem not in (None, kind):
        return None
    if stored.status == "optimal" or (stored.bound > weight) == (kind == "vertex-cover"):
        return f"{actual}, which contradicts the status or the bound {format_weight(stored.bound)}"
    return None
