import io
import json
import re
import subprocess
import sys

import pandas as pd

from tests.helpers import ROOT, SMALL

HEAVY = {"pandas", "scipy", "pyarrow", "pydantic", "plotly", "streamlit", "jinja2"}


def test_help_loads_no_heavy_library():
    python = [sys.executable, "-X", "importtime", "-m", "rmab"]
    ran = subprocess.run([*python, "--help"], cwd=ROOT, capture_output=True, text=True)
    loaded = set(re.findall(r"\| +(\w+)", ran.stderr))
    assert "Usage" in ran.stdout and "typer" in loaded
    assert loaded & HEAVY == set()


def test_a_budget_of_0_leaves_out_the_priority_group_too(cli, tmp_path):
    keys = SMALL | {"priority_share": 0.1, "policies": ["opt", "none"]}
    (file := tmp_path / "scenario.json").write_text(json.dumps(keys))
    code, out, err = cli("budget", file, "--budgets", "0,20")
    assert code == 0, err
    reward = pd.read_csv(io.StringIO(out), index_col=["budget", "policy"])["mean_reward"]
    assert reward[0, "none"] == reward[0, "opt"] < reward[20, "opt"]

    code, _, err = cli("budget", file, "--budgets", "2,20")
    assert code == 2 and "--budgets" in err and "priority" in err
