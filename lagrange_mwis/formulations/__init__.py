"""Integer programs for the maximum weight independent set. Each builder returns a `Model`.

Their `graph`, `weights` and `problem` are as for `solve`. For `problem="clique"` the model is
that of the complement.
"""

from lagrange_mwis.formulations.by_parts import dantzig_wolfe
from lagrange_mwis.formulations.by_representatives import representatives
from lagrange_mwis.formulations.stab import blank, clique, edge

__all__ = ["blank", "clique", "dantzig_wolfe", "edge", "representatives"]


def __dir__() -> list[str]:
    return __all__
