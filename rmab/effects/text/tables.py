"""The effects as tables: one for programs, and one for a page, in numbers of people."""

import math

import pandas as pd

from rmab.common.intervals import Estimate
from rmab.common.numbers import number, with_interval
from rmab.common.shown_table import ShownTable
from rmab.effects.contrast import FEWEST_PER_VISIT
from rmab.effects.effect import Effect, Finding
from rmab.effects.text.effect import in_people, next_periods, per_hundred, unit_of_time
from rmab.model.domain import PLAIN_ACTIONS, state_titles
from rmab.records.text.facts import direction
from rmab.records.text.kinds import many, one, opening
from rmab.records.text.states import TOLD_BY_ENDS, reward_key

_RESULTS: dict[Finding, str] = {
    "helps": "Helps",
    "nothing": "Little or nothing",
    "far less": "Far less, if anything",
    "harms": "Does harm",
    "cannot tell": "Cannot tell",
}
_MANY_VISITS = 30


def effect_table(found: Effect) -> pd.DataFrame:
    rows, history = [*found.by_state, found.overall], found.assessment.history

    def columns(estimates: list[Estimate], *names: str) -> dict[str, list[float]]:
        ends = zip(*((each.mean, each.low, each.high) for each in estimates), strict=True)
        return {
            name: [round(value, 6) + 0.0 for value in values]
            for name, values in zip(names, ends, strict=True)
        }

    return pd.DataFrame(
        {"state": [*history.states, "all"], "visits": [row.visits for row in rows]}
        | columns([row.reward for row in rows], "effect", "ci_low", "ci_high")
        | {"evidence": found.assessment.verdict}
        | ({} if history.payoff.actions == PLAIN_ACTIONS else {"intervention": found.intervention})
        | columns([row.lasting for row in rows], "lasting", "lasting_low", "lasting_high")
    )


def effects_table(effects: list[Effect]) -> pd.DataFrame:
    return pd.concat(map(effect_table, effects), ignore_index=True)


def shown_table(found: Effect) -> ShownTable:
    history, fair = found.assessment.history, found.assessment.is_fair
    rows, trial = [*found.by_state, found.overall], found.assessment.whole_people
    # With many visits and no interval, it is lots, or others to compare with, that are lacking.
    made = (*found.visits_made, found.visits_made.sum())
    lacks = ["too few" if visits < _MANY_VISITS else "no comparison" for visits in made]

    def cells(estimates: list[Estimate], texts: list[str]) -> list[str]:
        known = (not math.isnan(each.margin) for each in estimates)
        return [text if ok else lack for text, ok, lack in zip(texts, known, lacks, strict=True)]

    shown = {"State at the start" if trial else "State": [*state_titles(history.states), "All"]}
    more = f"More {unit_of_time(found)}" if fair else f"Difference in {unit_of_time(found)}"
    for outcome, gaps in in_people(found).items():
        shown[f"{more} {outcome}, {per_hundred(found)}"] = cells(gaps, [*map(_whole, gaps)])
    if len(history.states) > TOLD_BY_ENDS:
        gains = [row.lasting for row in rows]
        shown[_reward_title(found)] = cells(gains, [with_interval(g, signed=True) for g in gains])
    if fair:
        shown["Finding"] = [
            f"{_RESULTS[result]} at first"
            if result in ("helps", "harms") and row.shows_only_at_first(found.little)
            else _RESULTS[result]
            for row, result in zip(rows, (*found.results, found.result), strict=True)
        ]
    shown[f"{opening(many(found.intervention))} compared"] = [f"{row.visits:,}" for row in rows]
    first = -1 if trial and found.assessment.no_baseline.all() else 0
    return ShownTable(pd.DataFrame(shown).iloc[first:], effect_table(found))


def table_key(found: Effect) -> str:
    assessment, history = found.assessment, found.assessment.history
    sides = "The visited are compared with others"
    if history.payoff.several:
        sides = "Each kind is compared with those who got nothing,"
    state = "" if assessment.no_baseline.any() else "state and "
    over = f", over {next_periods(found)}" if found.over > 1 else ""
    key = reward_key if len(history.states) > TOLD_BY_ENDS else direction
    return (
        f"{sides} in the same {state}{history.words.step}{over}. ± is a 95% interval, which needs "
        f"{FEWEST_PER_VISIT} people on each side. {key(history)}"
    )


def _reward_title(found: Effect) -> str:
    if not found.assessment.is_fair:
        return "Difference in reward"
    if found.assessment.whole_people:
        return f"Reward added per {found.assessment.history.words.step}"
    return f"Reward added by {one(found.intervention)}"


def _whole(gap: Estimate) -> str:
    return f"{number(gap.mean, 0, signed=True)} ± {number(max(1, gap.margin), 0)}"
