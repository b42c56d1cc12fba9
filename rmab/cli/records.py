"""The commands that take a programme's records."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rmab.cli.flags import with_flags
from rmab.cli.terminal import Terminal, tell
from rmab.effects.options import EffectRequest
from rmab.fitting.options import FitRequest
from rmab.planning.options import PlanRequest


@with_flags(EffectRequest)
def effect(request: EffectRequest, terminal: Terminal) -> None:
    """Did the visits work? Print what a visit added in each state."""
    from rmab.cli.tables import print_table
    from rmab.programme import task

    print_table(task.effect(request, terminal))


@with_flags(FitRequest)
def fit(request: FitRequest, terminal: Terminal) -> None:
    """Fit a model to records, and print a scenario file that uses it."""
    from rmab.fitting.rates import COHORT
    from rmab.model.scenario_file import to_json
    from rmab.programme import task

    found, scenario = task.fit(request, terminal)
    cohort = found.table[found.table["type"] == COHORT].drop(columns=["type", "too_little_data"])
    tell(cohort.astype({"count": int, "out_of": int}).round(3).to_string(index=False))
    sys.stdout.write(to_json(scenario))


@with_flags(PlanRequest)
def plan(request: PlanRequest, terminal: Terminal) -> None:
    """Print the people to visit next, best first."""
    from rmab.cli.tables import print_table
    from rmab.programme import task

    print_table(task.plan(request, terminal))


def programme(
    file: Annotated[Path, Argument(metavar="PROGRAMME", help="A programme file.")],
    erase: Annotated[str | None, Option(metavar="ID", help="Erase this person from it.")] = None,
    back_to: Annotated[
        str | None, Option(metavar="PERIOD", help="Forget all after it, as after a wrong export.")
    ] = None,
) -> None:
    """Print the history in a programme file, or take something out of it."""
    from rmab.cli.tables import print_table
    from rmab.programme import forgetting, storage
    from rmab.programme.progress import tidy_history
    from rmab.programme.recall import recall
    from rmab.programme.task import existing
    from rmab.programme.text.updates import contents, erased, taken_back

    stored = existing(file)
    changed = stored.programme if back_to is None else forgetting.back_to(stored.programme, back_to)
    changed = changed if erase is None else forgetting.without_person(changed, erase)
    if changed is stored.programme:
        tell(
            contents(changed), *(f"{name}: {rule}" for name, rule in changed.rules.given().items())
        )
        print_table(tidy_history(changed, recall(changed).history))
    else:
        storage.save(file, changed, stored.revision)
        tell(back_to and taken_back(changed), erase and erased(erase))


def example(blank: Annotated[bool, Option("--blank", help="Only a header.")] = False) -> None:
    """Print a simulated call log to try `effect`, `fit` and `plan` on, or a blank template."""
    from rmab.records.example import TEMPLATE, example_log

    sys.stdout.write(TEMPLATE if blank else example_log())
