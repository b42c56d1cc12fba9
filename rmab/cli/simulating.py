"""What the commands that take a scenario file do."""

import re
from pathlib import Path

import rmab
from rmab.budgets.split import runs_alone
from rmab.budgets.sweep import at_budgets, summaries
from rmab.cli.progress import running
from rmab.cli.tables import print_table
from rmab.cli.terminal import tell
from rmab.common.encoding import write_bytes
from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.common.spreadsheet import excel_csv
from rmab.comparison.comparison import gather
from rmab.comparison.text import findings
from rmab.comparison.text.doubt import basis, evidence_note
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
    tell(findings.unused_note(comparison), findings.gain_share_note(comparison))
    tell(findings.open_finding(comparison))
    print_table(result.summary)
    if out:
        for table in ("summary", "curves", "states", "visits", "left_out", "indices"):
            write_bytes(out / f"{table}.csv", excel_csv(getattr(result, table)))
        write_bytes(out / "scenario.json", to_json(scenario).encode())


def index(file: Path, discount: float) -> None:
    scenario = load_scenario(file)
    table, model = rmab.exact_indices(scenario, discount=discount), scenario.model
    flags = table.drop_duplicates("category")[["indexable", "multichain"]].to_numpy().T
    tell(*findings.fallback_notes(model, *flags), findings.index_unit_note(model))
    print_table(table)


def budget(file: Path, budgets: str, workers: int | None) -> None:
    points = at_budgets(_load(file), [_whole(entry.strip()) for entry in budgets.split(",")])
    with running(points + runs_alone(points), workers) as source:
        table = summaries(points, source)
    print_table(table)


def report(file: Path, out: Path, workers: int | None) -> None:
    from rmab.report import Report, runs_needed  # loads Plotly, which no other command needs

    scenario = _load(file)
    _prepare_folder(out.parent)
    if out.is_dir() or out.resolve() == file.resolve():
        raise InputError(f"cannot be {out}. Give a new file's name, such as report.html.", "out")
    with running(runs_needed(scenario), workers) as source:
        finished = Report.of(scenario, source)
    assert finished  # this source waits for every run
    write_bytes(out, finished.html().encode())
    print(out)


def _load(file: Path) -> Scenario:
    scenario = load_scenario(file)
    if warning := findings.exploration_warning(scenario):
        scale = findings.quicker_exploration_scale(scenario)
        tell(f"Warning: {warning} Try exploration_scale {scale}.")
    tell(*findings.model_notes(scenario))
    if scenario.fitted:
        verdict = evidence_note(scenario.fitted.evidence)
        tell(basis(scenario), f"Warning: {verdict.text}" if verdict.warning else verdict.text)
    return scenario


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
