from benchmarks import known_programmes as known
from benchmarks.simulated_records import of_several_kinds


def test_from_chosen_visits_to_an_answer_by_lot(visit):
    table = known.run(known.keen_and_lots, True, 0).table()
    tab = visit("Your data").upload(table.to_csv(index=False).encode())
    tab.tabs["your data"] = "Did the visits work?"
    tab.set("multiselect", "records order", ["L", "P", "S"])
    assert "cannot show whether the visits worked" in tab.text("subheader")
    assert "draw some visits by lot" in tab.text("markdown")
    tab.set("selectbox", "records lottery", "Marked in by_lot")
    assert tab.text("subheader") == "Visits helped people in 'P'."
    assert not tab.app.warning
    tab.tabs["your data"] = "The fitted model"
    tab.run().click("Use this model as the scenario")
    assert tab.scenario.fitted.evidence == "by lot"


def test_several_kinds_from_the_question_to_the_scenario(visit):
    tab = visit("Your data").upload(of_several_kinds(400, 10).to_csv(index=False).encode())
    tab.tabs["your data"] = "Did the visits work?"
    assert "Kinds and their costs" in tab.text("info")
    tab.set("text_input", "records costs", "call=0, visit=4")
    assert "The cost of 'call'" in tab.text("error")
    tab.set("text_input", "records costs", "call=1, visit=4")
    tab.set("multiselect", "records order", ["L", "P", "S"])
    tab.set("selectbox", "records lottery", "All, or whole people")
    assert tab.text("subheader") == "Calls helped people in 'P'. Visits helped people in 'P'."
    tab.tabs["your data"] = "The fitted model"
    tab.run().click("Use this model as the scenario")
    assert tab.scenario.model.payoff.costs == (0, 1, 4)
