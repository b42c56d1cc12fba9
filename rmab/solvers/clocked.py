"""Indices that depend on a clock: the steps since a contact, or the steps left.

As ever, an index is the price of acting at which both actions tie. These chains have hundreds of
nodes, so each is solved at a grid of prices, and the tie is found between two of them. The grid is
tight: no index is above the most that acting adds if the arm never acts again, nor below the
least that it adds if the arm always does.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Booleans, Floats
from rmab.solvers.chains import BeliefChain, Chain

CONTACT_DISCOUNT = 0.99
_BATCH_ENTRIES = 2**19
_MOST_IMPROVEMENTS = 20


@dataclass(frozen=True)
class ClockedWorths:
    """Arrays are [arm, intervention, steps left - 1, node]. An endless run has one place there."""

    worths: Floats  # with one intervention, the index
    q_differences: Floats  # against resting, when acting is free
    indexable: Booleans  # [arm]: no node turns to a dearer action as the price rises


def worths_by_steps_left(
    chain: Chain, costs: Sequence[int], longest: int, points: int, discount: float = 1.0
) -> ClockedWorths:
    """Solve for 1 to `longest` steps left, by backward induction from 0 (Mate et al., 2022)."""

    def solve(part: Chain) -> ClockedWorths:
        def gains(prices: Floats) -> Iterator[Floats]:
            return gains_by_steps_left(part, costs, prices, longest, discount)

        prices = _price_grid(np.stack(list(gains(_extremes(part))), axis=2), costs, points)
        solved = [_tied(each, costs, prices) for each in gains(prices)]
        worths, differences, indexable = zip(*solved, strict=True)
        return ClockedWorths(np.stack(worths, 2), np.stack(differences, 2), np.all(indexable, 0))

    return _in_batches(solve, chain, points)


def gains_by_steps_left(
    chain: Chain, costs: Sequence[int], prices: Floats, longest: int, discount: float = 1.0
) -> Iterator[Floats]:
    """Yield what acting adds, before it is paid for, with 1, 2, ... steps left.

    Later actions are paid for at prices [arm, price]. Each is [arm, intervention, node, price].
    """
    charges = np.array(costs)[:, None, None] * prices[:, None, None]
    values = np.zeros((len(prices), chain.rewards.shape[2], prices.shape[1]))
    for _ in range(longest):
        gross = chain.rewards[..., None] + discount * chain.ahead(values)
        yield gross[:, 1:] - gross[:, :1]
        values = (gross - charges).max(axis=1)


def worths_by_age(
    chain: BeliefChain, points: int, discount: float = CONTACT_DISCOUNT
) -> ClockedWorths:
    """Solve a chain of beliefs that goes on for ever, at a discount below 1."""

    def solve(part: BeliefChain) -> ClockedWorths:
        prices = _price_grid(_gains_by_age(part, _extremes(part), discount), (0, 1), points)
        worths, differences, indexable = _tied(
            _gains_by_age(part, prices, discount), (0, 1), prices
        )
        return ClockedWorths(worths[:, :, None], differences[:, :, None], indexable)

    return _in_batches(solve, chain, points)


def _gains_by_age(chain: BeliefChain, prices: Floats, discount: float) -> Floats:
    """What a contact adds before it is paid for, as [arm, 1, node, price]."""
    arms, origins, ages, _ = chain.beliefs.shape
    resting, acting = chain.rewards.reshape(arms, 2, origins, ages, 1).swapaxes(0, 1)
    fresh = _values_after_contact(chain, prices, discount)
    contact = acting + discount * (chain.by_node @ fresh).reshape(arms, origins, ages, -1)
    paid, gains = contact - prices[:, None, None], np.empty_like(contact)
    later = np.maximum(paid[:, :, -1], resting[:, :, -1] / (1 - discount))
    for age in reversed(range(ages)):
        waiting = resting[:, :, age] + discount * later
        gains[:, :, age] = contact[:, :, age] - waiting
        later = np.maximum(paid[:, :, age], waiting)
    return np.reshape(gains, (arms, 1, origins * ages, -1))


def _values_after_contact(chain: BeliefChain, prices: Floats, discount: float) -> Floats:
    """The value [arm, state seen, price] of the step after a contact, by policy iteration.

    A policy only says at which age to make the next contact, if ever, for each state seen.
    """
    arms, _, ages, states = chain.beliefs.shape
    resting, acting = chain.rewards.reshape(arms, 2, -1, ages)[:, :, :states].swapaxes(0, 1)
    weights = discount ** np.arange(ages)
    waited = (weights * resting).cumsum(axis=-1) - weights * resting
    never = waited[..., -1:] + weights[-1] * resting[..., -1:] / (1 - discount)
    # Each choice's worth is earned - price * charged + onward @ values. The last is "never".
    earned, charged = np.concatenate([waited + weights * acting, never], -1), np.append(weights, 0)
    onward = np.pad(chain.beliefs[:, :states], ((0, 0), (0, 0), (0, 1), (0, 0)))
    onward = discount * charged[:, None] * onward
    net = earned[:, :, None] - prices[:, None, :, None] * charged  # [arm, state, price, choice]
    arm, state = np.ogrid[:arms, :states]
    values, chosen = never.repeat(prices.shape[1], axis=-1), None
    for _ in range(_MOST_IMPROVEMENTS):
        best = (net + values.swapaxes(1, 2)[:, None] @ onward.swapaxes(2, 3)).argmax(axis=-1)
        if chosen is not None and (best == chosen).all():
            break
        chosen = best
        system = np.eye(states) - onward[arm[..., None], state[..., None], best].swapaxes(1, 2)
        own = np.take_along_axis(net, best[..., None], axis=-1).swapaxes(1, 2)
        values = np.linalg.solve(system, own)[..., 0].swapaxes(1, 2)
    return np.asarray(values)


def _extremes(chain: Chain) -> Floats:
    """Two prices [arm, 2], at which an arm always acts, and never does."""
    endless = 1e4 * (np.abs(chain.rewards).max() or 1)
    return np.tile([-endless, endless], (len(chain.rewards), 1))


def _price_grid(extreme_gains: Floats, costs: Sequence[int], points: int) -> Floats:
    """Prices [arm, price] that span every index. The first is 0, and the others rise."""
    gains = extreme_gains.reshape(len(extreme_gains), -1, 2) / min(costs[1:])
    high = gains[..., 1].max(axis=1)
    # Several interventions are skipped where they gain nothing, so no price below 0 matters.
    low = np.minimum(gains[..., 0].min(axis=1), high) if len(costs) == 2 else 0 * high
    return np.pad(np.linspace(low, np.maximum(high, low), points, axis=1), ((0, 0), (1, 0)))


def _tied(gains: Floats, costs: Sequence[int], prices: Floats) -> tuple[Floats, Floats, Booleans]:
    """From gains [arm, intervention, node, price] on a grid, the parts of `ClockedWorths`."""
    free, gains, prices = gains[..., 0], gains[..., 1:], prices[:, None, None, 1:]
    each = np.array(costs[1:])[:, None, None]
    net, noise = gains - each * prices, 1e-7 * np.abs(gains).max(initial=0)
    if len(costs) == 2:
        acts = net > noise
        returns = (np.maximum.accumulate(net < -noise, axis=-1) & acts).any(axis=(1, 2, 3))
        return costs[1] * _last_zero(net, prices), free, ~returns
    # As in `rmab.solvers.worths`: what would tie with the best, less the shortfall at its nearest.
    best = net.max(axis=1, keepdims=True).clip(0)
    spending = np.array(costs[1:])[net.argmax(axis=1)][:, None] * (best > noise)
    slices = (spending[..., 1:] + spending[..., :-1]) / 2 * np.diff(prices)
    surplus = np.pad(slices[..., ::-1].cumsum(axis=-1)[..., ::-1], ((0, 0),) * 3 + ((0, 1),))
    worths = (surplus + each * prices).min(axis=-1) - (best - net).min(axis=-1)
    return worths, free, (np.diff(spending) <= 0).all(axis=(1, 2, 3))


def _last_zero(net: Floats, prices: Floats) -> Floats:
    """The highest price at which a net gain [..., price] is 0, by linear interpolation."""
    points = net.shape[-1]
    below = np.where((net > 0).any(axis=-1), points - 1 - (net[..., ::-1] > 0).argmax(axis=-1), 0)
    at = below.clip(max=points - 2)[..., None]
    left, right = (np.take_along_axis(net, at + step, axis=-1)[..., 0] for step in (0, 1))
    share = np.divide(left, left - right, out=np.zeros_like(left), where=left > right).clip(0, 1)
    return np.asarray(prices[..., 0] + (at[..., 0] + share) * (prices[..., 1] - prices[..., 0]))


def _in_batches(solve: Callable[..., ClockedWorths], chain: Chain, points: int) -> ClockedWorths:
    size = max(1, _BATCH_ENTRIES // (chain.rewards[0].size * points))
    batches = [solve(chain.of(np.s_[at : at + size])) for at in range(0, len(chain.rewards), size)]
    columns = zip(*(vars(each).values() for each in batches), strict=True)
    return ClockedWorths(*map(np.concatenate, columns))
