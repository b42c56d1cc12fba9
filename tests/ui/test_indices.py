from rmab.ui import indices


def test_the_page_opens_on_pooled_and_sets_each_learner_beside_its_aim(visit):
    tab = visit("Indices", policies=["wiql", "greedy", "pooled"])
    assert "Pooled is" in tab.text("subheader")
    assert "same order as OPT" in tab.text("markdown")
    table = tab.app.table[0].value.map(lambda cell: cell.replace("\\", ""))
    assert table.iloc[1].tolist() == ["A", "Listening a little", "15.2", "8.44"]
    for learner, aim in (("WIQL", "Q difference"), ("Greedy", "one-step gain")):
        said = tab.set("segmented_control", "Learner", learner).text("subheader")
        assert f"{learner} is" in said
        assert aim in said


def test_one_click_shows_wiql_arriving_and_one_goes_back(visit, monkeypatch):
    monkeypatch.setattr(indices, "ARRIVAL", indices.ARRIVAL.with_changes(steps=40))
    tab = visit("Indices", policies=["greedy"], rest_steps=1)
    before = tab.scenario
    tab.click("Show a case where WIQL arrives")
    assert "By step 40, WIQL is" in tab.text("subheader")
    assert "Changed from the paper" in tab.text("caption")
    assert tab.click("Back to my scenario").scenario == before
