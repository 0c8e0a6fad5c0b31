"""Kill a long run at random, and compare its nodes and seconds with those of one whole run."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def main() -> None:
    """Solve without a state, with one, and with kills."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=10)
    parser.add_argument("--every", default="0.5", help="the seconds between two savings")
    arguments, rest = parser.parse_known_args()
    line = [sys.executable, "-m", "lagrange_mwis", "solve", *rest, "--json"]

    def solved(*more: str) -> dict:
        return json.loads(subprocess.run([*line, *more], capture_output=True, check=True).stdout)

    solved("--time-limit", "2")  # It compiles the kernels.
    whole = solved()
    print(f"One run: {whole['weight']}, {whole['nodes']:,} nodes, {whole['seconds']:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        path, draw, size = Path(folder, "run.state"), random.Random(0), 0
        saving = "--state", str(path), "--state-every", arguments.every
        print(f"With a state: {solved(*saving)['seconds']:.2f} s")
        path.unlink()
        started = time.perf_counter()
        for _ in range(arguments.kills):
            process = subprocess.Popen([*line, *saving], stdout=subprocess.DEVNULL)
            time.sleep(1 + draw.uniform(0, 1.6 * whole["seconds"] / arguments.kills))
            process.kill()
            process.wait()
            size = max(size, path.stat().st_size if path.exists() else 0)
        last = solved(*saving)
    totals = last["stats"]["state"]
    print(
        f"With kills: {last['weight']} ({last['status']}), {totals['runs']} runs that saved, "
        f"{totals['nodes'] / whole['nodes']:.2f} times the nodes up to their last saving, "
        f"{time.perf_counter() - started:.2f} s in all, and at most {size:,} bytes"
    )


if __name__ == "__main__":
    main()
