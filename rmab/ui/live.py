"""Results for one run of a page's script: ask, draw what there is, wait, and again until done."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st
from streamlit.logger import get_logger

from rmab.common.numbers import duration
from rmab.comparison.comparison import Comparison, Source
from rmab.jobs import cache, scheduler
from rmab.jobs.cache import Job, Task
from rmab.jobs.scheduler import Request
from rmab.jobs.search import Search
from rmab.jobs.worker import Status, Ticks, simulate
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import REVISIONS
from rmab.simulation import sizing
from rmab.simulation.outcome import Outcome
from rmab.simulation.runner import run_key
from rmab.solvers.ceiling import Ceiling, shown_ceiling
from rmab.ui import downloads, state

QUICK_SECONDS = 45
LONGEST_SECONDS = 900
MAX_BYTES = 600 * 2**20
_REDRAW_SECONDS = 0.6  # for a lone visitor
_WORK_PER_DRAWING = 4  # a page that is slow to draw is redrawn less often
# So is a long wait, as a local browser's drawing takes a core from the work.
_GROWTH_PER_DRAWING, _MOST_WORK_UNSEEN = 0.4, 4.0
_GROWTH_IN_A_SEARCH = 3.0  # its points say little until the end
_SHOW_SECONDS, _OPENING_SECONDS = 0.3, 1.2
_LONGEST_SILENCE = 10
_LISTEN_SECONDS = 0.1

get_logger("rmab.jobs")  # so that its messages go to the server's log, and obey --logger.level


class Live:
    def __init__(self) -> None:
        # A new tab gets a first glimpse at once, and the work goes on before the next redraw.
        self.opening = "jobs" not in st.session_state
        self._scheduler, self._began = scheduler.SCHEDULER, time.thread_time()
        self._earlier: Request | None = st.session_state.get("request")
        # A redraw stays on its thread. Whatever the visitor does starts another.
        if self._earlier and self._earlier.thread is threading.current_thread():
            self._request, self._earlier = self._earlier, None
            self._held: dict[str, Job] = st.session_state.get("jobs", {})
        else:
            self._request, self._held = Request(), {}
            st.session_state["request"] = self._request
        self._carried = self._request.groups
        self._jobs: dict[str, Job] = {}
        self._shown: dict[Job, Status] = {}  # as first seen, so that the page agrees with itself
        self._unfinished: list[list[Job]] = []
        self._since_last_bar: list[Status] = []
        self._patience = 0 if self.opening else _REDRAW_SECONDS
        self._pause: float | None = None
        self._search: Search | None = None
        self._asked: list[list[Job]] = []

    def comparison(self, scenario: Scenario) -> Comparison:
        """The policies' results so far. They advance in turn, so their curves grow together."""
        runs = {choice.shown_as: self._run(scenario, choice) for choice in scenario.policies}
        statuses = zip(runs, self._statuses(list(runs.values())), strict=True)
        return Comparison(scenario, {label: each.value for label, each in statuses if each.value})

    def outcome(self, scenario: Scenario, choice: PolicyChoice) -> Outcome | None:
        """A `Source` of finished runs. They start in the order asked for, one on each core."""
        [status] = self._statuses([self._run(scenario, choice)])
        return status.value if status.done else None

    def search(self, compute: Callable[[Source], object]) -> None:
        """Serve these runs first, and go from each to the next without a redraw."""
        self._search = Search(compute, self._run)
        if self._search.needs and not self._held:
            self._ask([])
            began = time.monotonic()
            self._wait(self._all_settled, self._patience)
            self._patience -= time.monotonic() - began
        if self._search.needs:
            self._unfinished = [*self._unfinished, self._search.needs[:1]]

    def ceiling(self, scenario: Scenario) -> Ceiling | None:
        # Not portable: a solve cannot be sliced, so it would hold up a worker's other jobs.
        job = self._job(f"{scenario.world_key} ceiling", lambda: Task(partial(_solve, scenario)))
        [status] = self._statuses([job])
        return status.value if status.done else None

    def progress_bar(self, text: str = "Simulating") -> None:
        """Show the progress of the work asked for since the last bar."""
        asked, self._since_last_bar = self._since_last_bar, []
        share = sum(status.progress for status in asked) / max(1, len(asked))
        if self.opening:  # a bar's animation would take a core from the first results
            st.markdown(f"{text}: {share:.0%}")
        else:
            st.progress(share, f"{text}: {share:.0%}")

    def again_after(self, seconds: float) -> None:
        self._pause = seconds

    def let_the_glimpse_show(self) -> None:
        self._wait(self._all_settled, _SHOW_SECONDS)

    def finish(self) -> None:
        # Held, so that neither a full cache nor a failure makes a redraw compute them again.
        st.session_state["jobs"] = self._jobs
        self._ask(self._unfinished)
        if self._earlier:
            self._scheduler.ask(self._earlier, [])
        if self.opening and self._unfinished:
            self._wait(self._all_settled, _OPENING_SECONDS)
            st.rerun()
        self._scheduler.start_workers()  # only now, as their imports would delay a first curve
        if self._pause is not None:
            time.sleep(self._pause)
            st.rerun()
        if self._unfinished:
            self._wait_for_news()
            st.rerun()

    def _ask(self, groups: list[list[Job]]) -> None:
        self._asked = groups
        first = [[job] for job in self._search.needs] if self._search else []
        self._scheduler.ask(self._request, [*first, *groups])

    def _run(self, scenario: Scenario, choice: PolicyChoice) -> Job:
        return self._job(run_key(scenario, choice), partial(_run_task, scenario, choice))

    def _job(self, key: str, task: Callable[[], Task]) -> Job:
        if key not in self._jobs:
            self._jobs[key] = self._held.get(key) or cache.CACHE.job(key, task)
        return self._jobs[key]

    def _statuses(self, together: list[Job]) -> list[Status]:
        new = [job for job in together if job not in self._shown]
        if not (self._unfinished or _settled(new)):
            self._give_a_moment(new)
        self._shown |= {job: job.status for job in new}
        if unfinished := [job for job in new if not self._shown[job].settled]:
            self._unfinished = [*self._unfinished, unfinished]
        statuses = [self._shown[job] for job in together]
        if error := next((status.error for status in statuses if status.error), None):
            raise error
        self._since_last_bar += statuses
        return statuses

    def _give_a_moment(self, new: list[Job]) -> None:
        """Wait briefly, so that a quick job needs no redraw and a slow one has a curve to show."""
        if all(job.key in self._held for job in new):
            return  # they had their time before this redraw
        self._ask([new, *self._carried])
        began = time.monotonic()
        self._wait(lambda: _settled(new), self._patience)
        self._wait(lambda: _settled(new) or self._request.glimpsed, _LONGEST_SILENCE)
        self._patience -= time.monotonic() - began

    def _wait_for_news(self) -> None:
        """Wait for an answer, or for progress. The more visitors wait, the more progress."""
        growth = _GROWTH_IN_A_SEARCH if self._search else _GROWTH_PER_DRAWING
        pace = max(
            _REDRAW_SECONDS,
            _WORK_PER_DRAWING * (time.thread_time() - self._began),
            min(growth * self._request.served, _MOST_WORK_UNSEEN),
        )
        waiting = [job for group in self._unfinished for job in group]
        # In processor time too. By the clock alone, a slow server would do little but redraw.
        enough = sum(job.seconds for job in waiting) + pace
        self._wait(self._all_settled, _REDRAW_SECONDS)
        self._wait(
            lambda: self._all_settled() or sum(j.seconds for j in waiting) >= enough, math.inf
        )
        others = self._scheduler.visitors - 1
        self._wait(self._all_settled, min(others * pace, _LONGEST_SILENCE))

    def _all_settled(self) -> bool:
        return all(map(_settled, self._unfinished)) and not (self._search and self._search.needs)

    def _can_search_on(self) -> bool:
        return bool(self._search and self._search.can_advance)

    def _wait(self, until: Callable[[], bool], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0:
            self._scheduler.wait(
                lambda: until() or self._can_search_on(), min(left, _LISTEN_SECONDS)
            )
            if self._search and self._can_search_on():
                self._search.advance()
                self._ask(self._asked)
            if until():
                return
            st.session_state.get("jobs")  # here Streamlit can stop us, for a click or a closed tab


def _settled(together: list[Job]) -> bool:
    return all(job.status.settled for job in together)


def is_cached(scenario: Scenario, choice: PolicyChoice) -> bool:
    job = cache.CACHE.find(run_key(scenario, choice))
    return job is not None and job.status.done


def fits_a_page(scenarios: Sequence[Scenario], command: str) -> bool:
    """Whether these runs are small enough for a page. If not, show the command to use instead."""
    needed = {run_key(s, c): (s, c) for s in scenarios for c in s.policies if not is_cached(s, c)}
    seconds = sum(sizing.estimated_seconds(*run) for run in needed.values())
    memory = sum(map(sizing.result_bytes, scenarios)) + max(
        sum(sizing.block_bytes(each, choice) for choice in each.policies) for each in scenarios
    )
    asked = (command, scenarios[0].world_key)
    approved = st.session_state.setdefault("approved", set())
    possible = seconds <= LONGEST_SECONDS and memory <= MAX_BYTES
    if possible and (seconds <= QUICK_SECONDS or asked in approved):
        return True
    st.info(
        f"This would take about {duration(seconds)} and {memory / 2**20:,.0f} MB, which is too "
        "much for a page. Lower N or the trials, or save the scenario and run it in a terminal."
    )
    st.code(command, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        downloads.scenario_button(state.current().scenario, command)
        if possible:
            approve = partial(approved.add, asked)
            st.button("Run it here anyway", key=f"approve {command}", on_click=approve)
    return False


def _run_task(scenario: Scenario, choice: PolicyChoice) -> Task:
    results = sizing.result_bytes(scenario.model_copy(update={"policies": (choice,)}))
    return Task(
        partial(simulate, scenario, choice),
        working_bytes=sizing.block_bytes(scenario, choice) + results,
        # A worker knows nothing of a policy that was registered in this process.
        portable=choice.name not in REVISIONS,
    )


def _solve(scenario: Scenario) -> Ticks:
    yield 1.0, shown_ceiling(scenario), 8 * scenario.steps
