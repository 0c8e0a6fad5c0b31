"""Time `minimise` with one job and with two, on duals whose evaluations take about 50 ms or more.

Run it on an idle machine with two cores. Both runs of a dual must give about the same bound.
"""

import argparse
import math
import time
from collections.abc import Iterator

import numpy as np

import lagrange_mwis as lm

SECONDS = 2.5  # for each dual with one job; the number of iterations follows from it


def duals(scale: float) -> Iterator[lm.LagrangianDual]:
    """Yield partitions of random graphs, and a model whose blocks go to HiGHS."""
    for n, parts in ((640, 4), (1200, 8), (2200, 16)):
        graph = lm.generators.gnp(int(scale * n), 0.12, max_weight=100)
        yield lm.LagrangianDual(graph, parts=parts)
    graph, random = (
        lm.generators.gnp(int(scale * 240), 0.02, max_weight=100),
        np.random.default_rng(0),
    )
    model = lm.formulations.edge(graph)
    for block in np.array_split(np.arange(graph.n), 8):
        for sizes in random.integers(1, 60, (2, len(block))):
            model.add_rows([dict(zip(block, sizes, strict=True))], upper=sizes.sum() // 3)
    yield model.dualise("edge")


def main() -> None:
    """Print the speed-up on each dual."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only check that it runs")
    is_quick = parser.parse_args().quick
    for dual in duals(0.1 if is_quick else 1):
        dual.minimise(max_iterations=2, n_jobs=2)  # It loads the kernels.
        budget = 0 if is_quick else SECONDS
        count = len(dual.minimise(callback=lambda event: event.seconds > budget).trace)  # noqa: B023
        seconds, bounds = [], []
        for jobs in (1, 2):
            started = time.perf_counter()
            bounds.append(dual.minimise(max_iterations=count, n_jobs=jobs).bound)
            seconds.append(time.perf_counter() - started)
        assert math.isclose(*bounds, rel_tol=1e-2), bounds
        one, two = seconds
        print(f"{dual}: {one / count:.3f} s for an evaluation; two jobs give {one / two:.2f}")


if __name__ == "__main__":
    main()
