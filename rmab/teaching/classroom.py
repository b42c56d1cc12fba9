"""A dozen people on the real step loop, recorded so that a class can go back and forth."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from rmab.common.arrays import Array
from rmab.common.streams import Stream, generator
from rmab.model.edits import with_edited_model, with_only
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.policies.base import Policy, Transitions
from rmab.policies.wiql import Wiql
from rmab.simulation.loop import create_policy, play
from rmab.simulation.runner import run_policy
from rmab.simulation.truth import Truth
from rmab.simulation.world import World

PEOPLE, VISITS = 12, 3
RIVALS = {POLICIES[name].title: name for name in ("pooled", "wiql", "greedy", "myopic", "opt")}


def with_one_intervention(scenario: Scenario) -> Scenario:
    """Keep the dearest intervention, at a cost of 1, as WIQL knows nothing of costs."""
    payoff = scenario.model.payoff
    if not payoff.priced:
        return scenario
    alone = with_only(scenario, dearest := payoff.dearest_action)
    at_one = [{"name": payoff.actions[dearest], "cost": 1}]
    return with_edited_model(alone, alone.model.document() | {"interventions": at_one})


def class_scenario(scenario: Scenario, steps: int, group: int) -> Scenario:
    """The scenario's domain and mix, without its rules or records. WIQL is as published."""
    scenario = with_one_intervention(scenario)
    domain = scenario.domain
    return scenario.with_changes(
        domain=domain if isinstance(domain, str) else domain.model_dump(exclude={"fitted"}),
        arms=PEOPLE,
        budget=VISITS,
        steps=steps,
        trials=1,
        seed=(scenario.seed + group) % 2**32,
        change=None,
        observed="always",
        stay=None,
        priority_share=0.0,
        rest_steps=0,
        arrivals=0,
        dropout={},
        spend_all=True,
        fair_share=0.0,
        trait_accuracy=None,
        policies=[{"name": name, "label": label} for label, name in RIVALS.items()],
    )


def _seats(scenario: Scenario) -> Array:
    """The arm shown in each place. Arms are stored by category, which would give them away."""
    return generator(scenario.seed, 0, Stream.SAMPLE).permutation(scenario.arms)


@dataclass(frozen=True)
class Update:
    """One person's Q update in one step."""

    old: float
    rate: float
    reward: float
    future: float
    new: float
    count: int


@dataclass(frozen=True)
class Frame:
    """One step. Arrays are by seat."""

    before: Array
    picked: Array
    after: Array
    rewards: Array

    @classmethod
    def of(cls, seen: Transitions, seats: Array) -> "Frame":
        picked = seen.action[seats] == 1
        return cls(seen.state[seats], picked, seen.next_state[seats], seen.reward[seats])


@dataclass(frozen=True)
class LessonStep:
    frame: Frame
    epsilon: float
    explored: bool
    scores: Array
    updates: list[Update]
    q_before: Array  # [seat, state, action]
    q_after: Array


def wiql_lesson(scenario: Scenario) -> list[LessonStep]:
    world, seats = World(Truth(scenario), block=0, trials=1), _seats(scenario)
    policy = create_policy(Wiql, Wiql.Options(), world)
    lesson, old, scores = [], policy.Q.array[seats], policy.score(world.states)[0, seats]
    for step in play(world, policy):
        frame, new = Frame.of(step.moves, seats), policy.Q.array[seats]
        cells = (np.arange(len(seats)), frame.before, frame.picked.astype(int))
        counts = policy.counts.array[seats].astype(int)[cells]
        future = old[cells[0], frame.after].max(axis=1)
        parts = (old[cells], 1 / (counts + 1), frame.rewards, future, new[cells], counts)
        updates = [Update(*row) for row in zip(*(part.tolist() for part in parts), strict=True)]
        epsilon = policy.exploration(step.moves.step)
        explored = bool(step.exploring[0])
        lesson.append(LessonStep(frame, epsilon, explored, scores, updates, old, new))
        old, scores = new, policy.score(world.states)[0, seats]
    return lesson


class _ClassChoice(Policy):
    """Picks whom the class picked. After that, it favours the states that the class favoured."""

    chosen: Sequence[Array] = ()
    _steps_done = 0

    def start(self) -> None:
        self._met, self._picked = np.zeros((2, self.setting.states))

    def score(self, states: Array) -> Array:
        if self._steps_done >= len(self.chosen):
            return np.asarray((self._picked / np.maximum(self._met, 1))[states])
        return np.isin(np.arange(self.setting.arms), self.chosen[self._steps_done])[None] * 1.0

    def learn(self, seen: Transitions) -> None:
        if seen.step <= len(self.chosen):
            np.add.at(self._met, seen.state, 1)
            np.add.at(self._picked, seen.state, seen.action)
        self._steps_done = seen.step


@dataclass(frozen=True)
class Game:
    frames: list[Frame]
    states: Array  # now, by seat
    categories: list[str]  # by seat
    scores: dict[str, Array]  # the running total of the class and of each rival


def play_game(scenario: Scenario, choices: Sequence[Sequence[int]], finish: bool = False) -> Game:
    """Replay the seats that the class picked in each step. Its rivals meet the same draws.

    `finish` plays the remaining steps in the class's own manner.
    """
    world, seats = World(Truth(scenario), block=0, trials=1), _seats(scenario)
    policy = create_policy(_ClassChoice, Policy.Options(), world)
    policy.chosen = [seats[list(choice)] for choice in choices]
    steps = islice(play(world, policy), None if finish else len(choices))
    frames = [Frame.of(step.moves, seats) for step in steps]
    rewards = {"You": np.array([frame.rewards.sum(dtype=float) for frame in frames])}
    for label, name in RIVALS.items():
        rewards[label] = run_policy(scenario, PolicyChoice(name=name)).rewards[0, : len(frames)]
    categories = [scenario.model.categories[at] for at in world.categories[0, seats]]
    totals = {label: np.append(0, each.cumsum()) for label, each in rewards.items()}
    return Game(frames, world.states[0, seats], categories, totals)
