from benchmarks import known_programmes as known
from benchmarks.simulated_records import of_several_kinds
from benchmarks.worlds import after_lots

HELPED = "helped people who were listening a little, by moving 'state' toward 'Listening well'."


def test_from_chosen_visits_to_an_answer_by_lot(visit):
    table = known.run(known.keen_and_lots, True, 0).table()
    tab = visit("Your data").upload(table.to_csv(index=False).encode())
    tab.set("multiselect", "records order", ["L", "P", "S"]).go("Effect")
    assert "cannot show whether the visits worked" in tab.text("subheader")
    assert "draw some visits by lot" in tab.text("markdown")
    tab.set("selectbox", "records lottery", "Marked in by_lot")
    assert tab.text("subheader") == f"Visits {HELPED}"
    assert not tab.app.warning
    shown = tab.app.table[0].value
    assert (
        shown.iloc[1, 0].startswith("Listening a little") and "per 100 visits" in shown.columns[1]
    )
    assert "reward" not in f"{shown.columns} {tab.text('markdown')} {tab.text('caption')}".lower()
    assert "were drawn by lot, so the difference is their effect" in tab.go("Budget").text(
        "caption"
    )


def test_several_kinds_from_the_question_to_the_budget(visit):
    tab = visit("Your data").upload(of_several_kinds(400, 10).to_csv(index=False).encode())
    assert "Kinds and their costs" in tab.text("info")
    tab.set("text_input", "records costs", "call=0, visit=4")
    assert "The cost of 'call'" in tab.text("error")
    tab.set("text_input", "records costs", "call=1, visit=4")
    tab.set("multiselect", "records order", ["L", "P", "S"]).go("Effect")
    tab.set("selectbox", "records lottery", "All of them")
    assert tab.text("subheader") == f"Calls {HELPED} Visits {HELPED}"
    assert "units of cost a week" in tab.go("Budget").text("markdown")


def with_lots(visit, world):
    tab = visit("Your data").upload(after_lots(world, 0).records().to_csv(index=False).encode())
    return tab.go("Effect").set("selectbox", "records lottery", "Marked in drawn")


def test_a_late_effect_from_its_weeks_to_a_measured_budget(visit):
    tab = with_lots(visit, "late")
    assert "Visits helped" in tab.text("subheader") and len(tab.app.get("plotly_chart")) == 2
    tab.set("number_input", "Weeks to follow a visit", 1)
    assert "little or nothing over the next week" in tab.text("subheader")
    for page in ("Report", "Budget"):
        assert "A budget of 120 visits a week, picked by lot" in tab.go(page).text("markdown")
        assert "Visits work later than a week" in tab.text("markdown") and not tab.app.warning
        assert tab.app.table[0].value["Proposed"][1] == "No forecast"
    assert [cell.split()[0] for cell in tab.app.table[1].value.iloc[:, 0]] == ["90", "120", "150"]


def test_incomplete_records_get_no_verdict_and_no_gain(visit):
    tab = with_lots(visit, "prompted")
    assert "as readings are missing" in tab.text("subheader")
    assert "more had a reading" in tab.text("warning")
    said = tab.go("Budget").text("markdown")
    assert "cannot tell" in said and "get a reading" in said and "expect about" not in said
