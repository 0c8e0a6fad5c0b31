"""`lagrange-mwis verify`."""

import json
from collections.abc import Hashable
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from lagrange_mwis.certificates.checker import InvalidCertificateError, check
from lagrange_mwis.certificates.instances import instance_of
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.errors import InputError
from lagrange_mwis.graphs.graph import Graph, vertices_labelled
from lagrange_mwis.graphs.problems import GOALS, PROBLEMS, Problem
from lagrange_mwis.io.labels import labels_by_text
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import Reading, reading_of
from lagrange_mwis.io.solutions import Stored, read_solution
from lagrange_mwis.kernels.arrays import BoolArray
from lagrange_mwis.tabulation import format_weight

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
    certificate: Annotated[
        Path | None, Option(help="Also check this proof, which solve --certificate wrote.")
    ] = None,
    include: Annotated[
        list[str] | None, Option(metavar="VERTEX", help="A vertex that the solution must hold.")
    ] = None,
    exclude: Annotated[
        list[str] | None, Option(metavar="VERTEX", help="A vertex that it must not hold.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Check that a solution is one, and weighs what it says. A certificate proves it optimal."""
    reading = reading_of(file, how)
    graph = reading.whole
    stored = read_solution(solution, graph)
    kind = problem or stored.problem or "independent-set"
    flags = vertices_labelled(graph, stored.vertices, "The solution")
    weight = graph.exact_weights.number(exact := graph.exact_weights[flags].total())
    fixed = _labels(graph, "--include", include), _labels(graph, "--exclude", exclude)
    flaw = (
        Problem(graph.with_weights(None), kind).flaw(flags)
        or _loop_flaw(reading, kind, flags)
        or _fixing_flaw(stored, *fixed)
        or _false_claim(stored, kind, weight)
    )
    proved: dict[str, Any] = {}
    if certificate and not flaw:
        try:
            bound = _certified_bound(certificate, reading, kind, *fixed)
            proved = {"bound": graph.exact_weights.number(bound), "optimal": bound == exact}
            flaw = _unproved_claim(stored, kind, proved["bound"], proved["optimal"])
        except InvalidCertificateError as error:
            flaw = f"the certificate is refused, because {error}"
    if as_json:
        facts = {"valid": not flaw, "flaw": flaw, "problem": kind, "weight": weight}
        print(json.dumps(facts | {"size": len(stored.vertices)} | proved))
    elif flaw:
        print(f"Invalid: {flaw}.")
    else:
        goal = GOALS[kind].split(maxsplit=2)[2]
        print(f"Valid {goal} of size {len(stored.vertices):,} and weight {format_weight(weight)}.")
        if proved:
            only = f"only the bound {format_weight(proved['bound'])}"
            print(f"The certificate proves {'it optimal' if proved['optimal'] else only}.")
    if flaw:
        raise typer.Exit(_INVALID)


def _labels(graph: Graph, option: str, names: list[str] | None) -> list[Hashable]:
    known = labels_by_text(graph) if names else {}
    if strangers := [name for name in names or () if name not in known]:
        raise InputError(f"{option}: {strangers[0]!r} is not a vertex of the graph.")
    return [known[name] for name in names or ()]


def _certified_bound(
    path: Path, reading: Reading, kind: str, include: list[Hashable], exclude: list[Hashable]
) -> Fraction:
    """Check a certificate against the problem that `solve` would pose for this file."""
    if kind == "vertex-cover":
        instance = instance_of(reading.whole, kind, include + reading.forbidden_labels, exclude)
    else:
        allowed = set(exclude).difference(reading.forbidden_labels)
        instance = instance_of(reading.graph(), kind, include, allowed)
    try:
        lower, upper = check(path, instance)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    return Fraction(lower if kind == "vertex-cover" else upper)


def _unproved_claim(stored: Stored, kind: str, bound: int | float, is_optimal: bool) -> str | None:
    if is_optimal or stored.problem not in (None, kind):
        return None
    proved = f"the certificate proves only the bound {format_weight(bound)}"
    if stored.status == "optimal":
        return f"the solution claims to be optimal, and {proved}"
    if stored.bound is None or not _differs(stored.bound, bound):
        return None
    if (stored.bound > bound) == (kind == "vertex-cover"):
        return f"the solution claims the bound {format_weight(stored.bound)}, and {proved}"
    return None


def _fixing_flaw(stored: Stored, include: list[Hashable], exclude: list[Hashable]) -> str | None:
    held = set(stored.vertices)
    flaws = [f"it lacks the included vertex {v!r}" for v in include if v not in held]
    flaws += [f"it holds the excluded vertex {v!r}" for v in exclude if v in held]
    return flaws[0] if flaws else None


def _loop_flaw(reading: Reading, kind: str, flags: BoolArray) -> str | None:
    is_cover = kind == "vertex-cover"
    for v, label in zip(reading.forbidden, reading.forbidden_labels, strict=True):
        if flags[v] != is_cover:
            return f"{label!r} has a self-loop" + ", which is left uncovered" * is_cover
    return None


def _differs(claim: int | float, actual: int | float) -> bool:
    """Compare, but allow that another program may have summed floats."""
    slack = Fraction(abs(actual)) / 10**12 if isinstance(claim, float) else 0
    return abs(Fraction(claim) - Fraction(actual)) > slack


def _false_claim(stored: Stored, kind: str, weight: int | float) -> str | None:
    actual = f"the vertices weigh {format_weight(weight)}"
    if stored.weight is not None and _differs(stored.weight, weight):
        return f"{actual}, not {format_weight(stored.weight)} (check --weights)"
    if (
        stored.bound is None
        or not _differs(stored.bound, weight)
        or stored.problem not in (None, kind)
    ):
        return None
    if stored.status == "optimal" or (stored.bound > weight) == (kind == "vertex-cover"):
        return f"{actual}, which contradicts the status or the bound {format_weight(stored.bound)}"
    return None
