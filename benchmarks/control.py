"""How often the test of the list and the check of the model are right, on known truths."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from benchmarks.measuring import row
from benchmarks.simulated_records import STATES, as_csv
from rmab.common.arrays import Array
from rmab.effects.control import GroupComparison, compare_groups
from rmab.fitting.forecast import ModelCheck, check_model
from rmab.model.domain import Model
from rmab.model.scenario import parse_scenario
from rmab.planning.options import ListOptions
from rmab.planning.scores import learned_indices
from rmab.planning.visit_list import visit_list
from rmab.records.events import Moves
from rmab.records.history import History
from rmab.records.options import RecordOptions
from rmab.records.panel.visits import NEVER, Visits
from rmab.records.read import read

SHARE, SINCE = 0.2, 5  # the lists begin in this week, after visits by lot
# From the states and visits [week, person] so far: whom to visit.
Chooser = Callable[[Array, Array, np.random.Generator], Array]
Twist = Callable[[Array, Array], Array]  # the chances of each next state, given the past states


@cache
def _blank(weeks: int, people: int) -> History:
    return read(
        as_csv(*np.indices((weeks, people))[[1, 1]] % 2), RecordOptions(order=STATES)
    ).history


def history_of(states: Array, visits: Array) -> History:
    """From arrays [week, person]. Reading a file every week would take most of the time."""
    blank, weeks = _blank(*states.shape), np.arange(len(states))[:, None]
    seen = (each.T.ravel() for each in (states[:-1], visits[:-1], states[1:]))
    since = weeks - np.maximum.accumulate(np.where(visits, weeks, NEVER))
    before = np.vstack([np.full_like(since[0], -NEVER), since[:-2]]) + 1
    person, period = np.nonzero(visits.T)
    made = Visits.of(person, period, np.ones(len(person), np.int8))
    return replace(
        blank,
        events=replace(blank.events, state=states.T.ravel(), visits=made),
        moves=Moves(blank.moves.period, blank.moves.person, *seen),
        people=replace(blank.people, state=states[-1], since_visit=since[-1]),
        circumstances=replace(blank.circumstances, since_visit=before.T.ravel()),
    )


def by_lot(states: Array, visits: Array, rng: np.random.Generator) -> Array:
    return rng.permutation(states.shape[1])[: states.shape[1] // 5]


def persuadable_first(states: Array, visits: Array, rng: np.random.Generator) -> Array:
    keys = (states[-1] != 1) + 1.3 * rng.random(states.shape[1])
    return np.asarray(keys.argsort()[: states.shape[1] // 5])


def following(options: ListOptions, since: int = SINCE) -> Chooser:
    def choose(states: Array, visits: Array, rng: np.random.Generator) -> Array:
        if len(states) < since:
            return rng.permutation(states.shape[1])[: options.budget]
        history = history_of(states, visits)
        return visit_list(history, learned_indices(history, "auto", options.seed), options).chosen

    return choose


def unchanged(chances: Array, states: Array) -> Array:
    return chances


def drifting(chances: Array, states: Array) -> Array:
    """More and more people fall to L: hardly any at first, and 13% a week by week 11."""
    share = 0.15 * (len(states) / 12) ** 2
    return np.asarray((1 - share) * chances + share * np.eye(3)[0])


def second_order(chances: Array, states: Array) -> Array:
    """Three in ten go back to the state before last."""
    return np.asarray(0.7 * chances + 0.3 * np.eye(3)[states[-2:][0]])


@cache
def model_of(domain: str) -> Model:
    return parse_scenario({"domain": domain, "arms": 1000, "budget": 0}).model


def programme(
    people: int,
    weeks: int,
    seed: int,
    choose: Chooser = by_lot,
    twist: Twist = unchanged,
    domain: str = "maternal",
    visits_work: bool = True,
) -> History:
    rng, model = np.random.default_rng([seed, 1]), model_of(domain)
    kinds = rng.choice(len(model.shares), people, p=model.shares / model.shares.sum())
    states, visits = np.zeros((2, weeks, people), dtype=np.int8)
    states[0] = rng.integers(3, size=people)
    for week in range(weeks - 1):
        past = states[: week + 1]
        visits[week, choose(past, visits[: week + 1], rng)] = 1
        chances = twist(model.transitions[kinds, visits[week] * visits_work, past[-1]], past)
        states[week + 1] = (rng.random((people, 1)) > chances.cumsum(axis=1)[:, :-1]).sum(axis=1)
    return history_of(states, visits)


def tested_list(people: int, seed: int, weeks: int = 16, rest: int = 0, **world: Any) -> History:
    options = ListOptions(budget=people // 5, control_share=SHARE, seed=seed, rest=rest)
    return programme(people, weeks, seed, following(options), **world)


def compared(history: History, seed: int, share: float = SHARE) -> GroupComparison:
    return compare_groups(history, share, str(SINCE), seed)


def checks(people: int, runs: int, **world: Any) -> list[ModelCheck]:
    found = [check_model(programme(people, 12, seed, **world), None, seed) for seed in range(runs)]
    return [check for check in found if check]


def forecasts_badly(check: ModelCheck) -> bool:
    return check.off_course or check.miss is not None


def _rate(name: str, hits: list[bool], **target: Any) -> str:
    return row(name, float(np.mean(hits)), "{:.1%}", remark=f" of {len(hits)}", **target)


def list_rows(people: int, runs: int) -> Iterator[str]:
    worlds: dict[str, dict[str, Any]] = {
        "maternal": {},
        "2 weeks of rest": {"rest": 2},
        "no effect": {"visits_work": False},
    }
    for name, world in worlds.items():
        histories = [tested_list(people, seed, **world) for seed in range(runs)]
        found = [compared(history, seed) for seed, history in enumerate(histories)]
        effects, name = [each.overall.effect for each in found], f"{name}, {people:,} people"
        # The true advantage is the mean, over all the programmes, of the groups' plain difference.
        plain = np.mean([np.subtract(*each.overall.rewards) for each in found])
        truth = plain if world.get("visits_work", True) else 0.0
        half = np.mean([effect.margin for effect in effects])
        covered = [effect.low <= truth <= effect.high for effect in effects]
        yield _rate(f"{name}: covers {truth:.3f}, with ± {half:.3f}", covered, least=0.9)
        better = [effect.sign > 0 for effect in effects]
        yield _rate(f"{name}: says the list is better", better, most=None if truth else 0.08)
        yield _rate(f"{name}: warns wrongly", [bool(each.fault) for each in found], most=0.05)
        if not world:
            for wrong, shift, share in (
                ("seed", 1, SHARE),
                ("share 0.4", 0, 0.4),
                ("share 0.1", 0, 0.1),
            ):
                faults = [compared(h, at + shift, share).fault for at, h in enumerate(histories)]
                yield _rate(f"{name}: warns of a wrong {wrong}", list(map(bool, faults)))


def model_rows(people: int, runs: int) -> Iterator[str]:
    size = f"{people:,} × 12"
    for domain in ("maternal", "maternal_varied"):
        for how, choose in (("by lot", by_lot), ("chosen on the state", persuadable_first)):
            found = checks(people, runs, domain=domain, choose=choose)
            alarms = [forecasts_badly(check) or bool(check.memory) for check in found]
            yield _rate(f"{domain}, {how}, {size}: false alarms", alarms, most=0.08)
            inside = [abs(c.happened[-1] - c.forecast[-1]) <= c.margins[-1] for c in found]
            yield _rate(f"{domain}, {how}, {size}: the last week is in the band", inside)
    drifts = [forecasts_badly(check) for check in checks(people, runs, twist=drifting)]
    yield _rate(f"drift, {size}: caught", drifts, least=0.8)
    memories = [bool(check.memory) for check in checks(people, runs, twist=second_order)]
    yield _rate(f"second-order chain, {size}: caught", memories, least=0.8)


def rows() -> Iterator[str]:
    yield from list_rows(400, 100)
    yield from list_rows(5000, 30)
    yield from model_rows(400, 100)
    yield from model_rows(5000, 20)
