import io
import json

import pandas as pd
import pytest

import rmab
from benchmarks import known_programmes as known
from rmab.effects.control import in_control
from tests.helpers import ROOT

LOG = ROOT / "examples" / "simulated_call_log.csv"
ORDER = ("--order", "L,P,S")


def test_three_quarters_of_the_example_visits_do_far_less(cli):
    _, printed, told = cli("effect", LOG)
    table = pd.read_csv(io.StringIO(printed))
    assert list(table)[:6] == ["state", "visits", "effect", "ci_low", "ci_high", "evidence"]
    assert list(table)[6:] == ["lasting", "lasting_low", "lasting_high"]
    assert list(table["state"][table["ci_low"] > 0]) == ["P", "all"]
    assert set(table["evidence"]) == {"looks random"}
    assert "75% went to people who were listening well or not listening" in told
    assert "far less, if anything" in told
    assert "reasons outside this file" in told


def test_a_fit_keeps_the_verdict_and_can_use_the_lots_alone(cli, tmp_path):
    programme = known.run(known.keen_and_lots, False, 0)
    programme.table().to_csv(file := tmp_path / "records.csv", index=False)
    with pytest.warns(UserWarning, match="chosen, not drawn by lot"):
        rmab.effect(file, order=["L", "P", "S"])
    _, printed, told = cli("fit", file, *ORDER, "--types", 1)
    assert json.loads(printed)["domain"]["fitted"]["evidence"] == "chosen"
    assert "Warning: Past visits were chosen" in told
    assert "forecast" in told
    drawn = ("--lottery", "by_lot", "--table", tmp_path / "rates.csv")
    _, printed, told = cli("fit", file, *ORDER, "--types", 1, *drawn)
    assert json.loads(printed)["domain"]["fitted"]["evidence"] == "by lot"
    rates = pd.read_csv(tmp_path / "rates.csv")
    assert rates["count"][rates["action"] == "active"].sum() == programme.lots.sum()
    assert json.loads(cli("fit", file, *ORDER, "--types", 1, "--rest", 2)[1])["rest_steps"] == 2


def test_the_lot_group_from_the_list_to_the_comparison(cli):
    group = ("--control-share", 0.25, "--seed", 4)
    listed = pd.read_csv(io.StringIO(cli("plan", LOG, "--budget", 80, *group)[1]))
    drawn = listed["id"][listed["by_lot"] == "yes"].to_numpy()
    assert len(drawn) > 10
    assert in_control(drawn, 0.25, 4).all()
    table = pd.read_csv(io.StringIO(cli("effect", LOG, *group, "--since", "2026-03-02")[1]))
    everyone = pd.read_csv(LOG)["simulated_id"].unique()
    size, by_default = (in_control(everyone, 0.25, seed).sum() for seed in (4, 0))
    assert table["control_people"].iloc[-1] == size != by_default
    assert "--since is needed" in cli("effect", LOG, *group)[2]
    assert "--control-share is needed" in cli("effect", LOG, "--since", "2026-03-02")[2]
