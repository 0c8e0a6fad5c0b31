"""The subproblems as graphs of their own, for any exact method to advance."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lagrange_mwis.graphs.graph import Graph, induced
from lagrange_mwis.kernels import bitsets, clock
from lagrange_mwis.kernels.arrays import Bitset, Int64Array
from lagrange_mwis.runs.method import Method
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.searches import Search
from lagrange_mwis.runs.subruns import subrun
from lagrange_mwis.search.tuned.tree import Node


class Piece(NamedTuple):
    """A representative's subproblem, or a part that was split off it."""

    bound: int
    owner: int  # the representative, numbered as in the bit matrix
    later: Bitset  # the vertices of G+(owner)
    search: Search | None = None  # until it is first advanced

    @classmethod
    def of(cls, root: Node) -> "Piece":
        """Make the whole subproblem that a root node stands for."""
        return cls(root.bound, root.owner, root.candidates)

    def as_root(self) -> Node:
        """Return the whole subproblem, with this piece's bound."""
        chosen = bitsets.pack(np.array([self.owner]), len(self.later))
        return Node(self.bound, chosen, self.later, self.owner)


@dataclass(frozen=True)
class Subsolving:
    """The job of advancing pieces with one method."""

    graph: Graph
    order: Int64Array
    subsolver: Method
    splits: bool  # whether there are other workers to give a piece to

    def work(self, tasks: list[Piece], level: int, run: Run, seconds: float) -> list[Piece]:
        """Advance pieces until the time is up, and split the one that is then in hand."""
        waiting, paused, until = list(tasks), [], clock.now() + seconds
        while waiting and not run.stopped:
            piece = self._advance(waiting.pop(), level, run, until)
            if piece.bound >= level and piece.bound > run.threshold:
                waiting += self._halves(piece)
            else:
                paused.append(piece)
            if clock.now() >= until:
                break
        return paused + waiting

    def _advance(self, piece: Piece, level: int, run: Run, until: float) -> Piece:
        u = self.order[piece.owner]
        run.offer([u])
        if piece.bound <= run.threshold:
            return piece
        vertices = np.sort(self.order[bitsets.unpack(piece.later)])
        subgraph, head = induced(self.graph, vertices), int(self.graph.weights[u])
        search = piece.search or self.subsolver.start(subgraph)
        branch = subrun(
            run, subgraph, lambda found: np.append(vertices[found], u), head, is_branch=True
        )
        search.advance(branch, level - head, until)
        return piece._replace(bound=min(piece.bound, head + search.bound), search=search)

    def _halves(self, piece: Piece) -> list[Piece]:
        other = piece.search.split() if self.splits and piece.search else None
        return [piece._replace(search=other), piece] if other else [piece]
