"""Did the visits work? Where they were chosen, a figure is a difference and never an effect."""

import math

import pandas as pd

from rmab.analysis.intervals import Estimate
from rmab.errors import Message
from rmab.phrases import counted, joined
from rmab.programme.effect import FEWEST_PEOPLE, Contrast, Effect, Result
from rmab.programme.evidence import Assessment, Sign
from rmab.records.history import History
from rmab.text.numbers import number, percent, with_interval
from rmab.text.tables import Table

HOW_TO_DRAW = (
    "On this week's list, set “Picked by lot” to 10% or more, and make those visits as listed.",
    "Copy the list's by_lot column into your records, in the rows of those visits. Earlier rows "
    "can stay empty.",
    "After a few rounds, load the records here and choose that column under “Visits drawn by lot”.",
)
_RESULTS: dict[Result, str] = {
    "helps": "Helps",
    "nothing": "Little or nothing",
    "harms": "Does harm",
    "cannot tell": "Cannot tell",
}
_SIGNS: dict[Sign, str] = {
    "earlier visits": "earlier visits",
    "earlier states": "earlier states",
    "last state": "state the time before",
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
    return table.assign(evidence=found.assessment.verdict)


def effect_finding(found: Effect) -> str:
    assessment = found.assessment
    if assessment.verdict == "chosen":
        return "These records cannot show whether the visits worked, as people were chosen."
    sure = assessment.verdict == "by lot"
    helped, harmed = ("helped", "harmed") if sure else ("seem to help", "seem to harm")
    if not assessment.whole_people:
        parts = [
            f"{verb} people in {states}"
            for verb, result in ((helped, "helps"), (harmed, "harms"))
            if (states := _states(found, result))
        ]
        if parts:
            return f"Visits {', but '.join(parts)}."
    visits = "The visits drawn by lot" if assessment.marked else "The visits"
    return {
        "helps": f"{visits} {helped}.",
        "harms": f"{visits} {harmed} people.",
        "nothing": f"{visits} {'did' if sure else 'seem to do'} little or nothing.",
        "cannot tell": "These records cannot tell whether the visits worked.",
    }[found.result]


def effect_sentences(found: Effect) -> list[str]:
    """In people's terms, and where the past visits went."""
    assessment, history = found.assessment, found.assessment.history
    if not found.overall.visits:
        return [
            f"No {history.words.step} has both a visited and an unvisited person in the same "
            "state, so there is nobody to compare."
        ]
    if assessment.verdict == "chosen":
        return []
    if assessment.whole_people:
        gaps = _per_hundred(found.overall, history, f"in an average {history.words.step}")
        return [f"Of every 100 people in the visited group, {gaps}."] if gaps else []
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
        f"For every 100 visits{whom}, {gaps}."
        for whom, contrast in shown
        if (gaps := _per_hundred(contrast, history, when))
    ]
    visit = "a visit drawn by lot" if assessment.marked else "a visit"
    does = "does" if assessment.verdict == "by lot" else "seems to do"
    places: dict[Result, str] = {
        "nothing": f"{visit} {does} little or nothing for {when}",
        "cannot tell": "too few could be compared to tell",
    }
    return sentences + [
        f"Of all past visits, {percent(share)} went to people in {_states(found, result)}, "
        f"where {place}."
        for result, place in places.items()
        if (share := found.share_of_visits(result))
    ]


def verdict_note(assessment: Assessment) -> Message:
    """How far the comparison can be trusted."""
    if assessment.verdict == "chosen":
        return Message(
            f"The visits were chosen, not drawn by lot: {_predictors(assessment)}. Each figure is "
            "only a difference between the visited and the others, who may have differed anyway.",
            warning=True,
        )
    if assessment.verdict == "looks random":
        found = (
            "The records are too thin to check how the visits were decided."
            if assessment.signs is None
            else "The visits look random: earlier visits and states do not predict them."
        )
        return Message(f"{found} Workers may still have had reasons that the records do not hold.")
    if assessment.whole_people:
        return Message(
            "Whole people were put in groups by lot, so the groups are compared by their state at "
            "the start. Each figure is the effect of all the visits so far, not of one."
        )
    if assessment.marked:
        return Message(
            "Only visits drawn by lot are compared, with others in the same draw. The figures "
            "speak for people who were not otherwise chosen."
        )
    return Message("All visits are taken as drawn by lot, as you said.")


def draw_notes(assessment: Assessment) -> list[Message]:
    """Who was left out of the comparison, and what is odd about the draws."""
    used, notes = assessment.history.moves, []
    if (total := len(assessment.records.moves.person)) > len(used.person):
        rest = counted(assessment.rest, assessment.history.words.step)
        which = "that were in a draw" if assessment.verdict == "by lot" else "outside rest"
        allowing = f", allowing for {rest} of rest after a visit" if assessment.rest else ""
        notes.append(
            Message(f"Used the {len(used.person):,} of {total:,} moves {which}{allowing}.")
        )
    if missed := int((assessment.picked & (used.action == 0)).sum()):
        notes.append(
            Message(
                f"{counted(missed, 'visit')} drawn by lot did not happen. The effect of a visit "
                "allows for that, but a fitted model does not."
            )
        )
    if assessment.verdict == "by lot" and assessment.signs:
        notes.append(
            Message(
                f"The draws do not look fair: {_predictors(assessment)}. Check which visits were "
                "drawn by lot, the rest after a visit, and any control group.",
                warning=True,
            )
        )
    return notes


def next_steps(assessment: Assessment) -> list[Message]:
    """For a command or a notebook. A page has HOW_TO_DRAW."""
    if assessment.verdict != "chosen":
        return []
    return [
        Message(
            "To find out, pick a share of each list by lot, copy its by_lot column into the "
            "records, and name that column here.",
            "lottery",
        ),
        Message(
            "Give this if whole people were put in groups by lot, as in a trial.", "randomised"
        ),
    ]


def shown_table(found: Effect) -> Table:
    history, chosen = found.assessment.history, found.assessment.verdict == "chosen"
    rows = [*found.by_state, found.overall]
    unit = "people" if found.assessment.whole_people else "visits"
    shown = {
        state_title(found.assessment): [*history.states, "All"],
        "Visits compared": [f"{row.visits:,}" for row in rows],
        reward_title(found.assessment): [_figure(row.reward) for row in rows],
    }
    if not chosen:
        best = f"More in {_named(history, 'best')}, per 100 {unit}"
        shown[best] = [_in_hundred(row.best) for row in rows]
        shown["Finding"] = [_RESULTS[result] for result in (*found.results, found.result)]
    return Table(pd.DataFrame(shown), effect_table(found))


def table_key(assessment: Assessment) -> str:
    return (
        f"The visited are compared with others in the same state and "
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
    return "Reward added by a visit"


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


def _predictors(assessment: Assessment) -> str:
    signs = joined([_SIGNS[sign] for sign in assessment.signs or ()])
    return f"who got one depends on their {signs}"
