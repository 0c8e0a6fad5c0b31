"""`lagrange-mwis info` and `lagrange-mwis convert`."""

import json
import math
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from typer import Argument, Option

import lagrange_mwis as lm
from lagrange_mwis.cli import options
from lagrange_mwis.cli.reading_options import with_read_options
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.io.detection import FORMATS
from lagrange_mwis.io.options import ReadOptions
from lagrange_mwis.storage import name_of
from lagrange_mwis.tabulation import format_weight, printable


@with_read_options()
def describe(
    file: options.File,
    how: ReadOptions,
    as_json: options.Json = False,
) -> None:
    """Show a graph's size, density, components, weights and class."""
    graph = options.graph_of(file, how)
    source = graph.source
    assert source
    facts: dict[str, Any] = {"format": source.format, "source": source.to_dict()} | _facts(graph)
    if as_json:
        print(json.dumps(facts))
        return
    low, high, total = (format_weight(facts[f"{kind}_weight"]) for kind in ("min", "max", "total"))
    rows = {
        "Graph": f"{printable(name_of(file))} ({source.format})",
        "Vertices": f"{graph.n:,}",
        "Edges": f"{graph.m:,}",
        "Density": f"{facts['density']:.4g}",
        "Degrees": "{min_degree:,} to {max_degree:,}, mean {mean_degree:.4g}".format_map(facts),
        "Components": "{components:,}; the largest has {largest_component:,} vertices, and "
        "{isolated:,} are single vertices".format_map(facts),
        "Weights": (f"all {low}" if low == high else f"{low} to {high}") + f", total {total}",
        "Class": ", ".join(facts["classes"]) or "general: neither bipartite nor chordal",
        "Read as": options.wrapped(str(source)),
    }
    print(options.summary(rows))


@with_read_options()
def convert(
    file: options.File,
    how: ReadOptions,
    output: Annotated[Path, Argument(help="The file to write, or - for standard output.")],
    to: Annotated[
        str | None,
        Option(
            help="The format to write, which by default follows the output's suffix: "
            f"{', '.join(FORMATS)}."
        ),
    ] = None,
    complement: Annotated[
        bool,
        Option(
            "--complement",
            help="Write the complement, which joins exactly the pairs that the graph does not.",
        ),
    ] = False,
) -> None:
    """Write a graph in another format."""
    if output != Path("-"):
        options.require_output(output, file, how.weight_file)
    lm.write(options.graph_of(file, how, complement), output, to)


def _facts(graph: Graph) -> dict[str, Any]:
    from lagrange_mwis.structure.components import component_numbers  # It loads Numba.

    n, m, exact = graph.n, graph.m, graph.exact_weights
    degrees, numerators = (
        values if n else np.zeros(1, int) for values in (graph.degrees(), exact.numerators)
    )
    sizes = np.bincount(component_numbers(graph))
    classes = {
        "forest": m == n - len(sizes),
        "bipartite": lm.Bipartite.accepts(graph),
        "chordal": (is_chordal := lm.Chordal.accepts(graph)),
        "interval": is_chordal and lm.Interval.accepts(graph),
        "complete": m == math.comb(n, 2),
    }
    return {
        "n": n,
        "m": m,
        "density": m / max(math.comb(n, 2), 1),
        "min_degree": int(degrees.min()),
        "max_degree": int(degrees.max()),
        "mean_degree": float(degrees.mean()),
        "components": len(sizes),
        "largest_component": int(sizes.max(initial=0)),
        "isolated": int((sizes == 1).sum()),
        "min_weight": exact.number(Fraction(int(numerators.min()), exact.denominator)),
        "max_weight": exact.number(Fraction(int(numerators.max()), exact.denominator)),
        "total_weight": exact.number(exact.total()),
        "classes": [name for name, holds in classes.items() if holds],
    }
