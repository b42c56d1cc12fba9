"""What the commands that take a scenario file do."""

import re
from pathlib import Path

import rmab
from rmab.budgets.split import runs_alone
from rmab.budgets.sweep import at_budgets, summaries
from rmab.budgets.text.notes import result_notes, scenario_notes
from rmab.cli.progress import running
from rmab.cli.tables import print_table
from rmab.cli.terminal import tell
from rmab.common.encoding import write_bytes
from rmab.common.errors import InputError, Notes
from rmab.common.phrases import quoted
from rmab.common.spreadsheet import excel_csv
from rmab.comparison.comparison import gather
from rmab.model.scenario import Scenario
from rmab.model.scenario_file import to_json
from rmab.simulation.loading import load_scenario


def run(file: Path, workers: int | None, out: Path | None) -> None:
    scenario = _load(file)
    if out:
        _prepare_folder(out)
    with running([scenario], workers) as source:
        comparison = gather(scenario, source)
    result = rmab.Result(comparison)
    _tell(result_notes(comparison))
    print_table(result.summary)
    if out:
        for table in ("summary", "curves", "states", "visits", "left_out", "indices"):
            write_bytes(out / f"{table}.csv", excel_csv(getattr(result, table)))
        write_bytes(out / "scenario.json", to_json(scenario).encode())


def index(file: Path, discount: float) -> None:
    table = rmab.exact_indices(file, discount=discount)
    tell(*table.attrs["notes"])
    print_table(table)


def budget(file: Path, budgets: str, workers: int | None) -> None:
    points = at_budgets(_load(file), [_whole(entry.strip()) for entry in budgets.split(",")])
    with running(points + runs_alone(points), workers) as source:
        table = summaries(points, source)
    print_table(table)


def report(file: Path, out: Path, workers: int | None) -> None:
    from rmab.report import Report, runs_needed  # loads Plotly, which no other command needs
    from rmab.report.measured import measured_html

    scenario = _load(file)
    _prepare_folder(out.parent)
    if out.is_dir() or out.resolve() == file.resolve():
        raise InputError(f"cannot be {out}. Give a new file's name, such as report.html.", "out")
    if scenario.contradicted:
        html = measured_html(scenario)
    else:
        with running(runs_needed(scenario), workers) as source:
            finished = Report.of(scenario, source)
        assert finished  # this source waits for every run
        html = finished.html()
    write_bytes(out, html.encode())
    print(out)


def _load(file: Path) -> Scenario:
    scenario = load_scenario(file)
    _tell(scenario_notes(scenario))
    return scenario


def _tell(notes: Notes) -> None:
    tell(*(f"Warning: {note.text}" if note.warning else note.text for note in notes))


def _whole(entry: str) -> int:
    if not re.fullmatch(r"0|[1-9]\d{0,18}", entry):
        fix = "Give whole numbers without thousands separators, as in 500,1000,1500."
        raise InputError(f"holds {quoted(entry)}. {fix}", "budgets")
    return int(entry)


def _prepare_folder(folder: Path) -> None:
    """Create the folder before a long run, so that a wrong path does not waste the run."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot create {folder}: {error.strerror}. Choose another.", "out"
        ) from None
