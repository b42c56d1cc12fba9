"""The commands that take a programme's records."""

import sys
from typing import Annotated

from typer import Option

from rmab.cli.flags import with_flags
from rmab.cli.terminal import Terminal, tell
from rmab.effects.options import EffectRequest
from rmab.fitting.options import FitRequest
from rmab.planning.options import PlanRequest


@with_flags(EffectRequest)
def effect(request: EffectRequest, terminal: Terminal) -> None:
    """Did the visits work? Print what a visit added in each state."""
    from rmab.cli.tables import print_table
    from rmab.effects.task import find_effect

    print_table(find_effect(request, terminal))


@with_flags(FitRequest)
def fit(request: FitRequest, terminal: Terminal) -> None:
    """Fit a model to records, and print a scenario file that uses it."""
    from rmab.fitting.fit import COHORT
    from rmab.fitting.task import fit_records
    from rmab.model.scenario_file import to_json

    found, scenario = fit_records(request, terminal)
    cohort = found.table[found.table["type"] == COHORT].drop(columns=["type", "too_little_data"])
    tell(cohort.astype({"count": int, "out_of": int}).round(3).to_string(index=False))
    sys.stdout.write(to_json(scenario))


@with_flags(PlanRequest)
def plan(request: PlanRequest, terminal: Terminal) -> None:
    """Print the people to visit next, best first."""
    from rmab.cli.tables import print_table
    from rmab.planning.task import plan_visits

    print_table(plan_visits(request, terminal))


def example(blank: Annotated[bool, Option("--blank", help="Only a header.")] = False) -> None:
    """Print a simulated call log to try `effect`, `fit` and `plan` on, or a blank template."""
    from rmab.records.example import TEMPLATE, example_log

    sys.stdout.write(TEMPLATE if blank else example_log())
