"""Work in stages: between two, a run can be saved, or handed back to a caller.

A run has stages only if it keeps a record. Any other run does all its work in one.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager

import numpy as np

from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.runs.records import Frontier, OpenNodes, Record, digest
from lagrange_mwis.runs.run import Run


def keep_record(run: Run, record: Record, stage_seconds: Callable[[], float]) -> None:
    """Tell a new run what the record knows, and have the record follow it from now on."""
    known, standing = record.latest, run.standing
    standing.raise_tolerance(known.tolerance)
    run.offer(known.best)
    run.conclude(known.bound)
    standing.record, standing.stage_seconds, record.live = record, stage_seconds, standing


def keep_record_of_part(run: Run, part: Run, *context: object) -> None:
    """If a run keeps a record, let the run of a smaller graph keep one too.

    The context is whatever, besides that graph, decides which of its sets are allowed.
    """
    if run.standing.record is not None:
        record = run.standing.record.parts.setdefault(
            digest(part.standing.graph, *context), Record()
        )
        keep_record(part, record, run.standing.stage_seconds)


def keeps_record(run: Run) -> bool:
    """Say whether the run may be taken up again."""
    return run.standing.record is not None


def stage_end(run: Run) -> float:
    """Return the time at which a stage that begins now should end."""
    return clock.now() + run.standing.stage_seconds()


def stage(run: Run) -> AbstractContextManager[None]:
    """Within the block, let the run count as stopped at the stage's end, once it has progressed."""
    until, nodes = stage_end(run), run.nodes
    return run.limits.pausing(lambda: run.nodes > nodes and clock.now() >= until)


class NodeStore:
    """Where one search keeps its open nodes, in the record of its run if there is one."""

    def __init__(self, run: Run, search: str, graph: Graph) -> None:
        self._run, self._name = run, f"{search} {digest(graph)}" if keeps_record(run) else ""

    def restored(self, order: Int64Array) -> OpenNodes | None:
        """Return the nodes that were left, unless sets were pruned that matter now."""
        run, record = self._run, self._run.standing.record
        frontier = record.frontiers.get(self._name) if record else None
        if frontier is None or frontier.floor > run.threshold:
            return None
        nodes = frontier.gathered().in_order(order)
        return nodes._replace(bounds=np.minimum(nodes.bounds, run.bound))

    def keep(self, gather: Callable[[], OpenNodes]) -> None:
        """Note all that is left of the search. `gather` may be called later, by another thread."""
        if record := self._run.standing.record:
            record.frontiers[self._name] = Frontier(self._run.threshold, gather)
