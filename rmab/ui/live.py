"""Results for one run of a page's script: a slice of work, a redraw, and again until done."""

import time
from collections.abc import Iterator, Sequence
from functools import partial

import streamlit as st
from streamlit.logger import get_logger

from rmab.analysis.comparison import Comparison
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation import sizing
from rmab.simulation.outcome import Outcome
from rmab.simulation.runner import Run, run_key
from rmab.solvers.ceiling import Ceiling, shown_ceiling
from rmab.text.numbers import duration
from rmab.ui import jobs, show, state

QUICK_SECONDS = 45
LONGEST_SECONDS = 900
MAX_BYTES = 600 * 2**20
# Slices are in processor time. By the clock, a busy server would do little but redraw.
_SLICE_SECONDS = 0.6
_GLIMPSE_SECONDS = 0.06
_SEND_SECONDS = 0.4  # work would slow both the sending of the glimpse and a local browser
_TURN_SECONDS = 0.01
_LONGEST_SILENCE = 15
_LOG = get_logger(__name__)


class Live:
    def __init__(self) -> None:
        self._wanted: list[jobs.Job] = []
        self._unreported: list[jobs.Job] = []
        # A new tab gets a first glimpse at once, and the work goes on before the next redraw.
        self.opening = "jobs" not in st.session_state
        self._seconds_left = _GLIMPSE_SECONDS if self.opening else _SLICE_SECONDS
        self._redraw_by = time.monotonic() + _LONGEST_SILENCE
        self._pause: float | None = None

    def comparison(self, scenario: Scenario) -> Comparison:
        """The policies advance in turn, so that their curves grow together."""
        runs = {choice.shown_as: self._run(scenario, choice) for choice in scenario.policies}
        self._work_on(list(runs.values()))
        return Comparison(scenario, {label: job.value for label, job in runs.items() if job.value})

    def outcome(self, scenario: Scenario, choice: PolicyChoice) -> Outcome | None:
        """A `Source`: runs are finished one at a time, in the order asked for."""
        self._work_on([job := self._run(scenario, choice)])
        return job.value if job.done else None

    def ceiling(self, scenario: Scenario) -> Ceiling | None:
        job = self._want(f"{scenario.world_key} ceiling", partial(_solve, scenario))
        self._work_on([job])
        return job.value if job.done else None

    def progress_bar(self, text: str = "Simulating") -> None:
        """For the work asked for since the last bar."""
        asked, self._unreported = self._unreported, []
        share = sum(job.progress for job in asked) / max(1, len(asked))
        st.progress(share, f"{text}: {share:.0%}")

    def again_after(self, seconds: float) -> None:
        self._pause = seconds

    def finish(self) -> None:
        # Holding a job keeps it alive. Those that the last run held, and this one did not ask
        # for, are cancelled here.
        st.session_state["jobs"] = [j for j in self._wanted if self._pause is not None or j.lasting]
        if self._pause is not None:
            if self.opening:
                time.sleep(_SEND_SECONDS)
                self._seconds_left = _SLICE_SECONDS
                self._work_on(self._wanted)
            time.sleep(self._pause)
            st.rerun()

    def _run(self, scenario: Scenario, choice: PolicyChoice) -> jobs.Job:
        return self._want(run_key(scenario, choice), partial(_simulate, scenario, choice))

    def _want(self, key: str, work: jobs.Work) -> jobs.Job:
        job = jobs.CACHE.job(key, work)
        self._wanted.append(job)
        self._unreported.append(job)
        return job

    def _work_on(self, together: list[jobs.Job]) -> None:
        while waiting := [job for job in together if not job.done]:
            if self._seconds_left <= 0 or time.monotonic() > self._redraw_by:
                self._pause = 0
                return
            spent = sum(job.cpu_seconds for job in waiting)  # by any visitor
            min(waiting, key=lambda job: job.progress).advance(_TURN_SECONDS)
            self._seconds_left -= sum(job.cpu_seconds for job in waiting) - spent


def is_cached(scenario: Scenario, choice: PolicyChoice) -> bool:
    job = jobs.CACHE.find(run_key(scenario, choice))
    return job is not None and job.done


def fits_a_page(scenarios: Sequence[Scenario], command: str) -> bool:
    """If not, show the estimate and the command to use instead."""
    needed = {run_key(s, c): (s, c) for s in scenarios for c in s.policies if not is_cached(s, c)}
    seconds = sum(sizing.estimated_seconds(*run) for run in needed.values())
    memory = sum(map(sizing.result_bytes, scenarios)) + max(
        sum(sizing.block_bytes(each, choice) for choice in each.policies) for each in scenarios
    )
    request, approved = (
        (command, scenarios[0].world_key),
        st.session_state.setdefault("approved", set()),
    )
    possible = seconds <= LONGEST_SECONDS and memory <= MAX_BYTES
    if possible and (seconds <= QUICK_SECONDS or request in approved):
        return True
    st.info(
        f"This would take about {duration(seconds)} and {memory / 2**20:,.0f} MB, which is too "
        "much for a page. Lower N or the trials, or save the scenario and run it in a terminal."
    )
    st.code(command, language=None, wrap_lines=True)
    with st.container(horizontal=True):
        show.scenario_download(state.current().scenario, command)
        if possible:
            st.button(
                "Run it here anyway",
                key=f"approve {command}",
                on_click=approved.add,
                args=[request],
            )
    return False


def _simulate(scenario: Scenario, choice: PolicyChoice) -> Iterator[tuple[float, Outcome, int]]:
    run = Run(scenario, choice)
    for share in run.progress():
        yield share, run.outcome, run.outcome.nbytes
    _LOG.debug("Computed %s", run_key(scenario, choice))


def _solve(scenario: Scenario) -> Iterator[tuple[float, Ceiling, int]]:
    yield 1.0, shown_ceiling(scenario), 8 * scenario.steps
