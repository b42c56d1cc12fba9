from benchmarks.worlds import after_lots
from tests.planning.cohorts import cohort


def opened(visit):
    records = cohort(people=200, weeks=10).assign(phone_no="007", noise=lambda t: t["id"].str[-1])
    tab = visit("Your data").upload(records.to_csv(index=False).encode())
    return tab.set("multiselect", "States, worst first", ["low", "high"]).go("List")


def test_workers_groups_and_traits(visit):
    tab = opened(visit).set("multiselect", "Columns to keep", ["phone_no"])
    tab.set("selectbox", "Worker", "worker").set("number_input", "Limit for each worker", 3)
    tab.set("multiselect", "Traits known at enrolment", ["noise", "village"])
    shown = tab.app.dataframe[0].value
    assert shown["worker"].value_counts().tolist() == [3] * 4
    assert set(shown["phone_no"]) == {"007"}
    assert "used for the list: 'village'" in tab.text("markdown")
    tab.set("selectbox", "Worker", None).set("selectbox", "Group", "village")
    tab.set("number_input", "plan budget", 10).set("number_input", "Fair share (%)", 100)
    assert tab.app.dataframe[0].value["village"].value_counts().tolist() == [5, 5]


def test_who_was_listed_and_a_rule_of_thumb(visit):
    records = after_lots("reach", 0).records().to_csv(index=False).encode()
    tab = visit("Your data").upload(records)
    assert "may say who was on the list" in tab.text("warning")
    tab.set("selectbox", "Who was on the list", "listed").go("List")
    listed, apart = (each.value for each in tab.app.dataframe)
    assert len(listed) == 120 and f"{len(apart)} people are rarely reached" in tab.text("markdown")
    tab.set("selectbox", "Way of choosing", "slipped")
    assert "just got worse come first" in tab.text("subheader")
