import io
import json

import pandas as pd
import pytest

import rmab
from tests.helpers import AWKWARD_NAMES, ROOT, SMALL, awkward_document

EXAMPLE_LOG = ROOT / "examples" / "simulated_call_log.csv"
RUN_COLUMNS = ["policy", "mean_reward", "ci_low", "ci_high", "final_reward", "gain_share"]


@pytest.fixture
def saved(tmp_path):
    def save(**keys):
        (tmp_path / "scenario.json").write_text(json.dumps(SMALL | keys))
        return tmp_path / "scenario.json"

    return save


def table(text):
    return pd.read_csv(io.StringIO(text))


def test_run_prints_what_the_library_returns(cli, saved, tmp_path):
    code, out, err = cli("run", saved(), "--workers", 2, "--out", tmp_path / "results")
    assert code == 0
    assert list(table(out).columns[:6]) == RUN_COLUMNS
    pd.testing.assert_frame_equal(table(out), rmab.simulate(SMALL).summary, check_dtype=False)
    assert "exploration_scale" in err
    assert len(pd.read_csv(tmp_path / "results" / "curves.csv")) == 6 * 20


def test_a_terminal_gets_an_aligned_table(cli, saved, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    _, out, _ = cli("index", saved())
    assert "15.200" in out and "," not in out


def test_index(cli, saved):
    average, discounted = (
        table(cli("index", saved(), *more)[1]) for more in ([], ["--discount", 0.9])
    )
    assert list(average.columns[:5]) == [
        "category",
        "state",
        "whittle",
        "q_difference",
        "indexable",
    ]
    assert average["whittle"][1] == pytest.approx(15.2)
    assert 0 < discounted["whittle"][1] < 15


def test_budget(cli, saved):
    found = table(cli("budget", saved(policies=["opt"]), "--budgets", "0,8,16")[1])
    assert list(found.columns[:7]) == ["budget", *RUN_COLUMNS]
    assert found["budget"].tolist() == [0, 8, 16]
    assert found["mean_reward"].is_monotonic_increasing


def test_the_report_is_one_file_that_keeps_names_as_text(cli, saved, tmp_path):
    code, out, _ = cli("report", saved(**awkward_document()), "--out", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (code, out.strip()) == (0, str(tmp_path / "r.html"))
    assert AWKWARD_NAMES[0] not in page
    assert "&lt;script&gt;alert(1)" in page
    assert "<script src" not in page


def test_formulas_stay_text_and_negative_numbers_stay_numbers(cli, saved):
    found = table(cli("run", saved(**awkward_document()))[1])
    assert found["policy"].tolist() == [*AWKWARD_NAMES[:2], "'=1+1"]
    assert (found["mean_reward"] < 0).all()


def test_fit_prints_a_scenario_that_runs(cli):
    code, out, err = cli("fit", EXAMPLE_LOG, "--types", 2)
    assert code == 0
    assert "Used 15," in err and "outside the records" in err
    assert len(rmab.simulate(json.loads(out) | {"trials": 2, "steps": 5}).summary) == 7


@pytest.mark.parametrize("policy", ["pooled", "wiql"])
def test_plan(cli, policy):
    found = table(cli("plan", EXAMPLE_LOG, "--budget", 30, "--policy", policy)[1])
    assert list(found.columns) == ["rank", "id", "state", "index", "reason", "by_lot"]
    assert found["id"].nunique() == 30


def test_the_shipped_examples_are_the_products_own(cli):
    assert cli("example")[1] == EXAMPLE_LOG.read_text()
    assert cli("example", "--blank")[1] == (ROOT / "examples" / "records_template.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (["run", "missing.json"], "Cannot read missing.json"),
        (["run", EXAMPLE_LOG], "not valid JSON"),
        (["index", None, "--discount", 2], "discount"),
        (["budget", None, "--budgets", "4,x"], "'x'"),
        (["budget", None, "--budgets", "1,000"], "thousands"),
        (["budget", None, "--budgets", "41"], "larger than the number of people"),
        (["report", None, "--out", "."], "--out"),
        (["fit", EXAMPLE_LOG, "--state", "listend"], "Did you mean 'listened_percent'"),
        (["fit", EXAMPLE_LOG, "--cuts", "50,5"], "must rise"),
        (["fit", EXAMPLE_LOG, "--types", 0], "--types must be from 1"),
        (["plan", EXAMPLE_LOG, "--budget", 1], "priority group"),
        (["plan", EXAMPLE_LOG, "--budget", 20, "--out", EXAMPLE_LOG], "overwrite"),
    ],
)
def test_bad_input_exits_2_with_its_cause(cli, saved, arguments, named):
    code, out, err = cli(*(saved() if each is None else each for each in arguments))
    assert (code, out) == (2, "")
    assert named in err
