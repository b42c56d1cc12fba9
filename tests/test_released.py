"""What has been released. Entries may be added here, and never changed or removed."""

import inspect
import io
import json

import pandas as pd
import pytest
from typer.main import get_command

import rmab
from rmab.cli import app
from tests.helpers import ROOT, SMALL

READING = (
    "--id --time --state --action --active --order --cuts --rewards --period --day-first "
    "--month-first --left --encoding --sheet --seed"
)
READING += (
    " --costs --interventions --visit-time --visit-first --state-first --missing --combine "
    "--week-starts --priority --priority-values --exit --trait --keep --worker --group --answers "
    "--save-answers --rest --control-share"
)
FLAGS = {
    "app": "",
    "run": "--workers --out",
    "index": "--discount",
    "budget": "--budgets --workers",
    "report": "--out --workers",
    "effect": f"{READING} --lottery --randomised --since",
    "fit": f"{READING} --types --table --lottery --randomised",
    "plan": f"{READING} --budget --policy --absence --random-share --out --per-worker "
    "--fair-share --spend-all --no-spend-all",
    "example": "--blank",
}
PAGE_URLS = ["Budget", "Indices", "Model", "Paper", "Share", "Step_through", "Your_data"]
PAGE_URLS += ["Effect", "List", "Report"]
TABLES = {
    "summary": "policy mean_reward ci_low ci_high final_reward gain_share gain_over_random "
    "unused_visits",
    "curves": "policy step reward ci_low ci_high",
    "states": "policy step state share",
    "visits": "policy category state visits_per_step chance_of_visit",
    "left_out": "policy category people never_visited mean_visits p10_visits median_visits "
    "p90_visits most_visits",
    "indices": "policy category state step learned p10 p90 exact q_difference",
}
EXACT = "category state whittle q_difference indexable multichain"
FITTED = "type state action next_state count out_of probability ci_low ci_high too_little_data"
LOG = ROOT / "examples" / "simulated_call_log.csv"


def assert_opens_with(table, columns):
    """New columns go at the end, for programs that read by position."""
    if isinstance(table, str):
        table = pd.read_csv(io.StringIO(table))
    assert list(table.columns[: len(columns.split())]) == columns.split()


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    parameters = get_command(app).commands[command].params
    offered = {flag for each in parameters for flag in (*each.opts, *each.secondary_opts)}
    assert set(FLAGS[command].split()) <= offered


@pytest.mark.parametrize("url", PAGE_URLS)
def test_page_urls(url):
    assert (ROOT / "pages" / f"{url}.py").exists()


def test_functions_and_their_arguments():
    assert {"InputError", "Result", "exact_indices", "simulate"} <= set(rmab.__all__)
    assert inspect.signature(rmab.simulate).parameters["workers"].default is None
    assert isinstance(rmab.simulate(scenario=SMALL, workers=1), rmab.Result)
    assert_opens_with(rmab.exact_indices(scenario=SMALL, discount=0.9), EXACT)
    assert isinstance(error := rmab.InputError("Too few."), ValueError)
    assert (str(error), error.args) == ("Too few.", ("Too few.",))


def test_result():
    result = rmab.simulate(SMALL)
    for name, columns in TABLES.items():
        assert_opens_with(getattr(result, name), columns)
    assert result.ceiling > 0
    assert result.scenario.items() >= SMALL.items()


def test_the_columns_and_files_of_the_commands(cli, tmp_path):
    (file := tmp_path / "scenario.json").write_text(json.dumps(SMALL))
    assert_opens_with(cli("run", file, "--out", tmp_path / "out")[1], TABLES["summary"])
    for name, columns in TABLES.items():
        assert_opens_with(pd.read_csv(tmp_path / "out" / f"{name}.csv"), columns)
    assert (tmp_path / "out" / "scenario.json").exists()
    assert_opens_with(cli("index", file)[1], EXACT)
    assert_opens_with(cli("budget", file, "--budgets", 4)[1], f"budget {TABLES['summary']}")
    assert_opens_with(cli("plan", LOG, "--budget", 20)[1], "rank id state index reason")
    assert json.loads(cli("fit", LOG, "--types", 1, "--table", tmp_path / "t.csv")[1])["arms"]
    assert_opens_with(pd.read_csv(tmp_path / "t.csv"), FITTED)
