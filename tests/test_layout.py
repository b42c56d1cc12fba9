import ast
import subprocess
import sys

import rmab
from tests.helpers import ROOT

LAYERS = [
    "phrases",
    "errors",
    "model",
    "files",
    "solvers",
    "policies",
    "simulation",
    "analysis",
    "records",
    "programme",
    "teaching",
    "text",
    "charts",
    "report",
    "tasks",
    "api",
    "cli",
    "ui",
]
LOWEST_USER = {"pandas": "files", "plotly": "charts", "streamlit": "cli"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.split(".")


def test_imports_point_down_the_layers():
    for path in (ROOT / "rmab").rglob("*.py"):
        if path.parent == ROOT / "rmab" and path.stem in ("__init__", "__main__"):
            continue
        layer = LAYERS.index(path.relative_to(ROOT / "rmab").parts[0].removesuffix(".py"))
        for package, *inner in imports(path):
            needed = (
                [*inner, "api"][0] if package == "rmab" else LOWEST_USER.get(package, "phrases")
            )
            assert LAYERS.index(needed) <= layer, f"{path} imports {package} {inner}"


def test_the_library_loads_neither_streamlit_nor_plotly():
    code = "import sys; from rmab import *; print({'streamlit', 'plotly'} & set(sys.modules))"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.strip() == "set()"


def test_the_public_api():
    assert rmab.__all__ == [
        "InputError",
        "Policy",
        "Result",
        "compare_budgets",
        "effect",
        "exact_indices",
        "fit",
        "plan",
        "register_policy",
        "simulate",
    ]
    assert all(hasattr(rmab, name) for name in rmab.__all__)
