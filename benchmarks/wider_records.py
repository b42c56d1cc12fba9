"""Lists and fits from records with unseen states, limited stays, or many levels."""

import copy
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import rmab
from benchmarks.measuring import in_parallel, row
from benchmarks.rules_of_thumb import RULES, our_list
from benchmarks.worlds import WORLDS, after_lots, follow
from rmab.common.arrays import Array
from rmab.common.intervals import margins
from rmab.fitting.fit import fit_on_contact
from rmab.fitting.rates import COHORT
from rmab.model.scenario import parse_scenario
from rmab.records.options import RecordOptions
from rmab.records.read import read
from rmab.simulation.truth import Truth
from rmab.simulation.world import World

PROGRAMMES, WEEKS_BY_LOT, WEEKS = 12, 12, 26
FITS = 40
_ADHERENCE = {"domain": "adherence", "arms": 1000, "budget": 100}
_MOTHERS = {"domain": "maternal", "arms": 1000}


class Clinic:
    """A programme in the simulator's world, which keeps records as a real one would."""

    def __init__(self, weeks_by_lot: int, **keys: Any) -> None:
        self.scenario = parse_scenario({"steps": weeks_by_lot + WEEKS + 1} | keys)
        self.world, self._rows = World(Truth(self.scenario), 0, 1), list[pd.DataFrame]()
        self._rng = np.random.default_rng(self.scenario.seed)
        self._last_visit = np.zeros(self.scenario.capacity)
        self.moves = np.zeros(self.scenario.model.payoff.by_move.shape)  # hidden ones too
        for _ in range(weeks_by_lot):
            self.advance(self.by_hand("lottery"))

    def by_hand(self, rule: str) -> Array:
        luck = self._rng.random(len(self._last_visit))
        turn = np.where(
            self.world.people.present[0], luck + (rule == "rota") * self._last_visit, np.inf
        )
        return np.asarray(np.argsort(turn)[: self.scenario.budget])

    def advance(self, people: Array) -> float:
        actions = np.isin(np.arange(self.scenario.capacity), people).astype(np.int8)
        self._rows.append(self._week(actions))
        self._last_visit[people] = self.world.steps_done + 1
        moves = self.world.advance(actions[None])
        np.add.at(self.moves, (moves.state, moves.action, moves.next_state), 1)
        return float(moves.reward.sum())

    def _week(self, actions: Array) -> pd.DataFrame:
        world, week = self.world, self.world.steps_done + 1
        seen = actions > 0 if self.scenario.on_contact else world.people.present[0]
        people = np.flatnonzero(world.people.present[0] & (seen | (week == 1)))
        state = np.where(seen, world.states[0], np.nan)[people]
        rows = pd.DataFrame(
            {"id": people, "week": week, "state": state, "visited": actions[people]}
        )
        # The simulator pays for a person's last move, so they are in until the week after it.
        return (
            rows if world.leaves_after is None else rows.assign(due=world.leaves_after[people] + 1)
        )

    def records(self) -> pd.DataFrame:
        now = self._week(np.zeros(self.scenario.capacity, np.int8))
        return pd.concat([*self._rows, now], ignore_index=True)

    def following(self, rule: str | dict[str, Any], weeks: int = WEEKS) -> float:
        """The mean weekly reward in a copy, under a rule by hand or `plan` with these options."""
        clinic, total = copy.deepcopy(self), 0.0
        for _ in range(weeks):
            if isinstance(rule, str):
                total += clinic.advance(clinic.by_hand(rule))
            else:
                total += clinic.advance(
                    listed(clinic.records(), self.scenario.budget, **rule)["id"].to_numpy(int)
                )
        return total / weeks


def listed(records: pd.DataFrame, budget: int, **options: Any) -> pd.DataFrame:
    options.setdefault("random_share", 0.1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return rmab.plan(records, budget, **options)


def _lead(title: str, found: list[dict[str, float]]) -> str:
    """Report how far the first rule is ahead of the best of the others."""
    each = {name: np.array([one[name] for one in found]) for name in found[0]}
    ours, *others = each.values()
    lead = ours - max(others, key=np.mean)
    means = ", ".join(f"{name} {values.mean():.0f}" for name, values in each.items())
    return row(title, lead.mean(), "{:+.1f}", remark=f" ± {margins(lead):.1f} ({means})")


def _in_a_clinic(keys: dict[str, Any], rules: dict[str, Any], seed: int) -> dict[str, float]:
    clinic = Clinic(WEEKS_BY_LOT, seed=seed, **keys)
    return {name: clinic.following(rule) for name, rule in rules.items()}


def _where_people_differ(world: str, seed: int) -> dict[str, float]:
    behaviour = replace(WORLDS[world], on_contact=True)
    programme = after_lots(behaviour, seed, weeks=WEEKS_BY_LOT + 1)
    rules = {"list": our_list(), "lottery": RULES["lottery"], "rota": RULES["rota"]}
    return {name: follow(programme, rule, WEEKS)[0] for name, rule in rules.items()}


def covered(keys: dict[str, Any], seed: int) -> Array:
    """Whether the interval of each of the cohort's rates holds that of the hidden moves."""
    clinic = Clinic(30, seed=seed, **keys)
    table = fit_on_contact(read(clinic.records(), RecordOptions()).history).table
    cohort, true = (
        table[table["type"] == COHORT],
        (clinic.moves / clinic.moves.sum(-1, keepdims=True)).ravel(),
    )
    return np.asarray((cohort["ci_low"] <= true + 1e-9) & (true <= cohort["ci_high"] + 1e-9))


def contact_rows() -> Iterator[str]:
    by_hand = {"list": {}, "lottery": "lottery", "rota": "rota"}
    unseen_mothers = _MOTHERS | {"budget": 200, "observed": "on_contact"}
    for name, keys in (("adherence", _ADHERENCE), ("maternal", unseen_mothers)):
        found = in_parallel(partial(_in_a_clinic, keys, by_hand), range(PROGRAMMES))
        yield _lead(f"{name}: the list's weekly lead over the better rule", found)
        share = float(np.mean(in_parallel(partial(covered, keys), range(FITS))))
        yield row(f"{name}: fitted rates whose interval holds the truth", share, "{:.0%}")
    for world in ("plain", "hidden", "habit", "late", "reach"):
        found = in_parallel(partial(_where_people_differ, world), range(PROGRAMMES))
        yield _lead(f"{world}: the list's weekly lead over the better rule", found)


def time_and_level_rows() -> Iterator[str]:
    for stay in (10, 20):
        rules = {"with ends": {"ends": "due"}, "without": {}, "lottery": "lottery"}
        keys = _MOTHERS | {"budget": 50, "stay": stay}
        found = in_parallel(partial(_in_a_clinic, keys, rules), range(PROGRAMMES))
        yield _lead(f"a stay of {stay}: the weekly lead of a list that knows the ends", found)
    levels = {"order": [str(level) for level in range(24)]}
    rules = {"24 levels": levels, "cut in three": {"cuts": [8, 16]}, "lottery": "lottery"}
    keys = {"domain": "ladder", "arms": 1000, "budget": 100}
    found = in_parallel(partial(_in_a_clinic, keys, rules), range(PROGRAMMES))
    yield _lead("ladder: the weekly lead of a list from all its levels", found)
