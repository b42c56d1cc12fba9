"""Tables, messages, files and progress, for a terminal or a pipe."""

import io
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import pandas as pd
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table
from rich.text import Text

from rmab.analysis.comparison import Source
from rmab.analysis.spreadsheet import csv_text
from rmab.analysis.wording import duration, number
from rmab.model.errors import InputError
from rmab.model.scenario import PolicyChoice, Scenario
from rmab.simulation.outcome import Outcome
from rmab.simulation.runner import Run, run_key
from rmab.simulation.sizing import estimated_seconds

_QUIET_SECONDS = 1.0
_LONG_SECONDS = 20.0
_REDRAW_SECONDS = 0.1
_MOST_RULED_ROWS = 500


def use_utf8() -> None:
    """Windows would write a pipe in a code page that cannot hold every name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def tell(*messages: str | None) -> None:
    for message in filter(None, messages):
        print(message, file=sys.stderr)


def print_table(table: pd.DataFrame) -> None:
    if not sys.stdout.isatty():
        sys.stdout.write(csv_text(table))
        return
    shown = table.map(lambda cell: number(cell, 3) if isinstance(cell, float) else str(cell))
    if len(table) > _MOST_RULED_ROWS:
        print(shown.to_string(index=False))
        return
    ruled = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for name, column in table.items():
        ruled.add_column(str(name), justify="right" if column.dtype.kind in "if" else "left")
    for row in shown.itertuples(index=False):
        ruled.add_row(*map(Text, row))
    Console(width=400).print(ruled)  # never narrower than the table: a cut number would mislead


def prepare_folder(folder: Path) -> None:
    """Called before a long run, so that a wrong path does not waste it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot create {folder}: {error.strerror}. Choose another --out."
        ) from None


def write_file(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another --out.") from None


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
            run, before = Run(scenario, choice, workers), sum(costs[each] for each in finished)
            with closing(run.progress()) as shares:
                for share in shares:
                    if console.is_terminal and time.monotonic() > next_draw:
                        bar.start()
                        bar.update(task, completed=before + share * costs[key], refresh=True)
                        next_draw = time.monotonic() + _REDRAW_SECONDS
            finished[key] = run.outcome
        return finished[key]

    try:
        yield source
    finally:
        if bar.live.is_started:
            bar.stop()
