from benchmarks import known_programmes as known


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
