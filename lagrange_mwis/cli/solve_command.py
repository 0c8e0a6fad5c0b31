"""`lagrange-mwis solve`."""

import json
import os
import sys
import warnings
from collections import Counter
from collections.abc import Hashable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from lagrange_mwis import Graph, InputError, Result, Status, solve
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.driver.interrupts import uninterrupted
from lagrange_mwis.errors import missing_extra
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import reading_of
from lagrange_mwis.io.solutions import read_solution
from lagrange_mwis.runs.method import as_method
from lagrange_mwis.runs.registry import METHODS
from lagrange_mwis.runs.result import summary_rows
from lagrange_mwis.storage import is_stream, name_of, save
from lagrange_mwis.tabulation import printable

_VERTICES_SHOWN = 200


@with_read_options()
def solve_file(
    file: options.File,
    how: ReadOptions,
    problem: options.Problem = "independent-set",
    method: Annotated[str, Option(help=f"The algorithm: {', '.join(METHODS)}.")] = "auto",
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="Set an option of the method, such as solver=scip. May be repeated.",
        ),
    ] = None,
    time_limit: options.TimeLimit = None,
    gap: Annotated[
        float,
        Option(
            help="Stop once the bound is within this share of the solution's weight: 0.01 is "
            "one per cent."
        ),
    ] = 0.0,
    jobs: Annotated[
        int | None,
        Option(
            help="The number of workers, or -1 for all. By default it is 1, or all of a cluster's."
        ),
    ] = None,
    scheduler: Annotated[
        str | None,
        Option(
            metavar="ADDRESS", help="Work on the Dask cluster whose scheduler has this address."
        ),
    ] = None,
    seed: Annotated[
        int,
        Option(
            help="The seed of all random choices. With one job and no time limit, the same "
            "seed gives the same answer."
        ),
    ] = 0,
    as_json: options.Json = False,
    output: Annotated[
        Path | None,
        Option(help="Also write the result to this file as JSON, whenever it improves."),
    ] = None,
    initial: Annotated[
        Path | None,
        Option(
            help="Start from the solution in this file: an earlier --output, or a list of vertices."
        ),
    ] = None,
    state: Annotated[
        Path | None, Option(help="Save the run in this file, and resume from it if it exists.")
    ] = None,
    state_every: Annotated[
        float, Option(metavar="SECONDS", help="The time between two savings of the --state.")
    ] = 60,
    certificate: Annotated[
        Path | None, Option(help="Write a proof to this file, in VIPR; gzipped if it ends in .gz.")
    ] = None,
) -> None:
    """Find the optimum of the graph in a file."""
    solver = as_method(method, **dict(map(options.setting, settings or ())))
    if output and _is_standard_output(output):
        output, as_json = None, True
    if output:
        options.require_output(output, file, how.weight_file)
    if state and output and state.resolve() == output.resolve():
        raise InputError(f"{state}: --state and --output need a file each.")
    if certificate:
        _require_own_file(certificate, output, initial)
        options.require_output(certificate, file, how.weight_file)
    reading, is_cover = reading_of(file, how), problem == "vertex-cover"
    graph = reading.whole if is_cover else reading.graph()
    if graph.source and graph.source.problem not in (None, problem):
        raise InputError(f"{name_of(file)}: this is a model for --problem {graph.source.problem}.")
    start = _start(initial, graph, problem) if initial else None
    with _cluster(scheduler):
        result = solve(
            graph,
            problem=problem,
            method=solver,
            time_limit=time_limit,
            gap=gap,
            n_jobs=jobs if jobs is not None else -1 if scheduler else 1,
            seed=seed,
            initial=start,
            include=reading.forbidden_labels if is_cover else (),
            checkpoint=partial(_refresh, output) if output and not is_stream(output) else None,
            progress=sys.stderr.isatty(),
            state=state,
            state_every=state_every,
            certificate=certificate,
        )
        with uninterrupted():
            document = json.dumps(result.to_dict())
            try:
                if output:
                    save(output, [document])
            finally:
                print(document if as_json else _summary(file, graph, result), flush=True)
    if result.status is Status.INTERRUPTED:
        raise typer.Exit(options.INTERRUPTED)


def _is_standard_output(path: Path) -> bool:
    try:
        return path == Path("-") or os.path.samestat(path.stat(), os.fstat(sys.stdout.fileno()))
    except OSError:
        return False


def _require_own_file(certificate: Path, *others: Path | None) -> None:
    is_shared = any(other and other.resolve() == certificate.resolve() for other in others)
    if is_shared or _is_standard_output(certificate):
        raise InputError(f"{certificate}: --certificate needs a file of its own.")


def _start(path: Path, graph: Graph, problem: str) -> list[Hashable]:
    stored = read_solution(path, graph)
    if stored.problem not in (None, problem):
        raise InputError(f"{path}: this is a solution for --problem {stored.problem}.")
    return stored.vertices


def _refresh(output: Path, result: Result) -> None:
    try:
        save(output, [json.dumps(result.to_dict())])
    except InputError as error:  # A full disk is no reason to end the search.
        warnings.warn(str(error), stacklevel=1)


def _cluster(address: str | None) -> AbstractContextManager[None]:
    if address is None:
        return nullcontext()
    try:
        from lagrange_mwis.parallel.cluster import scheduler_at
    except ImportError:
        raise InputError(str(missing_extra("--scheduler", "Dask", "cluster"))) from None
    return scheduler_at(address)


def _summary(file: Path, graph: Graph, result: Result) -> str:
    vertices = result.to_dict()["vertices"]
    listed = options.spelled(vertices[:_VERTICES_SHOWN])
    if len(vertices) > _VERTICES_SHOWN:
        listed += " ... (--json and --output list them all)"
    is_clq = result.problem == "independent-set" and ".clq" in file.name.lower()
    rows = {
        "Graph": f"{printable(name_of(file))}: {graph.n:,} vertices, {graph.m:,} edges",
        **{name: options.wrapped(text) for name, text in summary_rows(result).items()},
        "Presolve": options.wrapped(_presolve_summary(result.stats.get("presolve", {}))),
        "Parts": options.wrapped(_parts_summary(result.stats.get("parts"))),
        "All runs": _state_summary(result.stats.get("state")),
        "Proof": options.wrapped(_proof_summary(result.stats.get("certificate"))),
        "Size": f"{len(vertices):,}",
        "Vertices": options.wrapped(listed),
        "Note": "A .clq file is often meant for --problem clique." * is_clq,
    }
    return options.summary(rows)


def _state_summary(totals: dict[str, Any] | None) -> str:
    if not totals or totals["runs"] == 1:
        return ""
    return f"{totals['runs']:,} runs, {totals['nodes']:,} nodes, {totals['seconds']:.2f} s"


def _proof_summary(facts: dict[str, Any] | None) -> str:
    return f"{facts['steps']:,} steps, by {', '.join(facts['reasoning'])}" if facts else ""


def _presolve_summary(removed: dict[str, int]) -> str:
    rules = ", ".join(f"{rule} {count:,}" for rule, count in Counter(removed).most_common())
    return rules and f"removed {sum(removed.values()):,} vertices: {rules}"


def _parts_summary(parts: list[dict[str, Any]] | int | None) -> str:
    """Group the parts of `auto` by the method that closed them. Other methods just count theirs."""
    if not isinstance(parts, list):
        return str(parts or "")
    sizes: dict[str, list[int]] = {}
    for part in parts:
        outcome = f"closed by {part['method']}" if part["method"] else "left open"
        sizes.setdefault(outcome, []).append(part["vertices"])
    return ", ".join(f"{len(ns):,} {how} ({sum(ns):,} vertices)" for how, ns in sizes.items())
