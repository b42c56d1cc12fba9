"""The commands that take a programme's records."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Context, Option

from rmab.cli.reading import options, reads_records
from rmab.cli.terminal import show_note, tell

File = Annotated[Path, Argument(metavar="RECORDS", help="CSV, Excel, Stata or Parquet.")]
SeedFlag = Annotated[int, Option(help="The same seed gives the same result.")]
RestFlag = Annotated[int, Option(help="Periods of rest after a visit.")]
LotteryFlag = Annotated[str | None, Option(help="A yes/no column that marks visits drawn by lot.")]
RandomisedFlag = Annotated[
    bool, Option("--randomised", help="All visits, or whole people, were drawn by lot.")
]
ControlFlag = Annotated[
    float, Option(help="The share of people in the lot group, who get their visits by lot.")
]


@reads_records
def effect(
    context: Context,
    records: File,
    lottery: LotteryFlag = None,
    randomised: RandomisedFlag = False,
    rest: RestFlag = 0,
    control_share: ControlFlag = 0.0,
    since: Annotated[
        str | None, Option(help="Compare the list with its lot group, from this period on.")
    ] = None,
    seed: Annotated[int, Option(help="The seed of the lists, which fixes the lot group.")] = 0,
    **reading: object,
) -> None:
    """Did the visits work? Print what a visit added in each state."""
    from rmab.cli.tables import print_table
    from rmab.tasks import find_effect

    print_table(find_effect(records, options(context), partial(show_note, context)))


@reads_records
def fit(
    context: Context,
    records: File,
    types: Annotated[int | None, Option(help="How many types. By default the data choose.")] = None,
    table: Annotated[Path | None, Option(help="Save the counts and intervals as CSV.")] = None,
    lottery: LotteryFlag = None,
    randomised: RandomisedFlag = False,
    rest: RestFlag = 0,
    control_share: ControlFlag = 0.0,
    seed: SeedFlag = 0,
    **reading: object,
) -> None:
    """Fit a model to records, and print a scenario file that uses it."""
    from rmab.fitting.fit import COHORT
    from rmab.model.scenario_file import to_json
    from rmab.tasks import fit_records

    found, scenario = fit_records(records, options(context), partial(show_note, context))
    cohort = found.table[found.table["type"] == COHORT].drop(columns=["type", "too_little_data"])
    tell(cohort.astype({"count": int, "out_of": int}).round(3).to_string(index=False))
    sys.stdout.write(to_json(scenario))


@reads_records
def plan(
    context: Context,
    records: File,
    budget: Annotated[
        int | None,
        Option(help="How many to visit (M), or the most to spend. By default, the workers' sum."),
    ] = None,
    policy: Annotated[Literal["pooled", "wiql"], Option(help="The learner.")] = "pooled",
    rest: RestFlag = 0,
    absence: Annotated[int, Option(help="No row for this many periods means having left.")] = 1,
    random_share: Annotated[float, Option(help="The share picked by lot, from 0 to 1.")] = 0.0,
    control_share: ControlFlag = 0.0,
    per_worker: Annotated[
        int | None, Option(help="The most that each worker can do, counted as the budget is.")
    ] = None,
    fair_share: Annotated[
        float, Option(help="Each group gets at least this share of what its size would give it.")
    ] = 0.0,
    spend_all: Annotated[
        bool, Option(help="Whether to fill the budget with those who gain little or nothing.")
    ] = True,
    out: Annotated[
        Path | None, Option(help="Save the list too: .xlsx for sheets to print, or CSV for Excel.")
    ] = None,
    seed: SeedFlag = 0,
    **reading: object,
) -> None:
    """Print the people to visit next, best first."""
    from rmab.cli.tables import print_table
    from rmab.tasks import plan_visits

    print_table(plan_visits(records, options(context), partial(show_note, context)))


def example(blank: Annotated[bool, Option("--blank", help="Only a header.")] = False) -> None:
    """Print a simulated call log to try `effect`, `fit` and `plan` on, or a blank template."""
    from rmab.records.example import TEMPLATE, example_log

    sys.stdout.write(TEMPLATE if blank else example_log())
