"""Step through and Paper."""

import json

from rmab.teaching.experiments import EXPERIMENTS
from rmab.ui import paper


def opened(visit, activity):
    return visit("Step through").set("segmented_control", "activity", activity)


def said(tab):
    charts = [
        json.dumps(json.loads(each.proto.spec)["data"]) for each in tab.app.get("plotly_chart")
    ]
    return " ".join([*map(tab.text, ("subheader", "markdown", "caption")), *charts])


def picked(tab):
    people = [each for each in tab.app.button if (each.key or "").startswith("person")]
    return {int(each.key.split()[1]) for each in people if each.proto.type == "primary"}


def test_picking_people(visit):
    tab = visit("Step through").click("person 1").click("person 2").click("person 1")
    assert (picked(tab), tab.find("button", "go").disabled) == ({2}, True)
    assert picked(tab.click("person 3").click("person 4").click("person 5")) == {3, 4, 5}
    assert tab.click("go").text("subheader").startswith("Week 2 of 12")
    assert picked(tab) == set()
    assert "Worst first" in tab.text("markdown")
    assert picked(tab.click("Undo")) == {3, 4, 5}


def test_the_game_ends_with_a_question_before_its_answer(visit):
    tab = visit("Step through")
    [play] = tab.app.session_state["games"].values()
    play.choices += [[0, 1, 2]] * 11
    assert "helps only" not in said(tab.click("person 1").click("person 2").click("person 3"))
    assert tab.click("go").text("subheader").startswith("Final score")
    assert "helps only" not in said(tab)
    assert "helps only" in said(tab.set("toggle", "Show the answer", True))


def test_each_index_is_hidden_until_asked_for(visit):
    tab = opened(visit, "index")
    assert tab.text("subheader").endswith("?")
    assert "Whittle index" not in said(tab)
    assert "15.20 in Listening a little" in said(tab.set("toggle", "Show the answer", True))
    assert "Whittle index" not in said(tab.set("selectbox", "priced arm", "Category C"))


def test_watching_wiql(visit):
    tab = opened(visit, "watch").click("player step").click("player step")
    second = tab.text("subheader")
    assert second.startswith("Week 2: ε = 0.86")
    assert "?" in tab.text("latex")
    assert "?" not in tab.set("toggle", "Show the answer", True).text("latex")
    assert tab.click("player step").click("player back").text("subheader") == second
    assert "knows nothing yet" in tab.click("player reset").text("subheader")


def test_the_paper_page_opens_on_one_result_and_tallies_the_rest(visit, computed, monkeypatch):
    tab = visit("Paper")
    assert tab.text("subheader").startswith("Of the paper's 3 claims here, we confirm 2")
    assert (len(computed), len(tab.app.get("plotly_chart"))) == (5, 1)
    tab.set("selectbox", "experiment", "Maternal, static, 10 of 50")
    assert "2 of 13 experiments computed, with 5 claims" in tab.text("markdown")
    monkeypatch.setattr(paper, "EXPERIMENTS", EXPERIMENTS[6:9])
    assert len(tab.click("Compute all").app.table[0].value) == 3
    tab.click("Open in Compare")
    assert (tab.scenario.arms, tab.scenario.budget, len(computed)) == (50, 10, 15)
