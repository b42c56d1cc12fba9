"""Algorithm 1 of the paper as research code writes it: one Python loop over the arms."""

import random
from bisect import bisect

from rmab.model.scenario import Scenario


class PlainArm:
    def __init__(self, states: int) -> None:
        self.q = [[0.0, 0.0] for _ in range(states)]
        self.counts = [[0, 0] for _ in range(states)]

    def index(self, state: int) -> float:
        return self.q[state][1] - self.q[state][0]

    def learn(self, state: int, action: int, reward: float, next_state: int) -> None:
        self.counts[state][action] += 1
        alpha = 1 / (self.counts[state][action] + 1)
        target = reward + max(self.q[next_state])
        self.q[state][action] = (1 - alpha) * self.q[state][action] + alpha * target


def plain_trial(scenario: Scenario) -> float:
    """The mean reward per step of one trial."""
    model, size, rng = scenario.model, scenario.arms, random.Random(scenario.seed)
    cumulative = model.transitions.cumsum(axis=-1)[..., :-1].tolist()
    rewards = model.payoff.by_move.tolist()
    categories = [at for at, count in enumerate(scenario.sizes) for _ in range(count)]
    arms = [PlainArm(len(model.states)) for _ in range(size)]
    states = [rng.randrange(len(model.states)) for _ in range(size)]
    total = 0.0
    for step in range(1, scenario.steps + 1):
        if rng.random() < size / (size + step):
            picked = set(rng.sample(range(size), scenario.budget))
        else:
            ranked = sorted(range(size), key=lambda i: (-arms[i].index(states[i]), rng.random()))
            picked = set(ranked[: scenario.budget])
        for i, arm in enumerate(arms):
            state, action = states[i], int(i in picked)
            states[i] = bisect(cumulative[categories[i]][action][state], rng.random())
            reward = rewards[state][action][states[i]]
            arm.learn(state, action, reward, states[i])
            total += reward
    return total / scenario.steps
