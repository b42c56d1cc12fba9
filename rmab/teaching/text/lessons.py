"""The game's story, and the short lessons: each a question, a scenario and a computed answer."""

from collections.abc import Callable
from dataclasses import dataclass

from rmab.common.numbers import percent
from rmab.common.phrases import counted
from rmab.comparison.comparison import Comparison, Source
from rmab.comparison.seeing import worth_of_seeing
from rmab.comparison.text.by_clock import seeing_finding
from rmab.comparison.text.measures import difference_in, more_or_less
from rmab.model.scenario import Scenario
from rmab.teaching.lessons import CONVEYOR, HIDDEN_STATES, LIMITED_STAY


def story(room: Scenario) -> str:
    """Set the scene in two sentences. How people respond is for the class to find out."""
    words = room.model.words
    limit = f"{room.budget} of them each {words.step}"
    if words.engaged == "listening":
        return (
            f"You are a health worker for {room.arms} {words.arms}, who get a call with health "
            f"advice every {words.step}, but often stop listening. You can visit only {limit}, "
            "and you do not know whom a visit will help."
        )
    return (
        f"You look after {room.arms} {words.arms}, and earn points for the state that each is in. "
        f"You can pick only {limit}, and you do not know which that will help."
    )


@dataclass(frozen=True)
class Lesson:
    scenario: Scenario
    setting: str
    question: str
    answer: Callable[[Comparison, Source], str | None]  # None while more runs are needed
    reason: str


def _cost_of_not_seeing(comparison: Comparison, source: Source) -> str | None:
    gains = worth_of_seeing(comparison.scenario, source)
    return seeing_finding(comparison.scenario, gains) if gains else None


def _shares_of_the_gain(comparison: Comparison, _: Source) -> str:
    pooled, wiql = (comparison.gain_share(label) for label in ("Pooled", "WIQL"))
    if not (pooled and wiql):
        return "OPT is no better than Random here, so there is nothing to learn."
    pooled_gets, wiql_gets = (
        f"{percent(each.mean)} ± {percent(max(0.01, each.margin))}" for each in (pooled, wiql)
    )
    return f"Pooled gets {pooled_gets} of OPT's gain over Random. WIQL gets {wiql_gets}."


def _against_opt(comparison: Comparison, _: Source) -> str:
    measure, words = comparison.measure, comparison.scenario.model.words
    lead = comparison.lead("LP", "OPT")
    gets = difference_in(measure, more_or_less(lead, measure), words)
    return f"{'Yes' if lead.sign > 0 else 'Not clearly'}: LP gets {gets} than OPT."


HIDDEN = Lesson(
    HIDDEN_STATES,
    f"A clinic has {HIDDEN_STATES.arms} patients, and can call {HIDDEN_STATES.budget} a week. "
    "Only a call shows whether a patient still takes the medicine.",
    "What does it cost not to see everyone? Who loses more: OPT, or a learner?",
    _cost_of_not_seeing,
    "OPT knows how each patient behaves, so it can guess who has stopped. A learner sees only "
    "the few whom it calls, so it has little to learn from.",
)
STAY = Lesson(
    LIMITED_STAY,
    f"Each of {LIMITED_STAY.arms} mothers leaves after {counted(LIMITED_STAY.stay or 0, 'week')}, "
    f"and a newcomer takes her place. There are {LIMITED_STAY.budget} visits a week.",
    "Can a learner find whom to visit, when each mother leaves so soon?",
    _shares_of_the_gain,
    "A mother gets one visit on average before she leaves. WIQL starts again with each newcomer. "
    "Pooled keeps what earlier mothers showed, and knows that a visit is worth less near the end.",
)
BELT = Lesson(
    CONVEYOR,
    f"{CONVEYOR.arms:,} arms move round a loop, and earn a reward for each lap. They need a push "
    "along half of it, and must be left alone on the rest. Each step, you must push half of them.",
    "OPT knows every arm's exact index. Can another policy beat it?",
    _against_opt,
    "An index ranks the states in one fixed order. Here that order traps the arms half-way round "
    "the loop, where they only move back and forth. LP follows a plan for the whole crowd.",
)
