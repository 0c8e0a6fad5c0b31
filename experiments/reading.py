"""Time `lm.read` on large files, each in a new process, and take its peak memory.

Then time `Graph.from_points` and `Graph.from_boxes` at the mean degree 8.

python experiments/reading.py [--edges 10000000] [--points 1000000]
"""

import argparse
import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import lagrange_mwis as lm

# The peak that `getrusage` gives would start from the parent's.
_READ = """
import sys, time
started = time.perf_counter()
import lagrange_mwis as lm
graph = lm.read(sys.argv[1])
seconds = time.perf_counter() - started
print(graph.m, seconds, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def files(folder: Path, edges: int) -> tuple[lm.Graph, dict[str, Path]]:
    """Write a random weighted graph of mean degree 20. The plain lists are in random order."""
    n, random = edges // 10, np.random.default_rng(0)
    graph = lm.generators.gnp(n, 20 / (n - 1), max_weight=200)
    paths = {"DIMACS": "g.clq", "METIS": "g.graph", "edge list with weights": "g.edges"}
    for name in paths.values():
        lm.write(graph, folder / name)
    pairs = random.permutation(graph.edges())
    np.savetxt(folder / "plain.txt", pairs, "%d")
    np.savetxt(folder / "scattered.txt", random.choice(10**10, n, replace=False)[pairs], "%d")
    paths |= {"plain edge list": "plain.txt", "the same, labels up to 1e10": "scattered.txt"}
    return graph, {kind: folder / name for kind, name in paths.items()}


def time_shapes(n: int) -> None:
    """Build each graph of n random shapes three times, and print the median time."""
    points = np.random.default_rng(0).random((n, 2))
    radius, side = math.sqrt(8 / math.pi / n), math.sqrt(2 / n)
    radii = radius * np.random.default_rng(1).uniform(0.5, 1.25, n)
    boxes, kilometres = np.hstack((points, points + side)), 111.2 * radius
    builders = {
        "points": lambda: lm.Graph.from_points(points, radius),
        "points, a radius for each": lambda: lm.Graph.from_points(points, radii),
        "points on the globe": lambda: lm.Graph.from_points(points, kilometres, metric="haversine"),
        "boxes": lambda: lm.Graph.from_boxes(boxes),
    }
    for kind, build in builders.items():
        times = []
        for _ in range(3):
            started = time.perf_counter()
            graph = build()
            times.append(time.perf_counter() - started)
        print(f"{kind:28}{graph.m:12,} edges{np.median(times):7.2f} s")


def main() -> None:
    """Read each format at a tenth of the size and at the full size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--points", type=int, default=1_000_000)
    arguments = parser.parse_args()
    most = arguments.edges
    with tempfile.TemporaryDirectory() as folder:
        for edges in filter(None, (most // 10, most // 2, most)):
            graph, paths = files(Path(folder), edges)
            for kind, path in paths.items():
                line = [sys.executable, "-c", _READ, path]
                runs = [subprocess.check_output(line).split() for _ in range(2)]
                m, seconds, kilobytes = map(float, runs[-1])  # The first may have compiled.
                assert m == graph.m
                print(f"{kind:28}{graph.m:12,} edges{seconds:7.2f} s{kilobytes / 1e6:6.2f} GB")
    time_shapes(arguments.points)


if __name__ == "__main__":
    main()
