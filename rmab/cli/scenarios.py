"""The flags of the commands that take a scenario file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

File = Annotated[Path, Argument(metavar="SCENARIO", help="A scenario file (JSON).")]
Cores = Annotated[
    int | None, Option(min=1, help="Cores to use; all by default. It never changes the result.")
]


def run(
    file: File,
    workers: Cores = None,
    out: Annotated[Path | None, Option(help="A folder for the curves and other tables.")] = None,
) -> None:
    """Simulate a scenario, and print each policy's mean reward per step."""
    from rmab.cli import simulating

    simulating.run(file, workers, out)


def index(
    file: File,
    discount: Annotated[float, Option(help="From 0 to 1, where 1 is the average reward.")] = 1.0,
) -> None:
    """Print the exact Whittle index of each category and state."""
    from rmab.cli import simulating

    simulating.index(file, discount)


def budget(
    file: File,
    budgets: Annotated[str, Option(help="Visits or units of cost per step, as in 500,1000,1500.")],
    workers: Cores = None,
) -> None:
    """Simulate a scenario at several budgets, with the mix of interventions at each."""
    from rmab.cli import simulating

    simulating.budget(file, budgets, workers)


def report(
    file: File, out: Annotated[Path, Option(help="The HTML file to write.")], workers: Cores = None
) -> None:
    """Write a one-file HTML report, and print its path."""
    from rmab.cli import simulating

    simulating.report(file, out, workers)
