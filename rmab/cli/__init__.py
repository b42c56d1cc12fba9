"""The command line. Tables go to standard output; progress and warnings to standard error."""

import os
import sys

import typer

from rmab.cli import dashboard, records, scenarios
from rmab.cli.terminal import tell, use_utf8
from rmab.model.errors import InputError

app = typer.Typer(
    help="Explore whom a programme should visit when it cannot visit everyone.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_PASS_THROUGH = {"allow_extra_args": True, "ignore_unknown_options": True}
app.command(context_settings=_PASS_THROUGH)(dashboard.app)
for command in (
    *(scenarios.run, scenarios.index, scenarios.budget, scenarios.report),
    *(records.fit, records.plan, records.example),
):
    app.command()(command)


def main() -> None:
    use_utf8()
    try:
        app()
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
