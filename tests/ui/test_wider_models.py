"""The pages, with unseen states, limited stays, levels, LP and the other fields."""

import json
import re

import pytest

from benchmarks.wider_records import Clinic
from rmab.model.builtin import DOMAINS


def everything(tab):
    return " ".join(map(tab.text, ("subheader", "markdown", "caption", "info", "warning")))


def test_domains_are_grouped_and_each_tells_its_story(visit):
    tab = visit("Share")
    groups = [option.partition(":")[0] for option in tab.find("selectbox", "domain").options]
    assert groups == ["Health"] * 5 + ["Other fields"] * 3 + ["Textbook"] * 5
    assert DOMAINS["maternal"].story not in everything(tab)
    assert DOMAINS["sensors"].story in everything(tab.set("selectbox", "domain", "sensors"))
    assert "Source" in tab.find("selectbox", "domain").help


@pytest.mark.parametrize("page", ["Compare", "Indices"])
def test_machines_have_their_own_words(visit, page):
    shown = everything(visit(page, domain="machines", policies=["pooled", "random"]))
    assert "machines" in shown and not re.findall(r"\b(?:mother|arm|action|people|week)s?\b", shown)


def test_compare_and_indices_where_states_are_unseen(visit):
    tab = visit(domain="adherence", arms=200, budget=20, policies=["opt", "pooled"])
    assert re.search(r"seen each week, Pooled would .*OPT would have", tab.text("markdown"))
    chart = json.loads(tab.go("Indices").app.get("plotly_chart")[0].proto.spec)
    assert chart["layout"]["xaxis"]["title"]["text"] == "Weeks since the last call"
    assert len(chart["data"]) == 4 + 4 + 1
    assert "stays where put" in tab.text("subheader")


def test_hiding_the_state_sets_policies_aside_until_it_is_seen_again(visit):
    tab = visit("Indices", policies=["opt", "wiql"])
    before = tab.scenario
    tab.set("checkbox", "observed", True)
    assert tab.scenario.on_contact and "WIQL will be left out" in tab.text("warning")
    assert tab.click("clear observed").scenario == before


def test_a_stay_is_set_in_the_sidebar_and_its_limit_is_told(visit):
    tab = visit(policies=["opt", "wiql"]).set("number_input", "stay", 5)
    assert "any benefit after leaving counts as zero" in tab.text("caption")
    assert "with 5 weeks left" in tab.go("Indices").text("subheader")
    assert "nobody leaves" in tab.go("Step through").text("caption")


def test_lp_is_offered_and_added(visit):
    tab = visit(domain="conveyor", arms=400, budget=200, steps=80, policies=["opt", "random"])
    assert "OPT gets only" in tab.text("info")
    assert tab.click("Add LP").text("subheader").startswith("LP gives")
    assert "LP, which follows the ceiling's plan, gets" in tab.text("info")


@pytest.mark.parametrize("domain", ["adherence", "ladder"])
def test_an_edited_model_stays_unseen_or_ordered(visit, domain):
    tab = visit("Model", domain=domain, steps=2, policies=["random"])
    before = tab.scenario
    after = tab.set("text_input", "model name", "Mine").click("Use this model").scenario
    assert (after.model.name, after.on_contact) == ("Mine", before.on_contact)
    assert after.model.payoff.ordered == before.model.payoff.ordered


def test_a_call_log_is_confirmed_and_every_step_is_honest(visit):
    records = Clinic(15, domain="adherence", arms=200, budget=40).records()
    tab = visit("Your data").upload(records.to_csv(index=False).encode())
    assert tab.find("selectbox", "records gap").value == "No contact, so not seen"
    tab.click("Confirm, and go on")
    assert "only a contact shows the state" in tab.text("subheader")
    assert "people who were contacted" in tab.go("Budget").text("subheader")
    assert "gives no forecast" in everything(tab.go("Report"))
    assert "not confirmed" not in str(tab.go("List").app.expander)
    tab.go("Your data").set("selectbox", "records gap", "We do not know")
    assert "only at a contact" not in tab.text("subheader")


def test_the_list_takes_a_column_of_ends(visit):
    records = Clinic(6, domain="maternal", arms=100, budget=20, stay=8).records()
    tab = visit("Your data").upload(records.to_csv(index=False).encode()).go("List")
    assert "weighs the time" in tab.set("selectbox", "plan ends", "due").text("markdown")
