"""`lagrange-mwis bounds`."""

import json
from typing import Annotated, Any

from typer import Option

import lagrange_mwis as lm
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.io.reading import reading_of


@with_read_options()
def bounds_of_file(
    file: options.File,
    how: ReadOptions,
    problem: options.Problem = "independent-set",
    formulations: Annotated[
        list[str] | None,
        Option(
            "--formulation",
            "--formulations",
            metavar="NAME",
            help="Show only these formulations, such as edge,clique,theta.",
        ),
    ] = None,
    cuts: Annotated[
        str,
        Option(
            help="The cuts for the row 'clique with cuts', separated by commas: clique, "
            "odd-cycle, rank."
        ),
    ] = "clique,odd-cycle",
    partitions: Annotated[
        str,
        Option(
            help="The partitions for the Dantzig-Wolfe rows, separated by commas: metis, "
            "chordal, auto, or a number of parts."
        ),
    ] = "metis,chordal",
    time_limit: Annotated[
        float | None, Option(help="Stop each formulation after this many seconds.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Tabulate the root bound of each formulation."""
    names = _listed(",".join(formulations)) if formulations else None
    chosen: list[Any] = [int(word) if word.isdecimal() else word for word in _listed(partitions)]
    table = lm.bounds(
        reading_of(file, how).graph(),
        problem=problem,
        formulations=names,
        cuts=cuts,
        partitions=chosen,
        time_limit=time_limit,
    )
    print(json.dumps(list(table)) if as_json else table)


def _listed(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
