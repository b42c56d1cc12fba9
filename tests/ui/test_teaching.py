"""Step through and Paper."""

import json
import re
from dataclasses import replace

from rmab.teaching.experiments import EXPERIMENTS
from rmab.ui import paper
from rmab.ui.step_through import lessons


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
    assert tab.click("go").text("subheader").startswith("Round 2 of 5")
    assert picked(tab) == set()
    assert {"Pooled", "Myopic", "OPT"} < {each.label for each in tab.app.metric}
    assert picked(tab.click("Undo")) == {3, 4, 5}


def test_the_game_ends_with_a_question_before_its_answer(visit):
    tab = visit("Step through")
    [play] = tab.app.session_state["games"].values()
    play.choices += [[0, 1, 2]] * 11
    assert "helps only" not in said(tab.click("person 1").click("person 2").click("person 3"))
    assert tab.click("go").text("subheader").startswith("Final score")
    assert "helps only" not in said(tab)
    assert "helps only" in said(tab.set("toggle", "Show the answer", True))


def test_the_game_can_be_handed_over_and_taken_back(visit):
    tab = visit("Step through")
    assert "You are a health worker" in tab.text("markdown")
    assert tab.find("button", "Finish for me").disabled
    [play] = tab.app.session_state["games"].values()
    play.choices += [[0, 1, 2]] * 5
    assert tab.run().text("subheader") == "Press Finish for me, or keep picking for 7 weeks."
    said = tab.click("Finish for me").text("subheader")
    scores = {each.label: re.search(r"\d+", each.value)[0] for each in tab.app.metric}
    own = int(scores.pop(":primary[**You**]"))
    assert said.startswith(f"Final score: {own} points.")
    for label, points in scores.items():
        verb = "beat" if own > int(points) else "lost to" if own < int(points) else "tied with"
        assert re.search(f"You {verb} [^.]*{label}", said)
    assert tab.click("Undo").text("subheader").startswith("Press Finish")


def test_next_leads_through_every_lesson_and_each_asks_first(visit, computed, monkeypatch):
    for name, lesson in lessons._SHORT.items():
        brief = replace(lesson, scenario=lesson.scenario.with_changes(steps=6, trials=3))
        monkeypatch.setitem(lessons._SHORT, name, brief)
    tab = visit("Step through").click("next lesson").click("next lesson")
    for name in lessons._SHORT:
        before = len(computed)
        assert tab.click("next lesson").app.session_state["activity"] == name
        assert tab.text("subheader").endswith("?")
        assert (len(computed), len(tab.app.success)) == (before, 0)
        assert tab.click("Run it").app.success and tab.chart["clock"]["finished"]
    assert "the paper's 3 claims" in tab.click("Next: The paper's claims").text("subheader")


def test_each_index_is_hidden_until_asked_for(visit):
    tab = opened(visit, "index")
    assert tab.text("subheader").endswith("?")
    assert "Whittle index" not in said(tab)
    assert "15.20 in Listening a little" in said(tab.set("toggle", "Show the answer", True))
    assert "Whittle index" not in said(
        tab.set("selectbox", "priced arm", "Category C: hardly responds")
    )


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
    tab.set("radio", "experiment", "Maternal, static, 10 of 50")
    assert "2 of 13 experiments computed, with 5 claims" in tab.text("markdown")
    monkeypatch.setattr(paper, "EXPERIMENTS", EXPERIMENTS[6:9])
    assert len(tab.click("Compute all").app.table[0].value) == 3
    tab.click("Open in Compare")
    assert (tab.scenario.arms, tab.scenario.budget, len(computed)) == (50, 10, 15)
