"""Simulated programmes whose true effect is known, with several ways to decide the visits."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

import rmab
from benchmarks.simulated_records import STATES
from rmab.common.arrays import Array
from rmab.effects.evidence import Assessment
from rmab.records.history import History
from rmab.records.options import RecordOptions
from rmab.records.read import read

_SHARE = 0.2  # visited in each week


@dataclass
class Programme:
    """Arrays are [week, person]. `week` is the one whose visits are being decided."""

    rng: np.random.Generator
    chances: Array  # [person, action, state, next]
    keen: Array  # from 0 to 1, and not in the records
    states: Array
    visits: Array
    lots: Array
    week: int = 0

    def table(self) -> pd.DataFrame:
        weeks = slice(self.week + 1)
        week, person = np.indices(self.states[weeks].shape).reshape(2, -1)
        columns = {
            "id": person,
            "week": week + 1,
            "state": np.array(STATES)[self.states[weeks].ravel()],
            "visited": self.visits[weeks].ravel(),
            "by_lot": np.where(self.lots[weeks].ravel(), "yes", ""),
        }
        return pd.DataFrame(columns)

    def history(self, lottery: str | None = None) -> History:
        return read(self.table(), RecordOptions(order=STATES, lottery=lottery)).history

    def true_effect(self, assessment: Assessment, state: int | None = None) -> float:
        """The mean over the visits made in the draws."""
        moves = assessment.history.moves
        moves = moves.only((moves.action == 1) & (state is None or moves.state == state))
        person = assessment.history.people.ids.astype(int)[moves.person]
        expected = self.chances[person, :, moves.state] @ np.arange(len(STATES))
        return float(np.diff(expected).mean())

    def visit(self, scores: Array | float, share: float = _SHARE, by_lot: bool = False) -> None:
        """The highest scores among those not yet visited, with noise between 0 and 1."""
        keys = scores + self.rng.random(len(self.keen)) - 1e9 * self.visits[self.week]
        picked = np.argsort(-keys)[: round(share * len(keys))]
        self.visits[self.week, picked], self.lots[self.week, picked] = 1, by_lot


Rule = Callable[[Programme], None]


def lottery(programme: Programme) -> None:
    programme.visit(0, by_lot=True)


def favour_the_keen(programme: Programme) -> None:
    programme.visit(programme.keen)


def just_slipped(programme: Programme) -> None:
    now, before = programme.states[[programme.week, max(0, programme.week - 1)]]
    programme.visit(now < before)


def keen_and_lots(programme: Programme) -> None:
    """Lots begin in the fourth week."""
    favour_the_keen(programme)
    if programme.week >= 3:
        programme.visit(0, _SHARE / 2, by_lot=True)


def whole_people(programme: Programme) -> None:
    programme.visit(9 * programme.visits[0], 0.5)


def our_list(**options: Any) -> Rule:
    def follow(programme: Programme) -> None:
        budget = round(_SHARE * len(programme.keen))
        listed = rmab.plan(programme.table(), budget, order=STATES, **options)
        people = listed["id"].to_numpy(int)
        programme.visits[programme.week, people] = 1
        programme.lots[programme.week, people] = listed["by_lot"] == "yes"

    return follow


def run(rule: Rule, works: bool, seed: int, people: int = 400, weeks: int = 12) -> Programme:
    """The keen do better anyway. If visits work, they do so in P alone, and most for the keen."""
    rng = np.random.default_rng(seed)
    keen = rng.random(people)
    chances = np.zeros((people, 2, 3, 3))
    up, down = 0.05 + 0.4 * keen[:, None], 0.55 - 0.5 * keen[:, None]
    chances[:, :, 0, 1], chances[:, :, 1, 2] = up, up
    chances[:, :, 1, 0], chances[:, :, 2, 1] = down, down
    if works:
        chances[:, 1, 1, 0], chances[:, 1, 1, 2] = 0.05, 0.3 + 0.6 * keen
    chances += np.eye(3) * (1 - chances.sum(axis=-1, keepdims=True))
    programme = Programme(rng, chances, keen, *np.zeros((3, weeks, people), dtype=int))
    programme.states[0] = rng.integers(3, size=people)
    for week in range(weeks - 1):
        rule(programme)
        rows = chances[np.arange(people), programme.visits[week], programme.states[week]]
        programme.states[week + 1] = (rng.random((people, 1)) > rows.cumsum(1)[:, :2]).sum(axis=1)
        programme.week += 1
    return programme


def with_priority(programme: Programme) -> pd.DataFrame:
    """The records, had the least keen tenth been a priority group that is always visited.

    They are true only of a programme whose visits do nothing.
    """
    table = programme.table()
    first = programme.keen[table["id"]] < 0.1
    return table.assign(priority=first.astype(int), visited=table["visited"] | first)


def trial(
    seed: int, effect: float, baseline: bool, people: int = 400, weeks: int = 4
) -> pd.DataFrame:
    """A trial of whole people, half treated in every row. A baseline row shows no effect yet."""
    rng = np.random.default_rng(seed)
    person, week = np.indices((people, weeks)).reshape(2, -1)
    treated = person % 2
    chance = 0.65 * rng.integers(2, size=people)[person] + effect * treated * (week >= baseline)
    good = (rng.random(len(person)) < 0.03 + chance).astype(int)
    return pd.DataFrame({"id": person, "week": week + 1, "state": good, "visited": treated})
