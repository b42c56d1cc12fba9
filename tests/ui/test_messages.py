"""One message, under a flag in a terminal and under a box's title on a page."""

import re

import pytest

from tests.records.samples import CLEAN, log
from tests.solvers.test_ceiling import busy_solver

FLAG = re.compile(r"--[a-z]")
TEXTS = ("error", "info", "warning", "markdown", "caption", "subheader")


def everything(tab):
    return " ".join(map(tab.text, TEXTS))


@pytest.mark.parametrize(
    ("records", "typed", "flag", "title"),
    [
        (log("a,1,low,yes", "a,2,high,no"), None, "--order", "States, worst first"),
        (log("a,01/02/2026,0,yes", "a,08/02/2026,1,no"), None, "--day-first", "Dates such as"),
        (log("a,1,0,call", "a,2,1,text"), None, "--active", "Means an intervention"),
        (log("a,2026-01-05,0,yes", "a,2026-02-05,1,no"), None, "--period", "Group the time by"),
        (CLEAN, "50,5", "--cuts", "Cuts between states"),
        (CLEAN, "0,1", "--rewards", "Rewards, worst state first"),
        (CLEAN, "morse", "--encoding", "Encoding"),
    ],
    ids=["order", "day_first", "active", "period", "cuts", "rewards", "encoding"],
)
def test_a_command_names_the_flag_and_a_page_the_box(
    cli, visit, tmp_path, records, typed, flag, title
):
    (file := tmp_path / "records.csv").write_text(records, encoding="utf-8")
    code, _, err = cli("plan", file, "--budget", 1, *([flag, typed] if typed else []))
    assert code == 2 and f"Error: {flag}" in err

    tab = visit("Your data").upload(file.read_bytes())
    if typed:
        tab.set("text_input", title, typed)
    assert (tab.text("error") or tab.text("info")).startswith(title)
    assert not FLAG.search(everything(tab))


def test_a_note_names_a_flag_only_in_a_terminal(cli, visit, tmp_path):
    (file := tmp_path / "records.csv").write_text(CLEAN, encoding="utf-8")
    assert "--absence: The list leaves out" in cli("plan", file, "--budget", 1)[2]
    shown = everything(visit("Your data").upload(file.read_bytes()).go("List"))
    assert "The list leaves out" in shown and not FLAG.search(shown)


def test_a_ceiling_that_ran_out_of_time_is_tried_again(visit):
    with busy_solver():
        tab = visit(policies=["random"], outcome="reward")
        tab.tabs["detail"] = "How to read this"
        assert "ran out of time" in everything(tab.run())
    assert "The ceiling averages" in everything(tab.run())
