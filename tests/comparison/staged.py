"""Comparisons whose rewards are written down, so that the right advice is known."""

import numpy as np

from rmab.comparison.comparison import Comparison
from rmab.simulation.outcome import Outcome
from rmab.simulation.truth import Truth
from rmab.simulation.workers import Workers
from tests.helpers import scenario, two_states

LUCK = np.array([-30.0, -10, 10, 30])  # of each trial, shared by all policies
NOISE = np.array([1.0, -1, -1, 1])  # its mean is 0, with a 95% margin of 1.84
# A visit lifts a person for one step, and nothing else does.
LIFTED = {"name": "lifted", "passive": [[1, 0], [1, 0]], "active": [[0, 1], [0, 1]]}
DEAF = {"name": "deaf", "passive": [[1, 0], [1, 0]], "active": [[1, 0], [1, 0]]}
HALF_LIFTED = two_states(categories=[LIFTED, DEAF])


def staged(**rewards):
    """By policy: rewards [trial], or [trial, step] for 20 steps."""
    trials = len(next(iter(rewards.values())))
    chosen, outcomes = scenario(arms=200, trials=trials, policies=list(rewards)), {}
    for name, earned in rewards.items():
        outcomes[name] = outcome = Outcome(Truth(chosen), Workers(1))
        outcome.rewards[:] = np.reshape(earned, (trials, -1))
        outcome.steps_done[:] = chosen.steps
        outcome.finish()
    return Comparison(chosen, outcomes)


def earning(**means):
    """Each policy earns its mean, give or take the luck that all share."""
    return staged(**{name: mean + LUCK for name, mean in means.items()})
