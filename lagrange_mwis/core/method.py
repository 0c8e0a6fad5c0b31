"""The interface of every solver, and the table of their names."""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable
from importlib import import_module
from typing import Any, ClassVar

from lagrange_mwis.core.arrays import Int64Array
from lagrange_mwis.core.errors import InputError, unknown
from lagrange_mwis.core.graph import Graph
from lagrange_mwis.core.run import Run

# Each method's module is imported when the method is first asked for.
METHODS = {
    "auto": ("auto.method", "Auto"),
    "clique-cover": ("search.clique_cover", "CliqueCover"),
    "lagrangian": ("decomposition.lagrangian.method", "Lagrangian"),
    "local-search": ("search.local_search", "LocalSearch"),
}


class Method(ABC):
    """A way to find a heavy independent set and bound the optimum.

    A subclass is a frozen dataclass of options with a `run`. The graph that it is given has at
    least one vertex, and positive int64 weights whose total is below 2**62.
    """

    exact: ClassVar[bool] = True  # whether it proves the optimum, given time

    @property
    def name(self) -> str:
        """The name in results: that in the table, or the class's own."""
        own = (type(self).__module__.removeprefix("lagrange_mwis."), type(self).__name__)
        return next((name for name, place in METHODS.items() if place == own), own[1])

    @abstractmethod
    def run(self, graph: Graph, run: Run) -> None:
        """Offer sets and report bounds to `run`, until done or `run.stopped`."""

    def prepare(self, graph: Graph) -> Callable[[Int64Array, Run], None]:
        """Return a solver for many weightings of one graph. Override it to share their set-up."""
        return lambda weights, run: self.run(graph.with_weights(weights), run)


def method_class(name: str) -> type[Method]:
    """Load the method with this name."""
    if name not in METHODS:
        raise unknown("method", name, METHODS)
    module, attribute = METHODS[name]
    found: type[Method] = getattr(import_module(f"lagrange_mwis.{module}"), attribute)
    return found


def as_method(method: str | Method, /, **options: Any) -> Method:
    """Return a method object as it is, or make one from its name and options."""
    if isinstance(method, Method):
        return method
    if not isinstance(method, str):
        raise InputError(
            f"A method must be a name or an object such as CliqueCover(), not {method!r}."
        )
    chosen = method_class(method)
    known = [field.name for field in dataclasses.fields(chosen)]  # type: ignore[arg-type]
    for option in options:
        if option not in known:
            raise unknown(f"{method} option", option, known)
    return chosen(**options)
