"""A computation whose later runs depend on its earlier ones, such as halving a gap in a sweep."""

from collections.abc import Callable
from contextlib import suppress

from rmab.common.errors import InputError
from rmab.comparison.comparison import Source
from rmab.jobs.cache import Job
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome


class Search:
    """Finds the jobs that `compute` needs next, by trying it on the runs that have finished."""

    def __init__(
        self, compute: Callable[[Source], object], job: Callable[[Scenario, PolicyChoice], Job]
    ) -> None:
        self._compute, self._job = compute, job
        self.needs: list[Job] = []  # empty once it is over
        self.advance()

    @property
    def can_advance(self) -> bool:
        return bool(self.needs) and all(job.status.settled for job in self.needs)

    def advance(self) -> None:
        self.needs = []
        with suppress(InputError):  # the page meets it too, and has a place to show it
            self._compute(self._outcome)

    def _outcome(self, scenario: Scenario, choice: PolicyChoice) -> Outcome | None:
        status = (job := self._job(scenario, choice)).status
        if not status.settled:
            self.needs.append(job)
        return status.value if status.done else None
