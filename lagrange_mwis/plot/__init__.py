"""Pictures of solutions, runs and studies. Each function takes Matplotlib axes and returns them.

Without `ax`, it draws on a new figure.
"""

from lagrange_mwis.plot.graphs import partition, solution
from lagrange_mwis.plot.runs import column_generation, dual_function, multiplier, progress
from lagrange_mwis.plot.studies import performance_profile, tolerances

__all__ = [
    "column_generation",
    "dual_function",
    "multiplier",
    "partition",
    "performance_profile",
    "progress",
    "solution",
    "tolerances",
]
