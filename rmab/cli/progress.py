"""A progress bar for long runs."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

from rmab.cli.terminal import tell
from rmab.common.numbers import duration
from rmab.comparison.comparison import Source
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.simulation.outcome import Outcome
from rmab.simulation.runner import Run, run_key
from rmab.simulation.sizing import estimated_seconds

_QUIET_SECONDS = 1.0
_LONG_SECONDS = 20.0
_REDRAW_SECONDS = 0.1


@contextmanager
def running(scenarios: Sequence[Scenario], workers: int | None) -> Iterator[Source]:
    """A source of outcomes that shows a bar, once a run has lasted long enough to need one."""
    costs = {run_key(s, c): estimated_seconds(s, c) for s in scenarios for c in s.policies}
    total, console = sum(costs.values()), Console(stderr=True)
    if total > _LONG_SECONDS:
        tell(f"This may take about {duration(total)} on one core.")
    columns = (TextColumn("Simulating"), BarColumn(), TaskProgressColumn(), TimeRemainingColumn())
    # Without a refresh thread, the runner is free to fork.
    bar = Progress(*columns, console=console, auto_refresh=False, transient=True)
    task, finished = bar.add_task("", total=total), dict[str, Outcome]()
    next_draw = time.monotonic() + _QUIET_SECONDS

    def source(scenario: Scenario, choice: PolicyChoice) -> Outcome:
        nonlocal next_draw
        if (key := run_key(scenario, choice)) not in finished:
            run = Run(scenario, choice, workers)
            before = sum(costs.get(each, 0) for each in finished)
            with closing(run.progress()) as shares:
                for share in shares:
                    if console.is_terminal and time.monotonic() > next_draw:
                        bar.start()
                        bar.update(task, completed=before + share * costs.get(key, 0), refresh=True)
                        next_draw = time.monotonic() + _REDRAW_SECONDS
            finished[key] = run.outcome
        return finished[key]

    try:
        yield source
    finally:
        if bar.live.is_started:
            bar.stop()
