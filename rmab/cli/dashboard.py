"""`rmab app`."""

from pathlib import Path

import typer


def main_script() -> Path:
    """Find app.py: inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    packaged = package / "dashboard" / "app.py"
    return packaged if packaged.exists() else package.parent / "app.py"


def app(context: typer.Context) -> None:
    """Start the dashboard. Further options go to Streamlit, as in --server.port 8600."""
    from streamlit.web.cli import main  # slow to import, and no other command needs it

    main(["run", str(main_script()), *context.args], prog_name="streamlit")
