"""Indices along a clock, against solvers that know nothing of clocks."""

import numpy as np
import pytest
from scipy.optimize import brentq

import rmab
from rmab.model.builtin import builtin_model
from rmab.solvers import hidden_moves
from rmab.solvers.ceiling import ceiling
from rmab.solvers.chains import BeliefChain, StateChain
from rmab.solvers.clocked import worths_by_age, worths_by_steps_left
from rmab.solvers.flows import Flow, bounding_curve
from rmab.solvers.whittle import whittle_indices
from rmab.solvers.worths import intervention_worths
from tests.helpers import scenario


@pytest.mark.parametrize("name", ["adherence", "patrols", "maternal"])
def test_the_index_of_a_belief_is_that_of_the_written_out_chain(name):
    model = builtin_model(name)
    states = len(model.states)
    chain = BeliefChain.starting(np.full(states, 1 / states), model.transitions, model.rewards, 20)
    written = [
        [rows.toarray() for rows in chain.matrices(at, np.ones(states))]
        for at in range(len(model.categories))
    ]
    exact, found = (
        whittle_indices(np.array(written), chain.rewards, 0.99),
        worths_by_age(chain, 1001),
    )
    np.testing.assert_array_equal(found.indexable, exact.indexable)
    gaps = (found.worths[:, 0, 0] - exact.crossings)[exact.indexable]
    assert np.abs(gaps).max() < 0.002 * exact.crossings.max()


def test_a_belief_applies_the_active_row_once_and_then_passive_rows():
    model = builtin_model("adherence")
    chain = BeliefChain.starting(np.array([0.5, 0.5]), model.transitions, model.rewards, 3)
    good = chain.beliefs[0, :, :2, 1]  # after bad, after good, and before any contact
    np.testing.assert_allclose(good, [[0.45, 0.4325], [0.98, 0.883], [0.5, 0.475]])


def test_the_index_with_steps_left_is_where_both_actions_tie():
    model = builtin_model("maternal")
    moves, rewards = model.transitions[1], model.rewards[1]

    def advantage(price, left):
        values = np.zeros(3)
        for _ in range(left):
            q = rewards - [[0], [price]] + moves @ values
            values = q.max(axis=0)
        return q[1, 1] - q[0, 1]

    found = worths_by_steps_left(StateChain(model.transitions, model.rewards), (0, 1), 12, 1001)
    ties = [brentq(advantage, -50, 50, (left,)) for left in range(1, 13)]
    np.testing.assert_allclose(found.worths[1, 0, :, 1], ties, atol=1e-3)
    assert ties[0] == pytest.approx(0.4 + 0.6)


def test_with_a_long_stay_several_interventions_have_their_long_run_worths():
    model = builtin_model("maternal_calls")
    chain, costs = StateChain(model.transitions, model.rewards), model.payoff.costs
    exact = intervention_worths(model.transitions, model.rewards, costs).worths
    found = worths_by_steps_left(chain, costs, 150, 1001).worths[:, :, -1]
    np.testing.assert_allclose(found, exact, atol=0.01 * exact.max())


def test_the_sensors_have_the_closed_form():
    table = rmab.exact_indices({"domain": "sensors", "arms": 3, "budget": 1})
    for category, chance, young in (("reliable", 0.9, 20), ("patchy", 0.5, 10), ("weak", 0.2, 3)):
        age = np.arange(1, young + 1)
        found = table[table["category"] == category]["whittle"][:young]
        np.testing.assert_allclose(found, age * (chance * age + 2 - chance) / 2, rtol=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"domain": "conveyor", "budget": 20},
        {"domain": "maternal_calls"},
        {"dropout": {"L": 0.1}, "arrivals": 2},
    ],
)
def test_the_dual_is_just_above_the_linear_programme(keys):
    chosen = scenario(**keys)
    may_underspend = chosen.may_skip or bool(chosen.dropout)
    exact, bound = ceiling(chosen).mean, bounding_curve(Flow.of(chosen), may_underspend).mean() * 40
    assert exact - 1e-6 <= bound <= 1.002 * exact


def test_expected_hidden_moves_are_the_gradient_of_the_likelihood():
    rng = np.random.default_rng(0)
    rows, counts = (
        hidden_moves.plausible_rows(np.arange(3), 1, rng),
        rng.integers(5, size=(1, 7, 6, 3)),
    )

    def likelihood(rates):
        return (counts * np.log(hidden_moves.sighting_chances(rates, 7, 6))).sum()

    nudges = 1e-6 * np.eye(rows.size).reshape(-1, *rows.shape)
    slopes = [(likelihood(rows * (1 + each)) - likelihood(rows)) / 1e-6 for each in nudges]
    moves = hidden_moves.expected_moves(rows, hidden_moves.sighting_chances(rows, 7, 6), counts)
    np.testing.assert_allclose(moves.ravel(), slopes, rtol=1e-3, atol=1e-4)
