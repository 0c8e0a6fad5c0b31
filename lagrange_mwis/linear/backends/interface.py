"""What goes into and comes out of a solver. All values are those of a maximisation."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from lagrange_mwis.errors import InputError
from lagrange_mwis.kernels import clock
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.program import Rows

# Both solvers take a variable within this distance of 0 or 1 for an integer, so they can misjudge
# a set by this share of the total weight.
INTEGRALITY = 1e-6
SMALL_MODEL = 30_000  # nonzeros and variables; below this, solvers stop soon enough when asked to

Options = Mapping[str, Any] | None  # a solver's own, by its names for them


class NumericalError(RuntimeError):
    """The simplex method has failed, as it may on badly scaled rows."""


def unbounded_model() -> InputError:
    """Build the error for an objective that can grow for ever."""
    return InputError("The model is unbounded, if it is feasible. Give its variables bounds.")


class Request(NamedTuple):
    """The terms of an integer solve. Its functions never raise."""

    start: AnyArray | None  # a feasible point
    cutoff: float  # only higher values matter
    deadline: float  # by `clock.now`
    seed: int
    found: Callable[[AnyArray], None]  # gets each improving point
    should_stop: Callable[[float, int], bool]  # gets the bound and the number of nodes, often
    pivots: Callable[[int], None] | None = None  # SCIP tells it their number so far, as often
    options: Options = None

    @property
    def seconds_left(self) -> float:
        """The time up to the deadline, which may be infinite."""
        return max(self.deadline - clock.now(), 0)


class Ending(NamedTuple):
    """How an integer solve ended."""

    complete: bool  # no point above the best found and the cutoff is left
    point: AnyArray | None
    bound: float
    nodes: int
    is_limited: bool = False  # whether a limit among the caller's options has ended it


class ModelFile(NamedTuple):
    """Any model that a file may hold, with the file's own objective."""

    variables: list[str]
    constraints: list[str]
    rows: Rows
    costs: AnyArray
    lower: AnyArray  # by variable
    upper: AnyArray
    is_integer: BoolArray
    maximises: bool
    has_other_terms: bool  # in the objective


class Vertex(NamedTuple):
    """Where the simplex method ended. Unless it is optimal, only the duals are of use."""

    status: str  # "optimal", "infeasible" or "unfinished"
    point: AnyArray
    duals: AnyArray  # the objective's gain for each unit by which a row's side is raised
