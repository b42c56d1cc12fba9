import json

import pytest

import rmab
from tests.helpers import ROOT

SAVED = ROOT / "tests" / "data" / "answers_v1.json"
RECORDS = """mother,date,engagement,contact
a,2026-01-05,low,sms
a,2026-01-12,high,home
b,2026-01-05,low,sms
b,2026-01-12,low,sms
c,2026-01-05,99,sms
c,2026-01-12,dead,sms
"""
FLAGS = (
    "--state engagement --action contact --active home --order low,high --rewards 0,2 "
    "--missing 99 --exit dead --visit-first"
)


@pytest.fixture
def plan(cli, tmp_path):
    def run(*flags, records=RECORDS):
        (file := tmp_path / "records.csv").write_text(records)
        return cli("plan", file, "--budget", 3, *flags)

    return run


def test_answers_are_saved_in_the_released_form_and_give_the_same_list(plan, tmp_path):
    code, listed, told = plan(*FLAGS.split(), "--save-answers", file := tmp_path / "answers.json")
    assert json.loads(file.read_text()) == json.loads(SAVED.read_text()) | {"rmab_answers": 2}
    assert plan("--answers", SAVED)[:2] == (code, listed) == (0, listed)
    assert "'a': low high*" in told and "'c' (left): ? ?" in told
    assert "these people: 3 3\nAnd these visits: 0 1" in told


def test_a_flag_overrides_them(plan):
    assert "are fresh" in plan("--answers", SAVED)[2]
    assert "a week old" in plan("--answers", SAVED, "--state-first")[2]


def test_a_column_that_has_gone_and_a_new_label_are_reported(plan):
    renamed = RECORDS.replace("contact", "kind")
    code, _, told = plan("--answers", SAVED, records=renamed)
    assert code == 2 and "--action: The saved answers use the column 'contact'" in told
    assert plan("--answers", SAVED, "--action", "kind", records=renamed)[0] == 0
    told = plan("--answers", SAVED, records=RECORDS.replace("low,sms", "low,clinic"))[2]
    assert "--active: New in 'contact' since the answers were saved: 'clinic'" in told


@pytest.mark.parametrize(
    "text", ["", "[]", '{"arms": 5}', '{"rmab_answers": 3}', '{"rmab_answers": 1, "reading": 3}']
)
def test_other_files_are_refused(plan, tmp_path, text):
    (file := tmp_path / "other.json").write_text(text)
    code, _, told = plan("--answers", file)
    assert code == 2 and told.startswith("Error: --answers")


def test_saving_never_overwrites_the_records(plan, tmp_path):
    assert "overwrite" in plan(*FLAGS.split(), "--save-answers", tmp_path / "records.csv")[2]


def test_an_unknown_option_is_its_own_field():
    with pytest.raises(rmab.InputError) as raised:
        rmab.fit("records.csv", mising=[99])
    assert raised.value.field == "mising"
