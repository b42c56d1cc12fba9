from rmab.ui import compare, presets


def test_every_learner_is_set_against_the_whittle_index(visit):
    tab = visit("Indices", policies=["wiql", "greedy", "pooled"])
    assert "Pooled is" in tab.text("subheader")
    assert "same order as OPT" in tab.text("markdown")
    row = tab.app.table[0].value.iloc[1].str.replace("\\", "").tolist()
    assert row[:3] + row[-1:] == ["A: responds well", "Listening a little", "15.2", "8.44"]
    assert ["±" in cell for cell in row[3:-1]] == [True] * 3
    for learner, aim in (("WIQL", "Q difference"), ("Greedy", "one-step gain")):
        said = tab.set("segmented_control", "Learner", learner).text("subheader")
        assert f"{learner} is" in said and "the Whittle index" in said
        assert f"Rings mark {learner}'s own target, the {aim}" in tab.text("caption")


def test_the_preset_in_which_wiql_finds_its_target(visit, monkeypatch):
    name, shorter = "WIQL finds its own target", compare.ARRIVAL.with_changes(steps=40)
    monkeypatch.setattr(compare, "ARRIVAL", shorter)
    monkeypatch.setitem(presets.PRESETS, name, shorter)
    tab = visit(policies=["random"]).set("selectbox", "preset", name)
    assert "not the Whittle index" in tab.text("subheader")
    assert "By step 40, WIQL is" in tab.text("markdown")
    assert "Changed from the paper" in tab.text("caption")
    assert not tab.app.warning
