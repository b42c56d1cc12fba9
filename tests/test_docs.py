"""The docs' examples run, and their links lead somewhere."""

import io
import json
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest

import rmab
from rmab.model.builtin import DOMAINS
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.simulation.loading import checked_scenario
from tests.helpers import ROOT, SMALL

DOCS = ROOT / "docs"
IN_THE_APP = """
from streamlit.testing.v1 import AppTest
app = AppTest.from_file("app.py", default_timeout=120).run()
app.multiselect(key="policies").set_value(["Waiting", "Random"])
app.session_state["Policy options"] = True
app.run()
assert not app.exception
print(app.number_input(key="option Waiting urgency").label, *app.table[0].value["Policy"])
"""


def text(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)
    assert found
    return found


@pytest.mark.usefixtures("own_policies")
def test_a_policy_from_outside_the_package():
    exec("\n".join(blocks("new-policy.md", "python")), names := {})
    most = names["result"].left_out.groupby("policy")["most_visits"].max()
    assert most["waiting"] == 80 * 20 / 100 < most["urgent"]


def test_a_new_policy_is_one_file_and_one_entry(tmp_path):
    for folder in ("rmab", "pages"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "app.py", tmp_path)
    policies = tmp_path / "rmab" / "policies"
    source = blocks("new-policy.md", "python")[0].replace("rmab.Policy", "Policy")
    source = source.replace("import rmab", "from rmab.policies.base import Policy")
    (policies / "waiting.py").write_text(source)
    for patch in blocks("new-policy.md", "diff"):
        added, anchor = (line[1:] for line in patch.splitlines(keepends=True))
        (table := policies / "__init__.py").write_text(
            table.read_text().replace(anchor, added + anchor)
        )

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, text=True)

    chosen = ["waiting", {"name": "waiting", "urgency": 100, "label": "urgent"}]
    (tmp_path / "waiting.json").write_text(json.dumps(SMALL | {"policies": chosen}))
    printed = python("-m", "rmab", "run", "waiting.json", "--out", "out")
    assert list(pd.read_csv(io.StringIO(printed))["policy"]) == ["waiting", "urgent"]
    most = pd.read_csv(tmp_path / "out" / "left_out.csv").groupby("policy")["most_visits"].max()
    assert most["waiting"] == SMALL["steps"] * SMALL["budget"] / SMALL["arms"] < most["urgent"]
    assert set(python("-c", IN_THE_APP).split()) == {"urgency", "Waiting", "Random"}


@pytest.mark.filterwarnings("ignore:Past visits look random:UserWarning")
def test_the_library_page(monkeypatch):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks("library.md", "python")), names := {})
    assert [name for name in rmab.__all__ if name not in text("library.md")] == []
    listed = re.findall(r"^\| `(\w+)` \| (.*) \|$", text("library.md"), re.MULTILINE)
    tables = {name for name in vars(rmab.Result) if name[0] != "_"} - {
        "ceiling",
        "scenario",
        "notes",
    }
    assert {name: re.findall(r"\w+", columns) for name, columns in listed} == {
        name: list(getattr(names["result"], name).columns) for name in tables
    }


@pytest.mark.parametrize("page", sorted(DOCS.glob("*.md")), ids=lambda p: p.name)
def test_the_files_named_exist(page):
    named = re.findall(r"`((?:rmab|tests|benchmarks)/[\w/.]*)`", text(page))
    assert {path for path in named if not (ROOT / path).exists()} <= {"rmab/policies/waiting.py"}


def test_the_wider_models_and_the_domains():
    assert checked_scenario(json.loads(blocks("wider.md", "json")[0])).has_clock
    assert DOMAINS.keys() <= set(re.findall(r"`(\w+)`", text("domains.md")))


def test_the_scenario_page():
    assert [checked_scenario(json.loads(each)).arms for each in blocks("scenario.md", "json")] == [
        2000,
        300,
        200,
    ]
    options = [key for policy in POLICIES.values() for key in policy.Options.model_fields]
    chances = [key for domain in DOMAINS.values() for key in domain.parameters]
    keys = {*Scenario.model_fields, *POLICIES, *DOMAINS, *options, *chances}
    assert keys - set(re.findall(r"`(\w+)`", text("scenario.md"))) == set()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [each.lower().replace(" ", "-") for each in headings]
