"""Commands print what the last release printed. A sample changes only if it was wrong."""

import io
import json

import pandas as pd
import pytest

from benchmarks.simulated_records import of_several_kinds
from tests.helpers import DATA, ROOT, SMALL

OUTPUTS = DATA / "released_outputs"
KINDS = "KINDS --order L,P,S --costs call=1,visit=4"
POOLED = "LOG --policy pooled"  # which was the default
COMMANDS = {
    "run": "run SCENARIO",
    "index": "index SCENARIO --discount 0.9",
    "budget": "budget SCENARIO --budgets 0,4,16",
    "plan": f"plan {POOLED} --budget 40 --rest 1 --random-share 0.1 --keep date",
    "plan_wiql": "plan LOG --budget 30 --policy wiql --cuts 10,60 --seed 3",
    "plan_workers": f"plan {POOLED} --worker worker --per-worker 5 --control-share 0.2 --absence 2",
    "plan_months": f"plan {POOLED} --budget 25 --period month --combine max --visit-first",
    "plan_kinds": f"plan {KINDS} --policy pooled --budget 60",
    "effect": "effect LOG",
    "effect_by_lot": "effect LOG --randomised --rewards 0,1,3",
    "effect_lot_group": "effect LOG --control-share 0.3 --since 2026-03-02",
    "effect_kinds": f"effect {KINDS} --randomised",
    "fit": "fit LOG --types 2 --table TABLE",
    "fit_kinds": f"fit {KINDS} --types 1 --table TABLE",
}


def printed(cli, folder, name):
    files = {key: folder / key for key in ("SCENARIO", "KINDS", "TABLE")}
    files["LOG"] = ROOT / "examples" / "simulated_call_log.csv"
    files["SCENARIO"].write_text(json.dumps(SMALL))
    of_several_kinds(150, 10).to_csv(files["KINDS"], index=False)
    code, out, told = cli(*(files.get(word, word) for word in COMMANDS[name].split()))
    assert code == 0, told
    return files["TABLE"].read_text("utf-8-sig") if files["TABLE"].exists() else out


@pytest.mark.parametrize("name", COMMANDS)
def test_the_output_is_as_released(cli, tmp_path, name):
    released = pd.read_csv(OUTPUTS / f"{name}.csv")
    now = pd.read_csv(io.StringIO(printed(cli, tmp_path, name)))
    pd.testing.assert_frame_equal(now[released.columns], released, rtol=1e-3, atol=2e-4)
