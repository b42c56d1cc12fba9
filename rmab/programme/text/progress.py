"""What has happened in a programme, in sentences."""

from itertools import compress

import pandas as pd

from rmab.common.numbers import number, percent
from rmab.common.phrases import counted, listed, quoted
from rmab.common.shown_table import ShownTable
from rmab.comparison.text.measures import measure_title
from rmab.effects.effect import Effect
from rmab.effects.evidence import Assessment
from rmab.effects.text.effect import (
    effect_sentences,
    effects_finding,
    in_people,
    next_periods,
    unit_of_time,
    wasted_share,
)
from rmab.model.domain import Words
from rmab.planning.handout import NO_WORKER
from rmab.programme.programme import Programme
from rmab.programme.progress import Observed, wait_for_lots
from rmab.programme.recall import MADE, UNKNOWN, Followed
from rmab.records.text.kinds import many
from rmab.records.text.states import being, reward_key

_NO_SAMPLE = (
    " Only those contacted are counted. A list seeks out those who may be doing badly, so a fall "
    "here need not mean that the programme does worse."
)
_TELLING = 25  # people in 100, in each period
_TOO_LONG = 100  # periods


def counting(observed: Observed) -> str:
    """Name what is counted, as in "people engaged"."""
    words = observed.history.words
    what = "points" if observed.measure == "reward" else measure_title(observed.measure, words)
    return f"{what} when contacted" if observed.history.on_contact else what


def definition(observed: Observed) -> str:
    history, payoff = observed.history, observed.history.payoff
    sample = _NO_SAMPLE if history.on_contact else ""
    if observed.measure == "reward":
        return f"{reward_key(history)} The points are the sum of everyone's scores.{sample}"
    engaged = observed.measure == "engaged"
    states = being(
        history.states, compress(history.states, ~payoff.worst if engaged else payoff.best)
    )
    name, column = "engaged" if engaged else history.words.best, quoted(history.state_column)
    return f"A person is {name} if they are {states}. That comes from the column {column}.{sample}"


def observed_finding(observed: Observed) -> str:
    """Give the latest count, and the one before."""
    *earlier, latest = observed.recorded[-2:]
    name, words = observed.history.periods.name, observed.history.words

    def count(period: int) -> str:
        return number(observed.outcome[period], 0)

    def among(period: int) -> str:
        return f"{observed.readings[period]:,}"

    everyone = observed.readings[latest] == observed.history.people.present.sum()
    which = " who were contacted" if observed.history.on_contact else " with a reading"
    people = f"{among(latest)} people{'' if everyone else which}"
    what = words.engaged if observed.measure == "engaged" else words.best
    text = f"In {name(latest)}, {count(latest)} of {people} were {what}."
    if observed.measure == "reward":
        text = f"In {name(latest)}, the {people} had {count(latest)} points."
    for before in earlier:
        when = f"The {words.step} before," if before == latest - 1 else f"In {name(before)},"
        same = observed.readings[before] == observed.readings[latest]
        of = "" if same else f" {'among' if observed.measure == 'reward' else 'of'} {among(before)}"
        text += f" {when} it was {count(before)}{of}."
    return text


def visits_finding(followed: Followed, words: Words) -> str:
    count, title = len(followed.outcome), followed.issued.title
    made, unknown = (int((followed.outcome == each).sum()) for each in (MADE, UNKNOWN))
    planned = f"{counted(count, words.action)} listed for {title}"
    if unknown == count > 0:
        return f"The records do not say what became of the {planned}."
    if followed.under_way:
        return f"Of the {planned}, {made:,} are on record so far."
    lacking = f" For {unknown:,} more, the records do not say." if unknown else ""
    return f"Of the {planned}, {made:,} took place.{lacking}"


def workers_table(counts: pd.DataFrame) -> ShownTable:
    shown = counts.assign(worker=counts["worker"].replace("", NO_WORKER))
    titles = {"worker": "Worker", "listed": "Listed", "made": "Took place", "missed": "Missed"}
    if counts["unknown"].any():
        titles["unknown"] = "Not known"
    return ShownTable(shown[list(titles)].astype(str).rename(columns=titles), counts)


def workers_sentence(counts: pd.DataFrame) -> str:
    """Give the same for a terminal, starting with the worker who made the smallest share."""
    known = counts[counts["unknown"] < counts["listed"]]
    rows = known.iloc[(known["made"] / known["listed"]).argsort()][["worker", "made", "listed"]]
    each = [f"{name or NO_WORKER} {made} of {of}" for name, made, of in rows.to_numpy()]
    return f"By worker: {listed(each)}." if each else ""


def main_finding(effects: list[Effect]) -> str:
    """Say whether the visits worked, and how many went where they do not help."""
    first_list = effects[0].assessment.records.events.first_list
    wasted = (wasted_share(each, first_list) for each in effects)
    return " ".join(filter(None, (effects_finding(effects), *wasted)))


def lots_sentences(effects: list[Effect], programme: Programme) -> list[str]:
    """Say what the lots show so far, and how many more they need."""
    if effects[0].assessment.history.on_contact:
        return [effects_finding(effects)]
    if not effects[0].assessment.drawn:
        return next_for_lots(effects, programme)
    shown = [
        sentence for each in effects for sentence in effect_sentences(each)[:1] if is_settled(each)
    ]
    return [effects_finding(effects), *shown, *next_for_lots(effects, programme)]


def is_settled(effect: Effect) -> bool:
    return effect.result != "cannot tell" or bool({"helps", "harms"} & set(effect.results))


def next_for_lots(effects: list[Effect], programme: Programme) -> list[str]:
    """Say what the lots still need, if they have not settled whether the visits help."""
    assessment, rules = effects[0].assessment, programme.rules
    words = assessment.history.words
    unsettled = [each for each in effects if not (assessment.drawn and is_settled(each))]
    if not unsettled or assessment.verdict == "incomplete":
        return []
    if not (rules.random_share or rules.control_share):
        return [
            f"The lists draw no lots. Pick a share by lot, to show whether {words.actions} help."
        ]
    if not assessment.drawn:
        return [
            f"No {words.action} drawn by lot has a result yet. The first come with the records of "
            f"the {words.step} after it."
        ]
    said = [text for each in unsettled for text in (_at_most(each), _wait(each, programme))]
    return list(dict.fromkeys(filter(None, (*said, _not_compared(assessment)))))


def _at_most(effect: Effect) -> str:
    """Give the upper end of an unclear gain, once that says something."""
    outcome, (*_, gain) = next(iter(in_people(effect).items()))
    if not 0 < gain.high < _TELLING * effect.over or effect.assessment.whole_people:
        return ""
    what = f"{unit_of_time(effect)} {outcome}"
    return (
        f"If they help, 100 {many(effect.intervention)} add at most about {gain.high:,.0f} {what}, "
        f"over {next_periods(effect)}."
    )


def _not_compared(assessment: Assessment) -> str:
    records = assessment.records
    if not (count := records.visits_before_lots):
        return ""
    visits = counted(count, records.words.action)
    return f"This leaves out the {visits} before the first list, which are not known to be by lot."


def _wait(effect: Effect, programme: Programme) -> str:
    words = effect.assessment.history.words
    if not (wait := wait_for_lots(effect, programme)):
        return ""
    if wait.periods > _TOO_LONG:
        return (
            f"At this pace, the lots need over {_TOO_LONG} more {words.steps}. Draw a larger "
            "share by lot."
        )
    more = counted(wait.periods, f"more {words.step}")
    return (
        f"The lots need about {more} to show a gain, if {percent(wait.lifted)} of the "
        f"{words.actions} lift someone to a better state. A smaller gain would take longer."
    )
