"""Seeded property tests: valid scenarios never fail, and damaged input always gets a message."""

import contextlib
import json

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rmab.budgets import charts as budget
from rmab.budgets.text.advice import budget_finding
from rmab.budgets.text.costs import named_budgets_table
from rmab.budgets.text.split import split_finding
from rmab.common.errors import InputError
from rmab.comparison import learned
from rmab.comparison.aims import learning_curve
from rmab.comparison.charts import coverage, indices, rewards
from rmab.comparison.charts.diagram import state_diagram
from rmab.comparison.charts.replay import replay_data
from rmab.comparison.comparison import gather
from rmab.comparison.text.fairness import floor_finding
from rmab.comparison.text.findings import finding
from rmab.fitting.charts.fit import fit_chart
from rmab.fitting.fit import fit_model
from rmab.model.builtin import DOMAINS
from rmab.model.scenario_file import parse_json, parse_token, to_token
from rmab.planning.options import ListOptions
from rmab.planning.scores import learned_indices
from rmab.planning.text.visit_list import handout_of
from rmab.planning.visit_list import visit_list
from rmab.report import Report
from rmab.simulation.loading import able_policies, checked_scenario
from rmab.simulation.runner import run_policy
from rmab.solvers.ceiling import ceiling
from rmab.teaching.charts import classroom
from rmab.teaching.classroom import class_scenario, play_game, with_one_intervention
from rmab.teaching.price import PriceCurves
from tests.helpers import DATA
from tests.records.samples import CLEAN, history
from tests.records.test_reading import AS_SAVED

FILES = [path.read_bytes() for path in sorted((DATA / "format_v1").glob("*.json"))]


def random_domain(rng):
    """Sparse, so that absorbing states, closed classes and non-indexable arms all turn up."""
    states = int(rng.integers(1, 6))
    costs = rng.integers(1, 5, rng.choice([0, 0, 1, 3])).tolist()
    actions = ["passive", *([f"<i{at}>" for at in range(len(costs))] or ["active"])]
    weights = rng.random((rng.integers(1, 12), len(actions), states, states)) ** 4
    weights *= (rng.random(weights.shape) < 0.6) | (weights == weights.max(-1, keepdims=True))
    matrices = (weights / weights.sum(-1, keepdims=True)).tolist()
    paid = (rng.integers(-2, 3, (len(actions), states)) * rng.choice([1e-4, 1, 1e9])).tolist()
    return {
        "states": [f"<{at}>" for at in range(states)],
        "reward_timing": rng.choice(["current", "next"]).item(),
        "rewards": dict(zip(actions, paid, strict=True)),
        "interventions": [{"name": f"<i{at}>", "cost": c} for at, c in enumerate(costs)] or None,
        "categories": [
            {"name": f"c{at}"} | dict(zip(actions, each, strict=True))
            for at, each in enumerate(matrices)
        ],
    }


def random_scenario(seed):
    rng = np.random.default_rng(seed)
    domain = random_domain(rng) if rng.random() < 0.6 else rng.choice(list(DOMAINS)).item()
    arms, steps, trials = (int(rng.choice(each)) for each in ([1, 2, 9, 30], [1, 2, 14], [1, 2, 4]))
    keys = {"arms": arms, "budget": int(rng.integers(arms + 1)), "steps": steps, "trials": trials}
    plain = checked_scenario({"domain": domain, "seed": seed} | keys)
    names, states = plain.model.categories, plain.model.states
    extras = {
        "mix": {names[0]: 0, names[-1]: 1},
        "start": {states[-1]: 1},
        "priority_share": int(rng.integers(plain.budget // plain.model.payoff.cheapest + 1)) / arms,
        "rest_steps": int(rng.integers(4)),
        "arrivals": int(rng.integers(3)),
        "dropout": dict.fromkeys(states, rng.choice([0.1, 1]).item()),
        "change": {"after_step": int(rng.integers(steps + 1)), "spread": 3} if names[1:] else None,
        "cost_per_visit": 2,
        "fair_share": rng.random(),
        "spend_all": False,
        "trait_accuracy": rng.random() if len(names) < 50 else None,
    }
    chosen = {key: value for key, value in extras.items() if rng.random() < 0.4}
    if rng.random() < 0.3:
        chosen |= {"stay": int(rng.choice([1, 3, 50])), "arrivals": 0}
    can_hide = len(states) <= 6 and not plain.model.payoff.several
    if plain.on_contact or (can_hide and rng.random() < 0.3):
        chosen |= {"observed": "on_contact", "trait_accuracy": None}
    varied = plain.with_changes(**chosen)
    return varied.with_changes(policies=able_policies(varied))


def assert_drawable(*figures):
    for trace in (trace for figure in figures for trace in figure.data):
        for values in (np.asarray(trace.x), np.asarray(trace.y)):
            assert values.dtype.kind != "f" or np.isfinite(values).all(), trace.name


@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_every_policy_and_chart_takes_any_valid_scenario(seed):
    scenario = random_scenario(seed)
    run, view = gather(scenario, run_policy), ("step", "average", "cumulative")[seed % 3]
    label = list(run.means)[seed % len(run.means)]
    assert learned.over_time(run)["learned"].notna().all()
    curves = [learning_curve(run, learner) for learner in learned.traces(run)]
    assert run.summary()[["mean_reward", "final_reward"]].notna().all(axis=None)
    assert "nan" not in finding(run)
    bound = ceiling(scenario).curve
    assert json.dumps(replay_data(run, view, seed % 2, bound), allow_nan=False)
    room = class_scenario(scenario, 3, 0)
    game = play_game(room, [[0, 1, 2]], finish=True)
    assert_drawable(
        rewards.reward_chart(run, bound),
        rewards.pinned_chart({"now": (run, label), "then": (run, "opt")}),
        *(
            chart(run, label)
            for chart in (coverage.states_chart, coverage.visits_chart, coverage.spread_chart)
        ),
        *(indices.index_chart(scenario, each, [0]) for each in curves),
        indices.agreement_chart(scenario, learned.rank_agreement(run)),
        classroom.people_chart(room, game.states, game.frames[0], game.categories, ""),
        classroom.history_chart(room, game),
        classroom.price_chart(
            PriceCurves.of(with_one_intervention(scenario).model, 0), 0, answered=True
        ),
    )
    assert "nan" not in state_diagram(scenario.model, 0, 1)

    report = Report.of(scenario.with_changes(policies=[label]), run_policy)
    title = report.comparison.focus().shown_as
    assert_drawable(
        budget.sweep_chart(report.enough.sweep, "engaged"),
        budget.marginal_chart(report.enough.sweep, title, "engaged", report.enough.budget),
        budget.sensitivity_chart(report.sensitivity, "engaged"),
    )
    assert "nan" not in named_budgets_table(report.named).shown.to_string()
    assert "nan" not in budget_finding(report.enough, title, "engaged")
    shown = report.comparison.scenario
    if report.floor:
        assert "nan" not in floor_finding(shown, title, report.floor)
    if report.split:
        assert "nan" not in split_finding(shown, title, report.split)
        assert_drawable(budget.split_chart(shown, title, report.split))


@contextlib.contextmanager
def works_or_explains():
    try:
        yield
    except InputError as error:
        assert 15 < len(str(error)) < 3_000
        assert "pydantic" not in str(error)


@st.composite
def damaged(draw, originals):
    data = bytearray(draw(st.sampled_from(originals)))
    scraps = st.sampled_from(
        [b'"', b",", b"\n", b"-", b"e999", b"NaN", b";", b"\0", b"/", b"9" * 25]
    )
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.sampled_from([0, 1, 3, 10**6]))] = draw(
            scraps | st.binary(max_size=3)
        )
    return bytes(data)


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(FILES), st.data(), ANY_JSON)
def test_any_value_in_any_place_of_a_scenario(file, data, value):
    holder = document = json.loads(file)
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not isinstance(holder[key], dict | list) or data.draw(st.integers(0, 3)) == 0:
            break
        holder = holder[key]
    holder[key] = value
    with works_or_explains():
        opened = checked_scenario(document)
        assert checked_scenario(opened.document()).world_key == opened.world_key


@settings(max_examples=300)
@given(damaged(FILES))
def test_damaged_scenario_files(data):
    with works_or_explains():
        assert checked_scenario(parse_json(data)).arms >= 1


@settings(max_examples=300)
@given(damaged([to_token(checked_scenario(parse_json(FILES[0]))).encode()]))
def test_a_damaged_link_never_opens_another_scenario(token):
    with works_or_explains():
        assert parse_token(token.decode("latin-1")) == json.loads(FILES[0])


@settings(max_examples=400)
@given(
    damaged(
        [CLEAN.encode(), *(f if isinstance(f, bytes) else f.encode() for f in AS_SAVED.values())]
    )
)
def test_damaged_records(data):
    with works_or_explains():
        found = history(data)
        for learner in ("auto", "memory", "slipped"):
            listed = visit_list(found, learned_indices(found, learner, 0), ListOptions(budget=2))
            assert handout_of(listed).table["index"].notna().all()
        assert_drawable(fit_chart(fit_model(found).table))
