"""Did the visits work? Where they were chosen, a figure is a difference and never an effect."""

import math
from itertools import compress

import pandas as pd

from rmab.common.intervals import Estimate
from rmab.common.numbers import number, percent, with_interval
from rmab.common.phrases import quoted
from rmab.common.shown_table import ShownTable
from rmab.effects.contrast import FEWEST_PER_VISIT
from rmab.effects.effect import Effect, Finding
from rmab.effects.evidence import Assessment
from rmab.effects.text.evidence import NO_VISITS
from rmab.model.domain import PLAIN_ACTIONS, state_titles
from rmab.records.history import History
from rmab.records.text.facts import direction
from rmab.records.text.kinds import many, one, opening
from rmab.records.text.states import being, people_in, reward_key

_RESULTS: dict[Finding, str] = {
    "helps": "Helps",
    "nothing": "Little or nothing",
    "harms": "Does harm",
    "cannot tell": "Cannot tell",
}
_TOLD_BY_ENDS = 3  # with more states, a move can pass neither the worst nor the best
_OVERALL = -1


def effect_table(found: Effect) -> pd.DataFrame:
    rows = [*found.by_state, found.overall]
    table = pd.DataFrame(
        {
            "state": [*found.assessment.history.states, "all"],
            "visits": [row.visits for row in rows],
            "effect": [round(row.reward.mean, 6) + 0.0 for row in rows],
            "ci_low": [round(row.reward.low, 6) for row in rows],
            "ci_high": [round(row.reward.high, 6) for row in rows],
        }
    )
    table = table.assign(evidence=found.assessment.verdict)
    is_plain = found.assessment.history.payoff.actions == PLAIN_ACTIONS
    return table if is_plain else table.assign(intervention=found.intervention)


def effects_table(effects: list[Effect]) -> pd.DataFrame:
    return pd.concat(map(effect_table, effects), ignore_index=True)


def effects_finding(effects: list[Effect]) -> str:
    return " ".join(dict.fromkeys(map(effect_finding, effects)))


def effects_sentences(effects: list[Effect]) -> list[str]:
    return [sentence for found in effects for sentence in effect_sentences(found)]


def moving(history: History, sign: int) -> str:
    """Name a change for the better (1) or the worse (-1), as in "lowering 'days_late'"."""
    name, pay = quoted(history.state_column), history.payoff.rewards[0]
    if history.better is None:
        return f"moving {name} toward {quoted(history.states[(sign * pay).argmax()])}"
    return f"{'raising' if (sign > 0) == (history.better == 'higher') else 'lowering'} {name}"


def effect_finding(found: Effect) -> str:
    assessment, kind, history = found.assessment, many(found.intervention), found.assessment.history
    if not assessment.any_visits:
        return NO_VISITS
    if assessment.verdict == "chosen":
        if assessment.kind_signs or assessment.mixed_groups:
            return "These records cannot show what each kind of intervention did."
        actions = history.words.actions
        return f"These records cannot show whether the {actions} worked, as people were chosen."
    sure = assessment.verdict == "by lot"
    helped, harmed = ("helped", "harmed") if sure else ("seem to help", "seem to harm")
    parts = [
        f"{opening(kind)} {verb} {people}, by {moving(history, sign)}."
        for verb, result, sign in ((helped, "helps", 1), (harmed, "harms", -1))
        if (people := _people(found, result))
    ]
    if parts and not assessment.whole_people:
        return " ".join(parts)
    visits = f"The {kind} drawn by lot" if assessment.marked else f"The {kind}"
    return {
        "helps": f"{visits} {helped}, by {moving(history, 1)}.",
        "harms": f"{visits} {harmed} people, by {moving(history, -1)}.",
        "nothing": f"{visits} {'did' if sure else 'seem to do'} little or nothing.",
        "cannot tell": f"These records cannot tell whether the {kind} worked.",
    }[found.result]


def effect_sentences(found: Effect) -> list[str]:
    """Say the effect in numbers of people, and where the past visits went."""
    assessment, history = found.assessment, found.assessment.history
    kind, several = found.intervention, history.payoff.several
    if not assessment.any_visits:
        return []
    if not found.overall.visits:
        both = "a visited and an unvisited person"
        both = f"a person with {one(kind)} and one with nothing" if several else both
        return [
            f"No {history.words.step} has both {both} in the same state, so there is nobody to "
            "compare."
        ]
    if assessment.verdict == "chosen":
        return []
    if assessment.whole_people:
        gaps = _gaps(found, _OVERALL, f"in an average {history.words.step}")
        group = f"group with {many(kind)}" if several else "visited group"
        return [f"Of every 100 people in the {group}, {gaps}"] if gaps else []
    when = f"the next {history.words.step}"
    shown = [
        (f" to {people_in(history.states, [history.states[row]])}", row)
        for row, result in enumerate(found.results)
        if result in ("helps", "harms")
    ]
    if not shown and found.result in ("helps", "harms"):
        shown = [("", _OVERALL)]
    sentences = [
        f"For every 100 {many(kind)}{whom}, {gaps}"
        for whom, row in shown
        if (gaps := _gaps(found, row, when))
    ]
    visit = f"{one(kind)} drawn by lot" if assessment.marked else one(kind)
    does = "does" if assessment.verdict == "by lot" else "seems to do"
    places: dict[Finding, str] = {
        "nothing": f"{visit} {does} little or nothing for {when}",
        "cannot tell": f"these records cannot tell what {one(kind)} does",
    }
    return sentences + [
        f"Of all past {many(kind)}, {percent(share)} went to {_people(found, result)}, "
        f"where {place}."
        for result, place in places.items()
        if (share := found.share_of_visits(result)) and set(found.results) != {result}
    ]


def in_people(found: Effect) -> dict[str, list[Estimate]]:
    """Count how many more in 100 were out of the worst state, and in the best, for each row."""
    history, rows = found.assessment.history, [*found.by_state, found.overall]
    best = being(history.states, compress(history.states, history.payoff.best))
    top = {best: [_times(row.best, 100) for row in rows]}
    if (history.payoff.best | history.payoff.worst).all():
        return top  # the other would only repeat it
    return {_better_than_worst(history): [_times(row.worst, -100) for row in rows]} | top


def per_hundred(found: Effect) -> str:
    as_people = found.assessment.whole_people or found.assessment.verdict == "chosen"
    return f"per 100 {'people' if as_people else many(found.intervention)}"


def shown_table(found: Effect) -> ShownTable:
    history, chosen = found.assessment.history, found.assessment.verdict == "chosen"
    rows, trial = [*found.by_state, found.overall], found.assessment.whole_people
    shown = {"State at the start" if trial else "State": [*state_titles(history.states), "All"]}
    for outcome, gaps in in_people(found).items():
        title = f"{'Difference in those' if chosen else 'More'} {outcome}, {per_hundred(found)}"
        shown[title] = [_whole_people(gap) for gap in gaps]
    if len(history.states) > _TOLD_BY_ENDS:
        shown[_reward_title(found)] = [_figure(row.reward) for row in rows]
    if not chosen:
        shown["Finding"] = [_RESULTS[result] for result in (*found.results, found.result)]
    shown[f"{opening(many(found.intervention))} compared"] = [f"{row.visits:,}" for row in rows]
    first = -1 if trial and found.assessment.no_baseline.all() else 0
    return ShownTable(pd.DataFrame(shown).iloc[first:], effect_table(found))


def table_key(assessment: Assessment) -> str:
    history, sides = assessment.history, "The visited are compared with others"
    if history.payoff.several:
        sides = "Each kind is compared with those who got nothing,"
    state = "" if assessment.no_baseline.any() else "state and "
    key = reward_key if len(history.states) > _TOLD_BY_ENDS else direction
    return (
        f"{sides} in the same {state}{history.words.step}. ± is a 95% interval, which needs "
        f"{FEWEST_PER_VISIT} people on each side. {key(history)}"
    )


def _reward_title(found: Effect) -> str:
    if found.assessment.verdict == "chosen":
        return "Difference in reward"
    if found.assessment.whole_people:
        return f"Reward added per {found.assessment.history.words.step}"
    return f"Reward added by {one(found.intervention)}"


def _times(share: Estimate, factor: int) -> Estimate:
    return Estimate(factor * share.mean, abs(factor) * share.margin)


def _figure(estimate: Estimate) -> str:
    return "too few" if math.isnan(estimate.margin) else with_interval(estimate, signed=True)


def _whole_people(gap: Estimate) -> str:
    if math.isnan(gap.margin):
        return "too few"
    return f"{number(gap.mean, 0, signed=True)} ± {max(1, round(gap.margin))}"


def _gaps(found: Effect, row: int, when: str) -> str:
    """Word a row, as in "about 60 more were in 'high' the next week (likely 55 to 65)."."""
    parts: list[str] = []
    for outcome, gaps in in_people(found).items():
        if sign := (gap := gaps[row]).sign:
            low, mean, high = sorted(round(abs(end)) for end in (gap.low, gap.mean, gap.high))
            were = f"{'more' if sign > 0 else 'fewer'} were {outcome}{'' if parts else f' {when}'}"
            parts.append(f"{'About' if parts else 'about'} {mean} {were} (likely {low} to {high}).")
    return " ".join(parts)


def _better_than_worst(history: History) -> str:
    states, worst = history.states, history.payoff.worst
    others = list(compress(states, ~worst))
    if state_titles(states) != states and others == list(states[1:]):
        return f"listening at all ({' or '.join(others)})"
    if len(states) <= _TOLD_BY_ENDS:
        return being(states, others)
    return f"better off than {being(states, compress(states, worst))}"


def _people(found: Effect, result: str) -> str:
    states = found.assessment.history.states
    names = [state for state, own in zip(states, found.results, strict=True) if own == result]
    if len(names) == len(states):
        return "people in every state"
    return people_in(states, names) if names else ""
