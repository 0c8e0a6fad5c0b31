"""Contenders on a Dask cluster: each worker holds a race among a team of them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lagrange_mwis.auto import tuning
from lagrange_mwis.auto.contenders.clique_bound import CliqueBoundContender
from lagrange_mwis.auto.contenders.local_search import LocalSearchContender
from lagrange_mwis.auto.part_sums import Solver
from lagrange_mwis.auto.race import Contender, Race
from lagrange_mwis.runs.run import SLICE
from lagrange_mwis.runs.steps import Steps

# Every team has these: others need the cliques, and the local search never gives up.
_COMMON = CliqueBoundContender, LocalSearchContender


def with_teams(
    client: Any, contenders: list[Contender], race: Callable[..., Steps[None]]
) -> list[Contender]:
    """Deal the contenders into a team for each job. One that scales sends its own work."""
    shared, staying = contenders[0].race, [rival for rival in contenders if rival.scales]
    kinds = [
        type(rival) for rival in contenders if not (rival.scales or isinstance(rival, _COMMON))
    ]
    count = max(min(shared.run.n_jobs, len(kinds)), 1)
    races = (
        partial(race, solve_part=shared.solve_part, kinds=(*_COMMON, *kinds[k::count]))
        for k in range(count)
    )
    return staying + [_Team(shared, k, client, solver) for k, solver in enumerate(races)]


class _Team(Contender):
    """A race elsewhere, as one contender here."""

    name = "team"

    def __init__(self, race: Race, number: int, client: Any, solver: Solver) -> None:
        super().__init__(race, number)
        self._client, self._solver = client, solver

    def applies(self) -> bool:
        return True

    def set_up_work(self) -> float:
        return SLICE

    def odds(self) -> float:
        return super().odds() / tuning.TEAM_FAVOUR

    def steps(self) -> Steps[None]:
        from lagrange_mwis.parallel.hosting import hosted

        stats = yield from hosted(self._client, self._solver, self.graph, self.run)
        if self.race.closer == self.name:
            parts = stats.get("parts") or [{}]
            self.race.closer = parts[-1].get("method") or CliqueBoundContender.name
