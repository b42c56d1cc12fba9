"""States that are seen only on contact."""

from dataclasses import replace

import numpy as np
import pytest

import rmab
from benchmarks.models import TWO_STATE_MODELS
from rmab.common.errors import InputError
from rmab.common.intervals import estimate
from rmab.comparison.seeing import worth_of_seeing
from rmab.comparison.text.by_clock import seeing_finding
from rmab.model.parts import PolicyChoice
from rmab.policies import POLICIES, resolve
from rmab.simulation.loop import create_policy, play
from rmab.simulation.runner import run_policy
from rmab.simulation.truth import Truth
from rmab.simulation.world import World
from rmab.solvers.ceiling import ceiling
from tests.helpers import SMALL, compared, scenario, started, two_states

ADHERENCE = {"domain": "adherence", "arms": 1000, "budget": 100, "steps": 80}


class Scrambled(World):
    """People move as ever, but all that no contact shows is replaced by noise."""

    def _move(self, step, states, actions, rng):
        moves, self.true = super()._move(step, getattr(self, "true", states), actions, rng)
        noise = np.random.default_rng(step).integers(2, size=(3, len(moves.arm)), dtype=np.int8)
        state = np.where(moves.action > 0, moves.state, noise[0])
        hidden = np.random.default_rng(step).integers(2, size=self.shape, dtype=np.int8)
        return replace(moves, state=state, reward=noise[1] * 1.0, next_state=noise[2]), hidden


class Spy(rmab.Policy):
    """Its picks depend on everything that it is shown."""

    handles_unseen = True

    def start(self):
        self.total = np.zeros(self.setting.size)

    def score(self, states):
        return np.sin(self.total[self.setting.every_arm] + states)

    def learn(self, seen):
        self.total[seen.arm] += seen.state + 3 * seen.next_state + 7 * seen.reward


def picks(kind, chosen, name):
    world = kind(Truth(chosen), 0, chosen.trials)
    return [
        step.actions
        for step in play(world, create_policy(*resolve(PolicyChoice(name=name)), world))
    ]


@pytest.mark.usefixtures("own_policies")
@pytest.mark.parametrize("keys", [{"domain": "adherence"}, {"observed": "on_contact", "stay": 7}])
@pytest.mark.parametrize("name", [*(n for n, p in POLICIES.items() if p.handles_unseen), "spy"])
def test_no_policy_sees_a_hidden_state_or_reward(keys, name):
    rmab.register_policy("spy", Spy)
    chosen = scenario(trials=2, **keys)
    np.testing.assert_array_equal(picks(World, chosen, name), picks(Scrambled, chosen, name))


def test_scrambling_shows_where_states_are_seen():
    chosen = scenario(domain="adherence", observed="always")
    assert not np.array_equal(picks(World, chosen, "opt"), picks(Scrambled, chosen, "opt"))


def test_adherence_matches_the_reference():
    run = compared(**ADHERENCE, trials=40, policies=["none", "random", "rota", "opt", "pooled"])
    for name, expected in {"none": 545.8, "random": 591.7, "rota": 595.7, "opt": 648.8}.items():
        found = estimate(run.means[name])
        assert abs(found.mean - expected) < 2 * np.hypot(found.margin, 0.6)
    assert ceiling(run.scenario).mean == pytest.approx(649.9, abs=0.2)
    assert run.gain_share("pooled").mean >= 0.25


@pytest.mark.parametrize(
    ("domain", "gains"),
    [
        ("patrols", True),
        ("maternal", True),
        (TWO_STATE_MODELS["states last long"], True),
        (TWO_STATE_MODELS["weak effect"], False),
        (TWO_STATE_MODELS["states alternate"], False),
    ],
)
def test_pooled_is_no_worse_than_a_lottery(domain, gains):
    keys = ADHERENCE | {"domain": domain, "observed": "on_contact", "trials": 8}
    lead = compared(**keys, policies=["pooled", "random"]).lead("pooled", "random")
    assert lead.sign > 0 if gains else lead.sign >= 0


@pytest.mark.parametrize("keys", [{"dropout": {"Not taking it": 0.1}, "arrivals": 20}, {"stay": 6}])
def test_the_ceiling_is_tight_as_people_come_and_go(keys):
    run = compared(**ADHERENCE | {"steps": 20, "trials": 40, "policies": ["opt"]} | keys)
    opt, bound = estimate(run.means["opt"]), ceiling(run.scenario).mean
    assert opt.mean - 2 * opt.margin < bound < 1.02 * opt.mean


def test_pooled_turns_to_a_lottery_where_contacts_do_nothing():
    rows = [[0.7, 0.3], [0.2, 0.8]]
    useless = two_states(categories=[{"name": "all", "passive": rows, "active": rows}])
    chosen = scenario(**ADHERENCE | {"domain": useless, "observed": "on_contact", "trials": 4})
    world, policy, steps = started(chosen, "pooled")
    assert policy.score(world.known_states).any()
    assert len(list(steps)) == 80 and not policy.score(world.known_states).any()


def test_what_seeing_everyone_is_worth():
    chosen = scenario(**ADHERENCE, trials=12, policies=["opt"])
    gains = worth_of_seeing(chosen, run_policy)
    assert abs(gains["OPT"].mean - (674.9 - 648.8)) < 2 * np.hypot(gains["OPT"].margin, 0.85)
    assert "more patients on treatment" in seeing_finding(chosen, gains)
    rows = [[0.8, 0.2], [0.3, 0.7]]
    useless = two_states(categories=[{"name": "all", "passive": rows, "active": rows}])
    chosen = scenario(domain=useless, observed="on_contact", policies=["opt"])
    assert "OPT would gain nothing" in seeing_finding(chosen, worth_of_seeing(chosen, run_policy))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"domain": "adherence", "policies": ["wiql"]},
            "'wiql' has no form for states that are seen only.*rota",
        ),
        ({"domain": "adherence", "policies": ["lp"]}, "'lp' has no form for states"),
        ({"domain": "adherence", "trait_accuracy": 1}, "trait_accuracy cannot be combined"),
        ({"domain": "maternal_calls", "observed": "on_contact"}, "several interventions"),
        ({"domain": "ladder", "observed": "on_contact"}, "24 states. Use 6 at most"),
        ({"stay": 5, "arrivals": 1}, "stay cannot be combined with arrivals"),
        ({"stay": 5, "policies": ["lp"]}, "'lp' has no form for a limited stay"),
        ({"domain": "maternal_varied", "arms": 1000, "policies": ["lp"]}, "'lp' cannot plan here"),
    ],
)
def test_a_pairing_that_is_not_supported_is_refused_by_name(keys, expected):
    with pytest.raises(InputError, match=expected):
        scenario(**keys)


def test_the_tables_follow_the_clock():
    keys = SMALL | {"domain": "adherence"}
    exact, learned = rmab.exact_indices(keys), rmab.simulate(keys).indices
    own = exact.query("category == 'stays where put' and state == 'Taking it'")
    assert own["steps_since_contact"].tolist() == list(range(1, 21))
    assert own["whittle"][:10].is_monotonic_increasing
    both = learned.merge(exact, on=["category", "state", "steps_since_contact"])
    np.testing.assert_allclose(both["exact"], both["whittle"], atol=1e-5)
    assert set(both["policy"]) == {"pooled"} and (both["learned"] > 0).all()
