"""Did the visits work? Where they were chosen, a figure is a difference and never an effect."""

import math

import pandas as pd

from rmab.analysis.intervals import Estimate
from rmab.model.domain import PLAIN_ACTIONS
from rmab.phrases import joined
from rmab.programme.effect import FEWEST_PEOPLE, Contrast, Effect, Result
from rmab.programme.evidence import Assessment
from rmab.records.history import History
from rmab.text.kinds import many, one, opening
from rmab.text.numbers import number, percent, with_interval
from rmab.text.tables import Table

_RESULTS: dict[Result, str] = {
    "helps": "Helps",
    "nothing": "Little or nothing",
    "harms": "Does harm",
    "cannot tell": "Cannot tell",
}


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


def effect_finding(found: Effect) -> str:
    assessment, kind = found.assessment, many(found.intervention)
    if assessment.verdict == "chosen":
        if assessment.kind_signs or assessment.mixed_groups:
            return "These records cannot show what each kind of intervention did."
        actions = assessment.history.words.actions
        return f"These records cannot show whether the {actions} worked, as people were chosen."
    sure = assessment.verdict == "by lot"
    helped, harmed = ("helped", "harmed") if sure else ("seem to help", "seem to harm")
    if not assessment.whole_people:
        parts = [
            f"{verb} people in {states}"
            for verb, result in ((helped, "helps"), (harmed, "harms"))
            if (states := _states(found, result))
        ]
        if parts:
            return f"{opening(kind)} {', but '.join(parts)}."
    visits = f"The {kind} drawn by lot" if assessment.marked else f"The {kind}"
    return {
        "helps": f"{visits} {helped}.",
        "harms": f"{visits} {harmed} people.",
        "nothing": f"{visits} {'did' if sure else 'seem to do'} little or nothing.",
        "cannot tell": f"These records cannot tell whether the {kind} worked.",
    }[found.result]


def effect_sentences(found: Effect) -> list[str]:
    """In people's terms, and where the past visits went."""
    assessment, history = found.assessment, found.assessment.history
    kind, several = found.intervention, history.payoff.several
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
        gaps = _per_hundred(found.overall, history, f"in an average {history.words.step}")
        group = f"group with {many(kind)}" if several else "visited group"
        return [f"Of every 100 people in the {group}, {gaps}."] if gaps else []
    when = f"the next {history.words.step}"
    shown = [
        (f" to people in {state!r}", contrast)
        for state, contrast, result in zip(
            history.states, found.by_state, found.results, strict=True
        )
        if result in ("helps", "harms")
    ]
    if not shown and found.result in ("helps", "harms"):
        shown = [("", found.overall)]
    sentences = [
        f"For every 100 {many(kind)}{whom}, {gaps}."
        for whom, contrast in shown
        if (gaps := _per_hundred(contrast, history, when))
    ]
    visit = f"{one(kind)} drawn by lot" if assessment.marked else one(kind)
    does = "does" if assessment.verdict == "by lot" else "seems to do"
    places: dict[Result, str] = {
        "nothing": f"{visit} {does} little or nothing for {when}",
        "cannot tell": "too few could be compared to tell",
    }
    return sentences + [
        f"Of all past {many(kind)}, {percent(share)} went to people in {_states(found, result)}, "
        f"where {place}."
        for result, place in places.items()
        if (share := found.share_of_visits(result))
    ]


def shown_table(found: Effect) -> Table:
    history, chosen = found.assessment.history, found.assessment.verdict == "chosen"
    rows = [*found.by_state, found.overall]
    unit = "people" if found.assessment.whole_people else many(found.intervention)
    shown = {
        state_title(found.assessment): [*history.states, "All"],
        f"{opening(many(found.intervention))} compared": [f"{row.visits:,}" for row in rows],
        reward_title(found.assessment): [_figure(row.reward) for row in rows],
    }
    if not chosen:
        best = f"More in {_named(history, 'best')}, per 100 {unit}"
        shown[best] = [_in_hundred(row.best) for row in rows]
        shown["Finding"] = [_RESULTS[result] for result in (*found.results, found.result)]
    return Table(pd.DataFrame(shown), effect_table(found))


def table_key(assessment: Assessment) -> str:
    sides = "The visited are compared with others"
    if assessment.history.payoff.several:
        sides = "Each kind is compared with those who got nothing,"
    return (
        f"{sides} in the same state and "
        f"{assessment.history.words.step}. Intervals are 95%, and need "
        f"{FEWEST_PEOPLE} people on each side."
    )


def state_title(assessment: Assessment) -> str:
    return "State at the start" if assessment.whole_people else "State"


def reward_title(assessment: Assessment) -> str:
    if assessment.verdict == "chosen":
        return "Difference in reward"
    if assessment.whole_people:
        return f"Reward added per {assessment.history.words.step}"
    return f"Reward added by {one(assessment.history.payoff.actions[assessment.action])}"


def _figure(estimate: Estimate) -> str:
    return "too few" if math.isnan(estimate.margin) else with_interval(estimate, signed=True)


def _in_hundred(share: Estimate, signed: bool = True) -> str:
    if math.isnan(share.margin):
        return "too few"
    people = number(100 * (share.mean if signed else abs(share.mean)), 0, signed)
    return f"{people} ± {max(1, round(100 * share.margin))}"


def _per_hundred(contrast: Contrast, history: History, when: str) -> str:
    """'30 ± 4 more were in S the next week, and 60 ± 5 fewer were in L'."""
    ends = [(contrast.best, "best"), (contrast.worst, "worst")]
    if (history.payoff.best | history.payoff.worst).all():
        ends.pop()  # it would only mirror the first
    parts = [
        f"{_in_hundred(gap, signed=False)} "
        f"{'more' if gap.mean > 0 else 'fewer'} were in {_named(history, end)}"
        for gap, end in ends
        if gap.sign
    ]
    return ", and ".join([f"{parts[0]} {when}", *parts[1:]]) if parts else ""


def _named(history: History, end: str) -> str:
    among = history.payoff.best if end == "best" else history.payoff.worst
    return " or ".join(repr(name) for name, yes in zip(history.states, among, strict=True) if yes)


def _states(found: Effect, result: str) -> str:
    pairs = zip(found.assessment.history.states, found.results, strict=True)
    names = [repr(state) for state, own in pairs if own == result]
    return joined(names) if names else ""
