import signal
import time
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from lagrange_mwis.cli.main import main
from lagrange_mwis.kernels import clock

# A shell starts a background job with Ctrl-C ignored, and the tests that press it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


class FakeTime:
    """Time that passes only by `advance`, and by `tick` seconds at each reading."""

    def __init__(self):
        self.seconds, self.tick = time.perf_counter(), 0

    def advance(self, seconds):
        self.seconds += seconds

    def perf_counter(self):
        self.advance(self.tick)
        return self.seconds


@pytest.fixture
def fake_time(monkeypatch):
    """Let the test decide when the time limits of this process run out."""
    monkeypatch.setattr(clock, "time", fake := FakeTime())
    return fake


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    def run(line):
        monkeypatch.setattr("sys.argv", ["lagrange-mwis", *line.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    Path("path.clq").write_text("p edge 3 2\nn 1 2\nn 2 3\nn 3 2\ne 1 2\ne 2 3\n")
    return run
