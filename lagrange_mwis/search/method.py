"""The branch-and-bound on clique covers, as a method."""

from dataclasses import dataclass

from lagrange_mwis.constraints.sides import SideConstraints
from lagrange_mwis.errors import InputError, require_flag, require_number, unknown
from lagrange_mwis.graphs.graph import Graph
from lagrange_mwis.heuristics.incumbents import Incumbents
from lagrange_mwis.runs.method import Method, require_certifiable
from lagrange_mwis.runs.prepared import Prepared
from lagrange_mwis.runs.run import Run
from lagrange_mwis.runs.stages import stage
from lagrange_mwis.runs.steps import Steps, complete, finish
from lagrange_mwis.search.published.rules import RULES
from lagrange_mwis.search.side_search import SideSearch
from lagrange_mwis.search.tuned.cover import NARROW
from lagrange_mwis.search.tuned.prepared import PreparedSearch
from lagrange_mwis.search.tuned.search import TunedSearch

_RULES = ("tuned", *RULES)
_SELECTIONS = ("best-first", "depth-first")


@dataclass(frozen=True)
class CliqueCover(Method):
    """Branch-and-bound on bitsets, with weighted clique covers as bounds.

    Each node covers as many candidates as the incumbent allows, with cliques that share the
    vertices' weights among them, and branches only on the rest (Balas and Yu, 1986). Unit
    propagation and recolouring enlarge the cover. It is at its best on graphs of up to a few
    thousand vertices, and refuses those of more than 40,000.

    Parameters
    ----------
    rule
        "tuned", or one of the searches in chapter III of J. S. Warren, Independent set problems
        and odd-hole-preserving graph reductions (2007): "a", "b", "ab", "a-star", "babel",
        "balas-xue", "greedy", "chordal", "modified-chordal" or "carraghan-pardalos". These use
        one thread, and take up to 5,000 vertices.
    local_search
        Spend a share of the work on a local search for incumbents. By default only "tuned" does.
    selection
        "best-first" or "depth-first". By default as published; "tuned" is always depth-first.
    memory_limit
        The megabytes of open nodes past which a best-first search goes on depth-first.

    Examples
    --------
    >>> import lagrange_mwis as lm
    >>> lm.solve(lm.generators.hamming(6, 4), problem="clique", method=lm.CliqueCover("ab")).weight
    4
    """

    rule: str = "tuned"
    local_search: bool | None = None
    selection: str | None = None
    memory_limit: float = 256
    abilities = ("pause", "constraints", "certificate")

    def __post_init__(self) -> None:
        if self.rule not in _RULES:
            raise unknown("rule", self.rule, _RULES)
        if self.local_search is not None:
            require_flag("local_search", self.local_search)
        if self.selection is not None and self.selection not in _SELECTIONS:
            raise unknown("selection", self.selection, _SELECTIONS)
        if self.rule == "tuned" and self.selection == "best-first":
            raise InputError('The rule "tuned" searches depth-first. Name a published rule.')
        require_number("memory_limit", self.memory_limit)

    def require_ability(self, ability: str) -> None:
        """Refuse what only the tuned search can do."""
        super().require_ability(ability)
        if ability == "certificate":
            require_certifiable(self, "rule", "tuned")
            require_certifiable(self, "local_search", None, True)
        elif self.rule != "tuned":
            raise InputError(
                f"The rule {self.rule!r} of clique-cover cannot take side constraints. Only "
                '"tuned" can.'
            )

    def run(self, graph: Graph, run: Run) -> None:
        """Search from the root until no node is open."""
        if run.certifier:
            run.certifier.by_search()
        elif sides := run.constraints:
            _search_constrained(graph, sides, run)
        else:
            complete(self.run_in_steps(graph, run))

    def run_in_steps(self, graph: Graph, run: Run) -> Steps[None]:
        """Search in stages."""
        if self.rule == "tuned":
            return self._tuned_steps(graph, run)
        from lagrange_mwis.search.published.driver import search

        rule = RULES[self.rule]
        best_first = self.selection == "best-first" if self.selection else rule.best_first
        return search(
            graph, run, rule, 1e6 * self.memory_limit if best_first else 0, uses_local_search(self)
        )

    def prepare(self, graph: Graph) -> Prepared:
        """Keep the tuned search's bit matrix and memory between weightings."""
        if self.rule == "tuned" and graph.n <= NARROW:
            return PreparedSearch(graph, otherwise=super().prepare(graph))
        return super().prepare(graph)

    def _tuned_steps(self, graph: Graph, run: Run) -> Steps[None]:
        incumbents = Incumbents(graph, run, uses_local_search(self))
        if run.stopped:
            return
        side_search = SideSearch(graph, run)

        def between_slices(work: int) -> None:
            incumbents.keep_up(work)
            side_search.keep_up(work)

        search = TunedSearch(graph, run, between_slices)
        nodes = search.first_nodes()
        while not run.stopped:
            before = search.work
            with stage(run):
                nodes = search.advance(nodes)
            yield search.work - before


def _search_constrained(graph: Graph, sides: SideConstraints, run: Run) -> None:
    from lagrange_mwis.search.constrained.search import relax_constraints, search_relaxed

    if relaxed := finish(relax_constraints(graph, sides, run), run):
        finish(search_relaxed(relaxed), run)


def uses_local_search(method: CliqueCover) -> bool:
    """Say whether a local search supplies the method's incumbents."""
    return method.rule == "tuned" if method.local_search is None else method.local_search
