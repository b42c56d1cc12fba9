"""Did the visits work? Without a fair comparison, a figure is a difference and never an effect."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from rmab.common.errors import Message
from rmab.common.intervals import Estimate
from rmab.common.numbers import percent
from rmab.common.phrases import counted, quoted
from rmab.effects.effect import Effect, Finding, Gains
from rmab.effects.lags import USUAL_HORIZON
from rmab.effects.text.evidence import NO_VISITS
from rmab.model.domain import state_titles
from rmab.records.history import History
from rmab.records.text.kinds import many, one, opening
from rmab.records.text.states import TOLD_BY_ENDS, being, people_in

_EARLY_SHARE = 0.25


def effects_finding(effects: list[Effect]) -> str:
    return " ".join(dict.fromkeys(map(effect_finding, effects)))


def effects_sentences(effects: list[Effect]) -> list[str]:
    return [sentence for found in effects for sentence in effect_sentences(found)]


def moving(history: History, sign: int) -> str:
    """Name a change for the better (1) or the worse (-1), as in "lowering 'days_late'"."""
    name, pay = quoted(history.state_column), history.payoff.rewards[0]
    if history.better is None:
        return f"moving {name} toward {quoted(state_titles(history.states)[(sign * pay).argmax()])}"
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
    if assessment.verdict == "incomplete":
        why = "only a contact shows the state" if history.on_contact else "readings are missing"
        return f"These records cannot show whether the {history.words.actions} worked, as {why}."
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
    over = "" if assessment.whole_people else f" over {next_periods(found)}"
    return {
        "helps": f"{visits} {helped}, by {moving(history, 1)}.",
        "harms": f"{visits} {harmed} people, by {moving(history, -1)}.",
        "nothing": f"{visits} {'did' if sure else 'seem to do'} little or nothing{over}.",
        "cannot tell": f"These records cannot tell whether the {kind} worked.",
    }[found.result]


def effect_sentences(found: Effect) -> list[str]:
    """Say the effect in numbers of people, and where the past visits went."""
    assessment, history = found.assessment, found.assessment.history
    kind, several = found.intervention, history.payoff.several
    if not assessment.any_visits or history.on_contact:
        return []
    if not found.overall.visits:
        both = "a visited and an unvisited person"
        both = f"a person with {one(kind)} and one with nothing" if several else both
        return [
            f"No {history.words.step} has both {both} in the same state, so there is nobody to "
            "compare."
        ]
    if not assessment.is_fair:
        return []
    if assessment.whole_people:
        gaps = _gaps(found, found.overall, 1)
        group = f"group with {many(kind)}" if several else "visited group"
        return [f"Of every 100 people in the {group}, {gaps}"] if gaps else []
    when = next_periods(found)
    shown = [
        (f" to {people_in(history.states, [state])}", gains)
        for state, gains, result in zip(history.states, found.by_state, found.results, strict=True)
        if result in ("helps", "harms")
    ]
    if found.result in ("helps", "harms") and (not shown or set(found.results) == {found.result}):
        shown = [("", found.overall)]
    sentences = []
    for whom, gains in shown:
        over = 1 if gains.shows_only_at_first(found.little) else found.over
        if gaps := _gaps(found, gains, over):
            opened = f"Over {when}, for" if over > 1 else "For"
            sentences.append(f"{opened} every 100 {many(kind)}{whom}, {gaps}")
    sentences += _course(found, [gains for _, gains in shown])
    visit = f"{one(kind)} drawn by lot" if assessment.marked else one(kind)
    does = "does" if assessment.verdict == "by lot" else "seems to do"
    places: dict[Finding, str] = {
        "nothing": f"{visit} {does} little or nothing over {when}",
        "far less": f"{visit} {does} far less, if anything",
        "cannot tell": f"these records cannot tell what {one(kind)} does",
    }
    return sentences + [
        f"Of all past {many(kind)}, {percent(share)} went to {_people(found, result)}, "
        f"where {place}."
        for result, place in places.items()
        if (share := found.share_of_visits(result)) and set(found.results) != {result}
    ]


def wasted_share(found: Effect, first_list: int | None = None) -> str:
    """Say how many visits went to people whom the draws show them not to help.

    Those from the period `first_list` on are left out, as a list may find the few who do gain.
    """
    history, results = found.assessment.history, ("nothing", "far less", "harms")
    moves, useless = found.assessment.records.moves, np.isin(found.results, results)
    made = moves.state[
        (moves.action == 1) & (moves.period < (np.inf if first_list is None else first_list))
    ]
    if useless.all() or not useless[made].any():
        return ""
    when = "" if first_list is None else "Before the lists began, "
    helping = "help" if found.assessment.verdict == "by lot" else "seem to help"
    return (
        f"{when}{percent(useless[made].mean())} of the {many(found.intervention)} went to "
        f"{people_in(history.states, compress(history.states, useless))}, whom they {helping} "
        "little or not at all."
    )


def in_people(found: Effect) -> dict[str, list[Estimate]]:
    """Count, for 100 visits, the further periods out of the worst state and in the best, by row."""
    rows = [*found.by_state, found.overall]
    return _outcomes(found, [row.best.total for row in rows], [row.worst.total for row in rows])


def people_by_lag(found: Effect) -> dict[str, list[Estimate]]:
    """Count, for 100 visits, the further people out of the worst state and in the best, by lag."""
    return _outcomes(found, found.overall.best.by_lag, found.overall.worst.by_lag)


def _outcomes(
    found: Effect, best: Sequence[Estimate], worst: Sequence[Estimate]
) -> dict[str, list[Estimate]]:
    history = found.assessment.history
    in_best = being(history.states, compress(history.states, history.payoff.best))
    top = {in_best: [_times(each, 100) for each in best]}
    if (history.payoff.best | history.payoff.worst).all():
        return top  # the other would only repeat it
    return {_better_than_worst(history): [_times(each, -100) for each in worst]} | top


def per_hundred(found: Effect) -> str:
    as_people = found.assessment.whole_people or not found.assessment.is_fair
    return f"per 100 {'people' if as_people else many(found.intervention)}"


def unit_of_time(found: Effect) -> str:
    """What is counted: people in one period, or the periods that they spent in a state."""
    return found.assessment.history.words.steps if found.over > 1 else "people"


def next_periods(found: Effect) -> str:
    words = found.assessment.history.words
    return f"the next {found.over} {words.steps}" if found.over > 1 else f"the next {words.step}"


def horizon_notes(effects: list[Effect], asked: int | None) -> list[Message]:
    """Say if visits could not be followed for as long as was asked, or as is usual."""
    found, words = effects[0], effects[0].assessment.history.words
    if found.assessment.whole_people:
        text = "has no effect, as a trial's figure already holds all the visits so far."
        return [Message(text, "over")] if asked else []
    if found.over == (asked or USUAL_HORIZON) or not found.overall.visits:
        return []
    text = (
        f"The records follow most {words.actions} for only {counted(found.over, words.step)}. A "
        "later effect would not show."
    )
    return [Message(text, "over" if asked else None)]


def _times(share: Estimate, factor: int) -> Estimate:
    return Estimate(factor * share.mean, abs(factor) * share.margin)


def _gaps(found: Effect, gains: Gains, over: int) -> str:
    """Word a row, as in "about 60 more were in 'high' the next week (likely 55 to 65)."."""
    step, parts = found.assessment.history.words.step, list[str]()
    when = f"in an average {step}" if found.assessment.whole_people else f"the next {step}"
    verb, when = ("were", when) if over == 1 else (f"{step}s were spent", "")
    best, worst = (each.total if over > 1 else each.by_lag[0] for each in (gains.best, gains.worst))
    for outcome, (gap,) in _outcomes(found, [best], [worst]).items():
        if gap.sign:
            low, mean, high = sorted(round(abs(end)) for end in (gap.low, gap.mean, gap.high))
            were = f"{'more' if gap.sign > 0 else 'fewer'} {verb} {outcome} {'' if parts else when}"
            about = "About" if parts else "about"
            parts.append(f"{about} {mean:,} {were.strip()} (likely {low:,} to {high:,}).")
    return " ".join(parts)


def _course(found: Effect, shown: list[Gains]) -> Iterator[str]:
    """Say where the first period alone, or the sum alone, would mislead."""
    step, visit = found.assessment.history.words.step, one(found.intervention)
    first, lasting, span = found.overall.reward, found.overall.lasting, counted(found.over, step)
    if found.result == "helps" and first.high < _EARLY_SHARE * lasting.low:
        yield f"Most of the gain comes later than the first {step} after {visit}."
    if any(gains.shows_only_at_first(found.little) for gains in shown):
        yield f"The records cannot tell what that adds up to over {span}."
    elif not shown and first.sign and found.overall.later.sign == -first.sign:
        way = "better" if first.sign > 0 else "worse"
        yield f"People did {way} in the first {step} after {visit}, but that was then undone."
    if any(gains.understated for gains in (*shown, found.overall)):
        yield (
            f"Those who were not picked often had their turn soon after. So a figure over {span} "
            f"is for {visit} now against one later, and is too low for {visit} against none."
        )


def _better_than_worst(history: History) -> str:
    states, worst = history.states, history.payoff.worst
    others = list(compress(states, ~worst))
    if state_titles(states) != states and others == list(states[1:]):
        return "listening at all"
    if len(states) <= TOLD_BY_ENDS:
        return being(states, others)
    return f"better off than {being(states, compress(states, worst))}"


def _people(found: Effect, result: str) -> str:
    states = found.assessment.history.states
    names = [state for state, own in zip(states, found.results, strict=True) if own == result]
    if len(names) == len(states):
        return "people in every state"
    return people_in(states, names) if names else ""
