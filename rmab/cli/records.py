"""The commands that take a programme's records."""

import math
import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context, Option

from rmab.analysis.spreadsheet import excel_csv
from rmab.analysis.wording import counted
from rmab.cli.terminal import print_table, tell, write_file
from rmab.model.encoding import read_bytes
from rmab.model.errors import InputError
from rmab.model.fields import MAX_ARMS, MAX_SEED, MAX_STEPS
from rmab.model.scenario_file import to_json
from rmab.records.example import TEMPLATE, example_log
from rmab.records.fit import COHORT, fit_model
from rmab.records.history import History, read_history
from rmab.records.layout import FLAGS, ROLES, Grouping, Layout, guess_columns, number_list
from rmab.records.plan import Learner, Rules, learned_indices, visit_list
from rmab.records.reading import read_sheet
from rmab.records.sheet import MAX_FILE_BYTES


def _reading(text: str, *names: str) -> Any:
    return Option(*names, help=text, rich_help_panel="Reading the records", show_default=False)


Records = Annotated[Path, Argument(metavar="RECORDS", help="CSV, TSV, xlsx or Parquet.")]
Column = Annotated[str | None, _reading("The column's name. Guessed if not given.")]
Active = Annotated[str | None, _reading("The value that means an intervention.")]
Order = Annotated[str | None, _reading("State labels, worst first, as in low,mid,high.")]
Cuts = Annotated[str | None, _reading("Turn a number into states, as in 5,50.")]
Rewards = Annotated[str | None, _reading("One for each state. By default 0,1,2 and so on.")]
Grouped = Annotated[Grouping | None, _reading("How dates are grouped. By default, by week.")]
DayFirst = Annotated[bool | None, _reading("How to read 01/02/2026.", "--day-first/--month-first")]
Left = Annotated[str | None, _reading("A yes/no column that marks those who have left.")]
Encoding = Annotated[str | None, _reading("Such as cp1251. Detected if not given.")]
Tab = Annotated[str | None, _reading("A workbook's sheet. By default the first with a table.")]
Seed = Annotated[int, Option(min=0, max=MAX_SEED, help="The same seed gives the same result.")]


def fit(
    context: Context,
    records: Records,
    types: Annotated[int | None, Option(help="How many types. By default the data choose.")] = None,
    table: Annotated[Path | None, Option(help="Save the counts and intervals as CSV.")] = None,
    seed: Seed = 0,
    id: Column = None,
    time: Column = None,
    state: Column = None,
    action: Column = None,
    active: Active = None,
    order: Order = None,
    cuts: Cuts = None,
    rewards: Rewards = None,
    period: Grouped = None,
    day_first: DayFirst = None,
    left: Left = None,
    encoding: Encoding = None,
    sheet: Tab = None,
) -> None:
    """Fit a model to records, and print a scenario file that uses it."""
    found = fit_model(_history(records, context.params), types, seed)
    cohort = found.table[found.table["type"] == COHORT].drop(columns=["type", "too_little_data"])
    how = "as asked" if types else "chosen by held-out likelihood"
    tell(
        cohort.astype({"count": int, "out_of": int}).round(3).to_string(index=False),
        f"Fitted {counted(len(found.model.categories), 'type')}, {how}.",
        *(f"Warning: {warning}" for warning in found.warnings),
    )
    if table:
        write_file(table, excel_csv(found.table))
    sys.stdout.write(to_json(found.scenario()))


def plan(
    context: Context,
    records: Records,
    budget: Annotated[int, Option(min=0, max=MAX_ARMS, help="How many to visit (M).")],
    policy: Annotated[Learner, Option(help="The learner.")] = "pooled",
    priority: Annotated[str | None, Option(help="A yes/no column: always visit these.")] = None,
    rest: Annotated[int, Option(min=0, max=MAX_STEPS, help="Periods of rest after a visit.")] = 0,
    absence: Annotated[
        int, Option(min=1, max=MAX_STEPS, help="No row for this many periods means having left.")
    ] = 1,
    random_share: Annotated[float, Option(min=0, max=1, help="The share picked by lot.")] = 0.0,
    out: Annotated[Path | None, Option(help="Save the list as a CSV for Excel too.")] = None,
    seed: Seed = 0,
    id: Column = None,
    time: Column = None,
    state: Column = None,
    action: Column = None,
    active: Active = None,
    order: Order = None,
    cuts: Cuts = None,
    rewards: Rewards = None,
    period: Grouped = None,
    day_first: DayFirst = None,
    left: Left = None,
    encoding: Encoding = None,
    sheet: Tab = None,
) -> None:
    """Print the people to visit next, best first."""
    if math.isnan(random_share):
        raise InputError("--random-share must be a number from 0 to 1.")
    history = _history(records, context.params)
    rules = Rules(budget, rest, absence, random_share, seed)
    found = visit_list(history, learned_indices(history, policy, seed), rules)
    tell(found.finding, *found.notes)
    if out:
        write_file(out, excel_csv(found.table))
    print_table(found.table)


def example(blank: Annotated[bool, Option("--blank", help="Only a header.")] = False) -> None:
    """Print a simulated call log to try `fit` and `plan` on, or a blank template."""
    sys.stdout.write(TEMPLATE if blank else example_log())


def _history(records: Path, flags: dict[str, Any]) -> History:
    for output in filter(None, (flags.get("out"), flags.get("table"))):
        if Path(output).resolve() == records.resolve():
            raise InputError(
                f"Saving to {output} would overwrite the records. Choose another name."
            )
    sheet = read_sheet(read_bytes(records, MAX_FILE_BYTES), flags["encoding"], flags["sheet"])
    as_given = (*ROLES, *FLAGS, "active", "period", "day_first")
    asked = Layout(
        **{key: flags.get(key) for key in as_given},
        order=tuple(part.strip() for part in flags["order"].split(",")) if flags["order"] else None,
        cuts=number_list("cuts", flags["cuts"]),
        rewards=number_list("rewards", flags["rewards"]),
    )
    layout = guess_columns(sheet, asked)
    roles = [role for role in (*ROLES, *FLAGS) if role in flags]
    guesses = [
        f"--{r} {getattr(layout, r)!r}" for r in roles if getattr(layout, r) and not flags[r]
    ]
    tell(f"Guessed {', '.join(guesses)}." if guesses else None)
    history = read_history(sheet, layout)
    tell(history.account, *history.notes)
    return history
