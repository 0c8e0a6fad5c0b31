"""Pictures of solutions, runs and studies. Each function takes Matplotlib axes and returns them.

Without `ax`, it draws on a new figure.

Start at the file for what is drawn: `graphs.py` for solutions and partitions, `runs.py` for the
course of a run, or `studies.py` for tolerances and comparisons. `canvas.py` has what they share.
"""

from lagrange_mwis.plot.graphs import partition, solution
from lagrange_mwis.plot.runs import (
    column_generation,
    dual_function,
    dual_progress,
    multiplier,
    progress,
)
from lagrange_mwis.plot.studies import performance_profile, tolerances

__all__ = [
    "column_generation",
    "dual_function",
    "dual_progress",
    "multiplier",
    "partition",
    "performance_profile",
    "progress",
    "solution",
    "tolerances",
]


def __dir__() -> list[str]:
    return __all__
