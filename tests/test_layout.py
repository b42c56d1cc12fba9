import ast
import subprocess
import sys

import rmab
from tests.helpers import ROOT

LAYERS = [
    "model",
    "solvers",
    "policies",
    "simulation",
    "analysis",
    "records",
    "charts",
    "report",
    "cli",
    "ui",
]
LOWEST_USER = {"pandas": "analysis", "plotly": "charts", "streamlit": "cli"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")


def test_imports_point_down_the_layers():
    for path in (ROOT / "rmab").glob("*/**/*.py"):
        layer = LAYERS.index(path.relative_to(ROOT / "rmab").parts[0])
        for package, *inner in imports(path):
            needed = inner[0] if package == "rmab" else LOWEST_USER.get(package, "model")
            assert LAYERS.index(needed) <= layer, f"{path} imports {package} {inner}"


def test_the_library_loads_neither_streamlit_nor_plotly():
    code = "import sys, rmab; print({'streamlit', 'plotly'} & set(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.strip() == "set()"


def test_the_public_api():
    assert rmab.__all__ == ["InputError", "Result", "exact_indices", "simulate"]
