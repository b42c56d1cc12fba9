import doctest
import inspect
import io
import json
import re

import pandas as pd
import pytest

import rmab
from rmab.common.spreadsheet import csv_text
from tests.helpers import ROOT, SMALL

LOG = ROOT / "examples" / "simulated_call_log.csv"
FUNCTIONS = [name for name in rmab.__all__ if inspect.isfunction(getattr(rmab, name))]

pytestmark = pytest.mark.filterwarnings("ignore:Past visits look random:UserWarning")


@pytest.fixture(scope="module")
def frame():
    return pd.read_csv(LOG, dtype={0: str})


@pytest.mark.parametrize("name", [*FUNCTIONS, "InputError", "Policy"])
@pytest.mark.usefixtures("own_policies")
def test_each_example_gives_what_it_shows(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    example = doctest.DocTestParser().get_doctest(getattr(rmab, name).__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_documents_its_parameters(name):
    function = getattr(rmab, name)
    section = inspect.getdoc(function).partition("Parameters\n")[2].partition("\n\n")[0]
    documented = re.findall(r"^\**(\w+).*\n    \w", section, re.MULTILINE)
    assert documented == list(inspect.signature(function).parameters)


def test_fit_returns_what_the_command_prints(cli, frame):
    flags = ["--cuts", "10,60", "--rewards", "0,1,3", "--types", 2, "--seed", 4]
    printed = json.loads(cli("fit", LOG, *flags)[1])
    assert printed["domain"]["rewards"]["passive"] == [0, 1, 3]
    for records in (LOG, frame):
        with pytest.warns(UserWarning) as warned:
            assert rmab.fit(records, cuts=[10, 60], rewards=[0, 1, 3], types=2, seed=4) == printed
        assert warned[0].filename == __file__
        assert any("Past visits look random" in str(each.message) for each in warned)


def test_plan_returns_what_the_command_prints(cli, frame):
    flags = ["--budget", 30, "--policy", "wiql", "--rest", 1, "--random-share", 0.2, "--seed", 4]
    _, printed, notes = cli("plan", LOG, *flags)
    untouched = frame.copy()
    for records in (LOG, str(LOG), frame, frame.set_index(frame.columns[0])):
        table = rmab.plan(records, 30, policy="wiql", rest=1, random_share=0.2, seed=4)
        assert (len(table), csv_text(table)) == (30, printed)
        assert len(table.attrs["notes"]) == len(notes.splitlines())
    pd.testing.assert_frame_equal(frame, untouched)


def test_a_frame_may_hold_dates_booleans_and_numbered_labels():
    typed = pd.DataFrame(
        {
            "id": [1, 1, 2, 2],
            "date": pd.to_datetime(["2026-01-05", "2026-01-12"] * 2),
            "state": [3.0, 1.0, 3.0, 3.0],
            "visited": [True, False, False, False],
        }
    )
    table = rmab.plan(typed, 2, order=[3, 1])
    assert dict(zip(table["id"], table["state"], strict=True)) == {"1": "1", "2": "3"}


def test_compare_budgets_returns_what_the_command_prints(cli, tmp_path):
    keys = SMALL | {"policies": ["opt", "random"]}
    (file := tmp_path / "scenario.json").write_text(json.dumps(keys))
    printed = cli("budget", file, "--budgets", "0,8,16")[1]
    assert pd.read_csv(io.StringIO(printed))["budget"].tolist() == [0, 0, 8, 8, 16, 16]
    assert csv_text(rmab.compare_budgets(keys, [0, 8, 16])) == printed
    assert csv_text(rmab.compare_budgets(file, pd.Series([0, 8, 16]).to_numpy())) == printed


@pytest.mark.parametrize(
    ("name", "arguments", "options", "field"),
    [
        ("fit", [LOG], {"types": 0}, "types"),
        ("fit", [LOG], {"cuts": [50, 5]}, "cuts"),
        ("fit", [LOG], {"cuts": "5,50"}, "cuts"),
        ("fit", [LOG], {"state": "listend"}, "state"),
        ("fit", [[1, 2]], {}, "records"),
        ("plan", [LOG, -1], {}, "budget"),
        ("plan", [LOG, 1], {}, "budget"),
        ("plan", [LOG, 20], {"random_share": 2}, "random_share"),
        ("plan", [LOG, 20], {"policy": "opt"}, "policy"),
        ("compare_budgets", [SMALL, "4,8"], {}, "budgets"),
        ("compare_budgets", [SMALL, []], {}, "budgets"),
        ("compare_budgets", [SMALL, [41]], {}, "budgets"),
        ("compare_budgets", [SMALL, [1.5]], {}, "budgets"),
        ("simulate", [SMALL | {"steps": 0}], {}, "steps"),
        ("simulate", [SMALL], {"workers": 0}, "workers"),
        ("exact_indices", [SMALL], {"discount": 2}, "discount"),
    ],
)
def test_bad_input_names_its_field_and_no_flag(name, arguments, options, field):
    with pytest.raises(rmab.InputError) as raised:
        getattr(rmab, name)(*arguments, **options)
    assert raised.value.field == field
    assert field in str(raised.value) and "--" not in str(raised.value)


def test_an_unknown_option_is_named_with_a_suggestion():
    with pytest.raises(rmab.InputError, match=r"Unknown option 'typs'\. Did you mean 'types'"):
        rmab.fit(LOG, typs=2)
    with pytest.raises(rmab.InputError, match="Did you mean 'random_share'"):
        rmab.plan(LOG, 20, randomshare=0.1)
