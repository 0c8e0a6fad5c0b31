"""The least loss among each chosen interval's neighbours, without listing the neighbours."""

import numpy as np

from lagrange_mwis.kernels.arrays import BoolArray, Int64Array
from lagrange_mwis.kernels.jit import kernel


def least_overlapping(events: Int64Array, chosen: BoolArray, losses: Int64Array) -> Int64Array:
    """Return, by interval, the least loss of any other that conflicts with it, if it is chosen."""
    is_chosen, is_end = chosen[events >> 1], events & 1 == 1
    spans = np.empty(len(events), np.int64)  # by event: each conflicts with a run of chosen ones
    spans[events] = np.where(is_end, np.cumsum(is_chosen & ~is_end), np.cumsum(is_chosen & is_end))
    rising, others = events[is_chosen & is_end] >> 1, np.flatnonzero(~chosen)
    others = others[np.argsort(losses[others])]
    least = np.full(len(rising), np.iinfo(np.int64).max)
    _fill_spans(spans.reshape(-1, 2)[others], losses[others], least, np.arange(len(rising) + 1))
    by_interval = np.zeros(len(chosen), np.int64)
    by_interval[rising] = least
    return by_interval


@kernel
def _fill_spans(
    spans: Int64Array, values: Int64Array, least: Int64Array, unset: Int64Array
) -> None:
    """Give each place the first value whose span holds it. `unset` leads on to one without."""
    for i in range(len(values)):
        place = spans[i, 0]
        while place < spans[i, 1]:
            if unset[place] == place:
                least[place], unset[place] = values[i], place + 1
            unset[place] = unset[unset[place]]
            place = unset[place]
