"""The commands that take a scenario file."""

from pathlib import Path
from typing import Annotated

import pandas as pd
from typer import Argument, Option

from rmab.analysis import findings
from rmab.analysis.comparison import gather
from rmab.analysis.exact import exact_indices, fallback_notes
from rmab.analysis.result import Result
from rmab.analysis.spreadsheet import excel_csv
from rmab.cli.terminal import prepare_folder, print_table, running, tell, write_file
from rmab.model.errors import InputError, quoted
from rmab.model.scenario import Scenario
from rmab.model.scenario_file import to_json
from rmab.simulation.loading import load_scenario
from rmab.solvers.whittle import whittle_indices

File = Annotated[Path, Argument(metavar="SCENARIO", help="A scenario file (JSON).")]
Workers = Annotated[
    int | None, Option(min=1, help="Cores to use; all by default. It never changes the result.")
]


def run(
    file: File,
    workers: Workers = None,
    out: Annotated[Path | None, Option(help="A folder for the curves and other tables.")] = None,
) -> None:
    """Simulate a scenario, and print each policy's mean reward per step."""
    scenario = _load(file)
    if out:
        prepare_folder(out)
    with running([scenario], workers) as source:
        comparison = gather(scenario, source)
    result = Result(comparison)
    tell(findings.unused_note(comparison))
    print_table(result.summary)
    if out:
        for table in ("summary", "curves", "states", "visits", "left_out", "indices"):
            write_file(out / f"{table}.csv", excel_csv(getattr(result, table)))
        write_file(out / "scenario.json", to_json(scenario).encode())


def index(
    file: File,
    discount: Annotated[float, Option(help="From 0 to 1, where 1 is the average reward.")] = 1.0,
) -> None:
    """Print the exact Whittle index of each category and state."""
    scenario = load_scenario(file)
    table, model = exact_indices(scenario, discount=discount), scenario.model
    tell(*fallback_notes(model, whittle_indices(model.transitions, model.rewards, discount)))
    print_table(table)


def budget(
    file: File,
    budgets: Annotated[str, Option(help="Visits per step, as in 500,1000,1500.")],
    workers: Workers = None,
) -> None:
    """Simulate a scenario at several budgets."""
    scenario = _load(file)
    points = [_at(scenario, entry) for entry in budgets.split(",")]
    with running(points, workers) as source:
        tables = {point.budget: gather(point, source).summary() for point in points}
    print_table(pd.concat(tables, names=["budget"]).reset_index("budget"))


def report(
    file: File,
    out: Annotated[Path, Option(help="The HTML file to write.")],
    workers: Workers = None,
) -> None:
    """Write a one-file HTML report, and print its path."""
    from rmab.report import Report, runs_needed  # loads Plotly, which no other command needs

    scenario = _load(file)
    prepare_folder(out.parent)
    if out.is_dir() or out.resolve() == file.resolve():
        raise InputError(f"--out cannot be {out}. Give a new file's name, such as report.html.")
    with running(runs_needed(scenario), workers) as source:
        finished = Report.of(scenario, source)
    write_file(out, finished.html().encode())
    print(out)


def _load(file: Path) -> Scenario:
    scenario = load_scenario(file)
    if warning := findings.exploration_warning(scenario):
        scale = findings.quicker_exploration_scale(scenario)
        tell(f"Warning: {warning} Try exploration_scale {scale}.")
    tell(*findings.model_notes(scenario))
    return scenario


def _at(scenario: Scenario, entry: str) -> Scenario:
    entry = entry.strip()
    if not (entry.isdecimal() and len(entry) < 20) or (entry[0] == "0" and len(entry) > 1):
        raise InputError(
            f"--budgets holds {quoted(entry)}. Give whole numbers without thousands separators, "
            "as in 500,1000,1500."
        )
    return scenario.but(budget=int(entry))
