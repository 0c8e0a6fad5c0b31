"""The interface of every solver."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from typing import Any, ClassVar, Self

import numpy as np

from lagrange_mwis.errors import InputError, require_keywords
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.kernels import clock
from lagrange_mwis.runs.prepared import Prepared, afresh
from lagrange_mwis.runs.registry import listed_name, method_class
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.searches import InStages, OneStage, Search, require_proof
from lagrange_mwis.runs.steps import Steps

_CALL_WORK = 500_000
_REFUSALS = {
    "constraints": "take side constraints. These can: auto, clique-cover, lagrangian, "
    "branch-and-cut, branch-and-price and milp",
    "certificate": "write a certificate. These can: auto, clique-cover, branch-and-cut, chordal, "
    "bipartite",
}


class Method(ABC):
    """A way to find a heavy independent set and bound the optimum.

    A subclass is a frozen dataclass of options with a `run`. The graph that it is given has at
    least one vertex, and positive int64 weights whose total is below 2**62.

    Attributes
    ----------
    exact
        Whether the method proves the optimum, given time. A heuristic sets it to False.
    general
        Whether it takes every graph, and not only those of one class.
    abilities
        What else it can do. With "constraints", its `run` heeds `run.constraints`, and then takes
        weights of any sign. With "certificate", it calls `run.certifier` if there is one. With
        "pause", it has `run_in_steps` or a `start` of its own.
    """

    exact: ClassVar[bool] = True
    general: ClassVar[bool] = True
    abilities: ClassVar[Collection[str]] = ()

    def __new__(cls, *_: Any, **options: Any) -> Self:
        """Answer a misspelt option of one of our methods with the nearest."""
        if options and (name := listed_name(cls)):
            require_keywords(cls.__init__, name, options)
        return super().__new__(cls)

    @property
    def name(self) -> str:
        """The name in results: that in the table, or the class's own."""
        return listed_name(type(self)) or type(self).__name__

    @property
    def lazy_constraints(self) -> Any:
        """The caller's function that adds side constraints as sets turn up, if there is one."""
        return None

    @abstractmethod
    def run(self, graph: Graph, run: Run) -> None:
        """Offer sets and report bounds to `run`, until done or `run.stopped`."""

    def run_on_complement(self, graph: Graph, run: Run) -> None:
        """Solve a clique problem. Override it to do without building the complement."""
        with on_a_complement(self):
            self.run(graph.complement(), run)

    def require_ability(self, ability: str) -> None:
        """Refuse "constraints" or "certificate" if the method, with its options, lacks it."""
        if ability not in self.abilities:
            raise InputError(f"The method {self.name} cannot {_REFUSALS[ability]}.")

    def check(self, graph: Graph) -> None:  # noqa: B027
        """Refuse options that do not fit the caller's own graph, before any vertex is dropped."""

    def prepare(self, graph: Graph) -> Prepared:
        """Return a solver for many weightings of one graph. Override it to share their set-up."""
        return afresh(self.run, graph)

    def start(self, graph: Graph) -> Search:
        """Begin a search that is advanced in stages. Unless it can pause, one stage does it all."""
        graph = fit_for_methods(graph)
        if _can_pause(self):
            return InStages(self.name, self.run_in_steps, graph)
        return OneStage(self.name, self.run, graph)

    def run_in_steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Do what `run` does, as a generator that yields wherever the work may be paused."""
        self.run(graph, run)
        yield 0


def for_a_while(method: Method, graph: Graph, run: Run, work: float) -> Steps[int]:
    """Run a method for about so much work, and return what it spent. The run is of no use after.

    A method that cannot pause counts no work, so the clock ends it.
    """
    spent = _CALL_WORK
    if run.stopped:
        yield spent
    elif _can_pause(method):
        yield spent
        with closing(method.run_in_steps(graph, run)) as steps:
            for step in steps:
                yield step
                if (spent := spent + step) > work or run.stopped:
                    break
    else:
        run.limits = run.limits.narrowed((started := clock.now()) + work / 1e9)
        method.run(graph, run)
        require_proof(method.name, run)
        yield (spent := spent + int(1e9 * (clock.now() - started)))
    return spent


def _can_pause(method: Method) -> bool:
    """Heed the ability unless a subclass has changed `run` alone, which its steps would pass by."""
    kind = type(method)
    nearest = next(base for base in kind.__mro__ if vars(base).keys() & {"run", "run_in_steps"})
    return "pause" in method.abilities and "run_in_steps" in vars(nearest)


def run_constrained(method: Method, graph: Graph, run: Run) -> None:
    """Run a method under the run's side constraints, and trust no answer that ignored them."""
    run.standing.constraints_were_read = False
    method.run(graph, run)
    if not run.standing.constraints_were_read:
        raise InputError(
            f"The method {method.name} cannot take side constraints: its run never read "
            "run.constraints."
        )


def require_certifiable(method: Method, option: str, *allowed: object) -> None:
    """Refuse a certificate unless the option has an allowed value."""
    if (value := getattr(method, option)) not in allowed:
        raise InputError(
            f"The method {method.name} cannot write a certificate with {option}={value!r}. Leave "
            "that option at its default."
        )


@contextmanager
def on_a_complement(method: Method) -> Iterator[None]:
    """Explain, if the graph is refused for its class, that it was not the caller's own."""
    try:
        yield
    except InputError as error:
        if method.general:
            raise
        raise InputError(f"A clique problem is solved on the complement. {error}") from None


def fit_for_methods(graph: Graph) -> Graph:
    """Refuse weights that only `solve` knows how to translate for a method."""
    if graph.weights.dtype != np.int64 or (graph.weights <= 0).any():
        raise InputError(
            "A method that is called directly needs positive integer weights with a total below "
            "2**62. solve takes any weights."
        )
    return graph


def exact_method(method: str | Method, role: str) -> Method:
    """Return the method that a caller chose for a role in which it must prove its answers."""
    if not (chosen := as_method(method)).exact:
        raise InputError(f"The {role} must be an exact method, and {chosen.name} is not.")
    if chosen.lazy_constraints:
        raise InputError(f"The {role} cannot have lazy constraints, as it sees only a part.")
    return chosen


def as_method(method: str | Method, /, **options: Any) -> Method:
    """Return a method object as it is, or make one from its name and options."""
    if isinstance(method, Method):
        return method
    if not isinstance(method, str):
        raise InputError(
            f"A method must be a name or an object such as CliqueCover(), not {method!r}."
        )
    made: Method = method_class(method)(**options)
    return made
