"""A record of the conflicts that a node's bound rests on, for a search that writes its proof."""

from typing import NamedTuple

from lagrange_mwis.kernels.arrays import Int64Array
from lagrange_mwis.kernels.jit import inlined
from lagrange_mwis.search.tuned.cover import COLUMNS, Cover


class Ledger(NamedTuple):
    """Cliques as they were when they paid, since a cover goes on changing them.

    A conflict takes consecutive entries, in the order of its propagation.
    """

    size: Int64Array  # one counter, which goes on past the room that there is
    cliques: Int64Array  # a bitset for each entry
    vertices: Int64Array  # the vertex that the conflict paid for
    amounts: Int64Array  # what it paid, at its last entry; 0 at the others


@inlined
def enter(ledger: Ledger | None, cover: Cover, c: int, words: int, v: int, amount: int) -> None:
    """Record clique c. A search without a ledger is compiled without this."""
    if ledger is not None:
        entry = ledger.size[0]
        ledger.size[0] += 1
        if entry < len(ledger.amounts):
            ledger.vertices[entry], ledger.amounts[entry] = v, amount
            for k in range(words):
                ledger.cliques[entry, k] = cover.table[k * COLUMNS + c]
