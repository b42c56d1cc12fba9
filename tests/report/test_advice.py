"""Reports on a cohort in which only half can be helped, and those only for a step."""

import html
import json
import re

import pytest

from rmab.comparison.charts.coverage import states_chart
from rmab.comparison.comparison import gather, titled
from rmab.comparison.text.findings import finding
from rmab.report import Report
from rmab.simulation.runner import run_policy
from rmab.teaching.price import NOT_INDEXABLE
from tests.comparison.staged import DEAF, HALF_LIFTED
from tests.helpers import scenario, two_states


def sections(**keys):
    """The text under each heading, without the charts."""
    page = Report.of(scenario(**keys), run_policy).html()
    body = re.sub(r"<figure>.*?</figure>", "", page[page.rindex("<body>") :], flags=re.S)
    parts = [
        " ".join(html.unescape(re.sub(r"<[^>]+>", " ", part)).split())
        for part in re.split(r"</?h2>", body)
    ]
    return dict(zip(parts[1::2], parts[2::2], strict=True))


@pytest.fixture(scope="module")
def report():
    return sections(domain=HALF_LIFTED, policies=["random", "opt", "greedy", "none"])


def test_every_section_follows_the_best_usable_policy(report):
    assert report["Which policy?"].startswith("Greedy does best")
    assert "Greedy" in report["Which budget?"]
    assert "Random" not in report["Which budget?"]
    assert "Who is reached under Greedy?" in report
    survives = report["Does the advice survive our assumptions?"]
    assert "the effect of acting 50% lower or higher, Greedy gives" in survives
    assert "No usable policy clearly beats Greedy" in survives


def test_the_tables_are_those_of_that_policy_as_assumed(report):
    assert re.search(r"OPT 8(\.0+)? 8", report["Which policy?"])
    reward = re.search(r"(\S+ ± \S+) people engaged", report["Which policy?"])[1]
    assert f"As assumed {reward} " in report["Does the advice survive our assumptions?"]
    visits = re.search(r"lifted 20 \S+ (\S+)", report["Who is reached under Greedy?"])[1]
    assert float(visits) == pytest.approx(float(reward.split()[0]), abs=0.06)  # both are rounded


def test_where_visits_do_nothing_no_policy_wins_and_the_caveats_are_given():
    keys = {"arms": 10, "rest_steps": 1, "steps": 8, "policies": ["opt", "wiql", "random"]}
    answer = sections(domain=two_states(categories=[DEAF]), **keys)["Which policy?"]
    assert answer.startswith("Too close to call: WIQL and Random")
    for caveat in ("OPT cannot be told apart from Random", "go unused", "still pick at random"):
        assert caveat in answer


def test_the_answer_its_chart_and_its_caveat_are_those_of_the_model_as_assumed():
    chosen = scenario(domain=NOT_INDEXABLE.document(), steps=8, policies=["random", "greedy"])
    page, run = Report.of(chosen, run_policy).html(), gather(titled(chosen), run_policy)
    assert finding(run) in page
    assert "No Whittle index exists" in page
    chart = re.search(r'newPlot\(\s*"states",\s*', page)
    drawn, _ = json.JSONDecoder().raw_decode(page, chart.end())
    assert drawn == json.loads(states_chart(run, "Greedy").to_json())["data"]
