"""Time `lm.read` on large files, each in a new process, and take its peak memory.

python experiments/reading.py [--edges 10000000]
"""

import argparse
import subprocess
import sys
import tempfile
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


def main() -> None:
    """Read each format at a tenth of the size and at the full size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000)
    most = parser.parse_args().edges
    with tempfile.TemporaryDirectory() as folder:
        for edges in (most // 10, most // 2, most):
            graph, paths = files(Path(folder), edges)
            for kind, path in paths.items():
                line = [sys.executable, "-c", _READ, path]
                runs = [subprocess.check_output(line).split() for _ in range(2)]
                m, seconds, kilobytes = map(float, runs[-1])  # The first may have compiled.
                assert m == graph.m
                print(f"{kind:28}{graph.m:12,} edges{seconds:7.2f} s{kilobytes / 1e6:6.2f} GB")


if __name__ == "__main__":
    main()
