"""Estimating how a type moves, from states that are seen only now and then.

A sighting has an origin, an age and the state that it showed, and its chance is the belief at that
node of a `BeliefChain`. The moves in between are hidden, so EM counts those that are expected
(Baum and Welch). With W = count / belief, the backward pass is

    G(age) = W(age) + G(age + 1) P0ᵀ,

and a move from i to j is expected belief(age, i) · P0(i, j) · G(age + 1, j) times.

For S states the origins are: a contact that showed s, no sighting yet, and a reading of s with no
contact. Rates are held as 2S + 1 rows in that order, so each row is its origin's first move: the
active rows, the start shares, and the passive rows.
"""

import numpy as np

from rmab.common.arrays import Floats
from rmab.solvers.chains import carried_forward
from rmab.solvers.mixture import normalised

_PERSISTENCE = (0.2, 0.95)
_MOST_LOCAL = 3.0  # the fall in log odds for each further state that a move passes
# A contact lifts some by one state, or raises the odds of each better state, or does nothing.
_WAYS = (0.7, 0.2, 0.1)
_MOST_LIFT, _UNMOVED, _USUAL_TILT = 0.9, 0.15, 1.2
_RAREST = 1e-3


def as_transitions(rows: Floats) -> Floats:
    """From rows [..., origin, state] to transitions [..., action, state, next]."""
    states = rows.shape[-1]
    return np.stack([rows[..., -states:, :], rows[..., :states, :]], axis=-3)


def sighting_chances(rows: Floats, origins: int, ages: int) -> Floats:
    """The chance of each [..., origin, age, state], for the first so many origins."""
    return carried_forward(rows[..., :origins, :], rows[..., -rows.shape[-1] :, :], ages)


def expected_moves(rows: Floats, chances: Floats, counts: Floats) -> Floats:
    """The moves [..., origin, state] that are expected, given counts shaped like `chances`."""
    *_, origins, ages, states = chances.shape
    passive, backward = rows[..., -states:, :], counts / chances
    back = np.ascontiguousarray(passive.swapaxes(-1, -2))
    for age in reversed(range(ages - 1)):
        backward[..., age, :] += backward[..., age + 1, :] @ back
    moves = np.zeros(rows.shape)
    moves[..., :origins, :] = rows[..., :origins, :] * backward[..., 0, :]
    before, after = (
        each.reshape(*each.shape[:-3], -1, states)
        for each in (chances[..., :-1, :], backward[..., 1:, :])
    )
    moves[..., -states:, :] += passive * (before.swapaxes(-1, -2) @ after)
    return moves


def plausible_rows(pay: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Draw types [type, origin, state] whose states persist, and whom a contact may help.

    `pay` is each state's passive reward. If all pay alike, which way is up is drawn by lot.
    """
    states, each = len(pay), (count, 1, 1)
    rank = np.argsort(pay, kind="stable").argsort()
    rank = np.where(rng.random(each) < (0 if np.ptp(pay) else 0.5), states - 1 - rank, rank)
    steps = rank - rank.swapaxes(1, 2)  # [type, state, next]
    nearness = np.exp(-rng.uniform(0, _MOST_LOCAL, each) * (np.abs(steps) - 1).clip(0))
    elsewhere = normalised(rng.dirichlet(np.full(states, 1.5), (count, 1)) * nearness)
    persistence = rng.uniform(*_PERSISTENCE, each)
    passive = persistence * np.eye(states) + (1 - persistence) * elsewhere

    lift = rng.uniform(0, _MOST_LIFT, (count, states, 1))
    lift *= rng.random(lift.shape) > _UNMOVED
    one_up = steps == (rank < states - 1).swapaxes(1, 2)
    lifted = (1 - lift) * passive + lift * passive @ one_up
    tilted = normalised(passive * np.exp(rank * rng.exponential(_USUAL_TILT, each)))
    way = rng.choice(3, each, p=_WAYS)
    active = np.choose(way, [lifted, tilted, passive])
    start = np.full((count, 1, states), 1 / states)
    return normalised(np.concatenate([active, start, passive], axis=1) + _RAREST)
