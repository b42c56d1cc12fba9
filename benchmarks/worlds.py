"""Simulated programmes whose people break the Markov model, and whose truth can be replayed.

Each week a person's engagement is their kind's level, plus a share of their last state, a slow
mood, the season, the push of recent visits and normal noise. It is cut into the states 0, 1 and 2.
All luck is drawn at the start, so two copies differ only by their visits.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array

# The kinds of people: steady, wavering, struggling and out of touch.
_SHARES = (0.3, 0.3, 0.2, 0.2)
_LEVELS = np.array([0.45, -0.1, -0.35, -0.6])
_RESPONSES = np.array([0.5, 1.6, 0.9, 0.15])
_CUTS = np.array([-0.65, 0.7])
_MOOD_KEPT, _WEAR_KEPT = 0.88, 0.95  # from one week to the next
_SETTLING, _WEEKS = 12, 64


@dataclass(frozen=True)
class Behaviour:
    """How people depart from the model. With these defaults they obey it."""

    strength: float = 1.0  # of a visit; 0 is a placebo
    inertia: float = 1.15  # how much of a state passes into the next
    mood: float = 0.0  # the spread of a hidden mood, on which visits then act
    delays: tuple[float, ...] = (1.0,)  # the share of the push that comes 1, 2, ... weeks on
    fleeting: bool = False  # the push shows in one reading, and leaves no trace
    wear: float = 0.0  # the share of the push that each earlier visit takes away
    stay: int = 0  # weeks in the programme, after which a newcomer takes the place
    silence: tuple[float, ...] = (0, 0, 0)  # by state: the chance of no reading
    prompting: float = 0.0  # the share of that chance which a visit removes for a week
    season: float = 0.0  # the rise in everyone's level in each week of the records
    expansion: float = 0.0  # the lots grow from (1 - this) to (1 + this) times the budget
    reachable: tuple[float, ...] = (1, 1, 1, 1)  # by kind: the share who can ever be visited
    failures: float = 0.0  # the chance that any listed visit does not take place
    on_contact: bool = False  # only a visit gives a reading


WORLDS = {
    "plain": Behaviour(),
    "hidden": Behaviour(inertia=0, mood=1.2, strength=0.4),
    "habit": Behaviour(wear=0.4, strength=1.5),
    "blip": Behaviour(fleeting=True),
    "late": Behaviour(delays=(0, 0.6, 0.4)),
    "rolling": Behaviour(stay=14),
    "gaps": Behaviour(silence=(0.25, 0.25, 0.25)),
    "silent": Behaviour(silence=(0.55, 0.25, 0.05)),
    "prompted": Behaviour(silence=(0.55, 0.25, 0.05), prompting=0.5),
    "drift": Behaviour(season=0.04, expansion=0.8),
    "reach": Behaviour(reachable=(0.8, 0.5, 0.35, 0.2)),
    "missed": Behaviour(failures=0.3),
    "mixed": Behaviour(
        delays=(0.4, 0.4, 0.2), wear=0.2, silence=(0.15, 0.15, 0.15), reachable=(0.9, 0.8, 0.7, 0.6)
    ),
}
BIASED_GAPS = ("silent", "prompted")


@dataclass(frozen=True)
class Week:
    """What happened to each person. A reading is NaN if there is none."""

    present: Array
    reading: Array
    listed: Array
    drawn: Array
    visited: Array


# Gives the week's list and, within it, those drawn by lot, as masks.
Rule = Callable[["Programme"], tuple[Array, Array]]


class Programme:
    def __init__(self, behaviour: Behaviour, seed: int, people: int = 600) -> None:
        rng, self.behaviour, self.budget = np.random.default_rng(seed), behaviour, people // 5
        stay = behaviour.stay
        self.size = people * (2 + _WEEKS // stay) if stay else people
        self._joins = (
            np.arange(self.size) * stay // people + 1 - stay if stay else np.zeros(self.size)
        )
        self._kind = rng.choice(len(_SHARES), self.size, p=_SHARES)
        self.reachable = rng.random(self.size) < np.take(behaviour.reachable, self._kind)
        self._noise, self._swings = rng.normal(size=(2, _WEEKS + _SETTLING, self.size))
        self._answering, self._finding = rng.random((2, _WEEKS, self.size))
        self._mood, self._wear = behaviour.mood * rng.normal(size=self.size), np.zeros(self.size)
        self._pushes = np.zeros((len(behaviour.delays), self.size))  # due in 1, 2, ... weeks
        self.state = self._carried = np.ones(self.size, dtype=int)
        self.weeks: tuple[Week, ...] = ()
        self.season, self.seed = 0.0, seed
        for luck in range(_WEEKS, _WEEKS + _SETTLING):
            self._move(np.zeros(self.size, dtype=bool), luck)

    @property
    def present(self) -> Array:
        age = len(self.weeks) - self._joins
        return np.asarray((age >= 0) & (age < (self.behaviour.stay or _WEEKS)))

    @property
    def reading(self) -> Array:
        silence = np.take(self.behaviour.silence, self.state)
        if self.weeks:
            silence = silence * (1 - self.behaviour.prompting * self.weeks[-1].visited)
        answers = self.present & (self._answering[len(self.weeks)] >= silence)
        return np.where(answers & (not self.behaviour.on_contact), self.state, np.nan)

    def advance(self, listed: Array, drawn: Array) -> Array:
        """Try to visit the listed. Return everyone's next reward, which is 0 outside the stay."""
        week, present = len(self.weeks), self.present
        found = self.reachable & (self._finding[week] >= self.behaviour.failures)
        visited = listed & present & found
        reading = (
            np.where(visited, self.state, np.nan) if self.behaviour.on_contact else self.reading
        )
        self.weeks += (Week(present, reading, listed & present, drawn & present, visited),)
        self._move(visited, week)
        return np.asarray(self.state * (present & self.present))

    def _move(self, visited: Array, luck: int) -> None:
        how = self.behaviour
        effect = how.strength * _RESPONSES[self._kind] * (1 - how.wear) ** self._wear * visited
        due = self._pushes + np.outer(how.delays, effect)
        push, self._pushes = due[0], np.vstack([due[1:], 0 * effect])
        self._wear = _WEAR_KEPT * self._wear + visited
        if how.mood:
            swing = how.mood * np.sqrt(1 - _MOOD_KEPT**2) * self._swings[luck]
            self._mood, push = _MOOD_KEPT * self._mood + swing + push, 0 * push
        level = _LEVELS[self._kind] + how.inertia * (self._carried - 1) + self._mood
        level += self.season + self._noise[luck]
        self.state = _CUTS.searchsorted(level + push)
        self._carried = _CUTS.searchsorted(level) if how.fleeting else self.state

    def records(self) -> pd.DataFrame:
        """The export so far. With no reading, a row is for a listing, or a contact log's roster."""
        nobody = np.zeros(self.size, dtype=bool)
        weeks = (*self.weeks, Week(self.present, self.reading, nobody, nobody, nobody))
        present, reading, listed, drawn, visited = (
            np.array(each) for each in zip(*(vars(week).values() for week in weeks), strict=True)
        )
        roster = (np.arange(len(weeks)) == 0)[:, None] & self.behaviour.on_contact
        at = np.nonzero(present & (listed | roster | ~np.isnan(reading)))
        marks = {"visited": visited, "listed": listed, "drawn": drawn}
        columns = {"id": at[1], "week": at[0] + 1, "state": reading[at]}
        return pd.DataFrame(columns | {name: each[at].astype(int) for name, each in marks.items()})

    def highest(self, scores: Array | float, count: int) -> Array:
        """Mask so many of those present, by scores that are whole numbers. Ties go by lot."""
        luck = np.random.default_rng([self.seed, 1 + len(self.weeks)]).random(self.size)
        order = np.argsort(-np.where(self.present, scores + luck, -np.inf))
        return np.isin(np.arange(self.size), order[:count])


def after_lots(
    world: str | Behaviour, seed: int, people: int = 600, weeks: int = 16, placebo: bool = False
) -> Programme:
    """Run a programme until it has so many weeks of readings, with every listing drawn by lot."""
    behaviour = WORLDS[world] if isinstance(world, str) else world
    programme = Programme(replace(behaviour, strength=0) if placebo else behaviour, seed, people)
    for growth in np.linspace(-1, 1, weeks - 1):
        drawn = programme.highest(0, round(programme.budget * (1 + behaviour.expansion * growth)))
        programme.season += behaviour.season
        programme.advance(drawn, drawn)
    return programme


def lottery(programme: Programme) -> tuple[Array, Array]:
    drawn = programme.highest(0, programme.budget)
    return drawn, drawn


def follow(programme: Programme, rule: Rule, weeks: int) -> tuple[float, Programme]:
    """Follow a rule in a copy. Return its weekly reward above no visits, and the copy."""
    active, idle = copy.copy(programme), copy.copy(programme)
    nobody = np.zeros(programme.size, dtype=bool)
    gains = [
        (active.advance(*rule(active)) - idle.advance(nobody, nobody)).sum() for _ in range(weeks)
    ]
    return float(np.mean(gains)), active


def true_effect(programme: Programme, over: int) -> float:
    """What a visit in `after_lots` added over so many weeks, the other visits staying the same."""
    weeks, made = follow(programme, lottery, over)[1].weeks, len(programme.weeks)
    replay = Programme(programme.behaviour, programme.seed, int(programme.present.sum()))
    nobody, added = np.zeros(programme.size, dtype=bool), []
    for start in range(made):
        replay.season += programme.behaviour.season
        visited, spared = copy.copy(replay), copy.copy(replay)
        gaps = [
            visited.advance(week.listed, nobody) - spared.advance(week.listed & (lag > 0), nobody)
            for lag, week in enumerate(weeks[start : start + over])
        ]
        added.append(np.sum(gaps, axis=0)[weeks[start].visited & weeks[start + 1].present])
        replay.advance(weeks[start].listed, nobody)
    return float(np.concatenate(added).mean())
