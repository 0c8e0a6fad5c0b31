"""`LagrangianDual`, and what it returns."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

from lagrange_mwis.constraints.inequalities import Constraint
from lagrange_mwis.decomposition.dual.function import DualFunction
from lagrange_mwis.decomposition.dual.minimising import DualEvent, Minimisation
from lagrange_mwis.decomposition.dual.minimising import DualResult as DualResult
from lagrange_mwis.decomposition.dual.of_parts import split_by_options, split_into_parts
from lagrange_mwis.decomposition.dual.relax_and_cut import RelaxAndCut
from lagrange_mwis.decomposition.dual.split import Split
from lagrange_mwis.errors import checked_keywords
from lagrange_mwis.graphs.convert import OWN_WEIGHTS, as_graph
from lagrange_mwis.graphs.graph import WeightsLike
from lagrange_mwis.graphs.problems import packing_problem
from lagrange_mwis.kernels.arrays import AnyArray, BoolArray
from lagrange_mwis.linear.cuts.family import Cut
from lagrange_mwis.linear.model import require_vertices
from lagrange_mwis.linear.separation import Separators, as_separators, cuts_named
from lagrange_mwis.parallel.losses import WorkersLost
from lagrange_mwis.parallel.threads import job_count
from lagrange_mwis.relaxations.descent import checked_multipliers
from lagrange_mwis.relaxations.updates import Update
from lagrange_mwis.runs.limits import Limits
from lagrange_mwis.runs.locking import Shared
from lagrange_mwis.runs.method import Method, exact_method


class Evaluation(NamedTuple):
    """The dual function at some multipliers.

    Attributes
    ----------
    value
        The function's value, which is a bound on the optimum.
    subgradient
        For each dualised row, its right side less what the sets use of it.
    sets
        The best set of each part, in the caller's labels, with any own variables that are not 0.
    """

    value: float
    subgradient: AnyArray
    sets: list[frozenset[Any]]


class LagrangianDual(Shared):
    """The dual function of the rows that link the parts of a graph, and of side constraints.

    With multipliers λ ≥ 0 on those rows A x ≤ b, its value is λb plus the optimum of each part
    under the weights w − λA. Every value is a bound, rounded safely. The least of them is the bound
    of the Dantzig-Wolfe master on the same rows. `Model.dualise` makes one for any rows of a
    model. Threads may share a dual.

    Parameters
    ----------
    graph, weights, problem
        As for the builders in `formulations`.
    partition, parts, linking
        As for `BranchAndPrice`. With `partition=None` the graph stays whole, and only the side
        constraints are dualised. Parts may overlap. Each then has its own copy of a shared vertex,
        and an equality, whose multiplier is free, ties each further copy to the first.
    constraints
        Side constraints, each a `Constraint`. Each side gets a multiplier.
    subsolver
        Any exact method, to solve the parts.

    Examples
    --------
    >>> import networkx as nx
    >>> dual = LagrangianDual(nx.path_graph(4), partition=[{0, 1}, {2, 3}])
    >>> dual.rows
    [Cut(coefficients={1: 1, 2: 1}, upper=1)]
    >>> round(dual([0.5]).value, 6), round(dual.minimise().bound, 6)
    (2.5, 2.0)
    """

    @checked_keywords
    def __init__(
        self,
        graph: Any,
        weights: str | WeightsLike = OWN_WEIGHTS,
        *,
        problem: str = "independent-set",
        partition: str | Iterable[Iterable[Hashable]] | None = "metis",
        parts: int | None = None,
        linking: str = "clique",
        constraints: Iterable[Constraint] | Constraint = (),
        subsolver: str | Method = "auto",
    ) -> None:
        posed = packing_problem(as_graph(graph, weights), problem, keep_all=True)
        require_vertices(posed)
        chosen = exact_method(subsolver, "subsolver")
        split = split_by_options(posed, partition, parts, linking, constraints, chosen)
        self.__setstate__({"_split": split})

    @classmethod
    def _of(cls, split: Split) -> "LagrangianDual":
        (dual := cls.__new__(cls)).__setstate__({"_split": split})
        return dual

    def __getstate__(self) -> dict[str, Any]:
        return {"_split": self._split}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_split" not in state:  # An older pickle holds what a split is made from.
            terms = state["_partition"].members, state["_rows"], state["_sides"]
            state = {"_split": split_into_parts(state["_problem"], *terms, state["_subsolver"])}
        super().__setstate__(state)
        self._split: Split = state["_split"]
        self._function = DualFunction(self._split, Limits())  # It has scratch arrays: see the lock.

    def __repr__(self) -> str:
        return f"<Lagrangian dual: {len(self._split.parts):,} parts, {self.size:,} multipliers>"

    @property
    def size(self) -> int:
        """The number of multipliers."""
        return self._split.program.rows.size

    @property
    def free(self) -> BoolArray:
        """Flags the multipliers that may be negative, since their rows are equalities."""
        return self._split.free

    @property
    def rows(self) -> list[Cut | Constraint]:
        """The row of each multiplier: a `Cut` a x ≤ b, or a `Constraint` for an equality."""
        cuts = cuts_named(self._split.names, self._split.program.rows)
        return [
            Constraint(cut.coefficients, cut.upper, cut.upper) if is_equality else cut
            for cut, is_equality in zip(cuts, self.free, strict=True)
        ]

    @property
    def parts(self) -> list[frozenset[Any]]:
        """The vertices of each part, with any own variables of a model."""
        return self._split.sets()

    def __call__(self, multipliers: Any, *, n_jobs: int = 1) -> Evaluation:
        """Evaluate it at one multiplier for each row, or at one number for all."""
        split, jobs = self._split, job_count(n_jobs)
        checked = checked_multipliers(multipliers, split.free, "The multipliers")
        if jobs == 1:
            with self._lock:
                found = self._function(checked)
        else:
            try:
                with (function := DualFunction(split, Limits(), jobs)).workers():
                    found = function(checked)
            except WorkersLost as lost:
                raise RuntimeError(f"{lost}, so the dual function has no value.") from None
        return Evaluation(found.value, found.slack, split.sets(found.point))

    @checked_keywords
    def minimise(
        self,
        update: str | Update = "bundle",
        *,
        cuts: Separators = None,
        time_limit: float | None = None,
        max_iterations: int = 2000,
        initial: Any = 0,
        n_jobs: int = 1,
        callback: Callable[[DualEvent], object] | None = None,
    ) -> DualResult:
        """Look for the multipliers of the lowest bound. Ctrl-C returns the best so far.

        Parameters
        ----------
        update
            "bundle", "volume", "subgradient", or a function from the state of the search to the
            next multipliers, or to None if it is done.
        cuts
            Separators, as for `Model.relax`. The cuts that the averaged point violates are dualised
            too (relax-and-cut), so the multipliers grow in number. The dual itself is unchanged.
        time_limit, max_iterations
            When to stop at the latest. There is always one evaluation.
        initial
            The first multipliers.
        n_jobs
            The most workers for the parts, as for `solve`.
        callback
            Called with each event of the trace. Returning True stops it.
        """
        loop = Minimisation(time_limit, max_iterations, callback)
        start = checked_multipliers(initial, self.free, "initial")
        function = DualFunction(self._split, loop.limits, job_count(n_jobs))
        return RelaxAndCut(function, update, start, as_separators(cuts)).result(loop)
