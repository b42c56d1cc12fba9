import ast
import graphlib
import subprocess
import sys

import rmab
from tests.helpers import ROOT

LAYERS = [
    "common",
    "model",
    "solvers",
    "policies",
    "allocation",
    "simulation",
    "records",
    "comparison",
    "budgets",
    "teaching",
    "effects",
    "fitting",
    "planning",
    "programme",
    "report",
    "api",
    "jobs",
    "cli",
    "ui",
]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "rmab").rglob("*.py")
    if path.stem != "__main__"
}


def imports(module):
    """Those inside functions too."""
    for node in ast.walk(ast.parse(MODULES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            named = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in named)


def own_imports(module):
    return {name for name in imports(module) if name in MODULES and name != "rmab"}


def test_imports_point_down_the_layers():
    upward = [
        (module, imported)
        for module in MODULES.keys() - {"rmab"}
        for imported in own_imports(module)
        if LAYERS.index(imported.split(".")[1]) > LAYERS.index(module.split(".")[1])
    ]
    assert upward == []


def test_there_is_no_import_circle():
    graph = {module: own_imports(module) - {module} for module in MODULES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def test_a_features_numbers_import_neither_its_text_nor_its_charts():
    features = LAYERS[LAYERS.index("records") : LAYERS.index("report")]
    shown = {"text", "charts", "plotly"}
    found = [
        (module, imported)
        for module in MODULES
        if (parts := module.split("."))[1:2] and parts[1] in features and not shown & set(parts)
        for imported in imports(module)
        if shown & set(imported.split(".")) and parts[-1] not in ("task", "example")
    ]
    assert found == []


def test_only_the_pages_and_their_launcher_import_streamlit():
    users = {m for m in MODULES if any(name.split(".")[0] == "streamlit" for name in imports(m))}
    assert {module for module in users if not module.startswith("rmab.ui")} == {
        "rmab.cli.dashboard"
    }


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
