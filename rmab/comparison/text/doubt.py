"""What a figure rests on, and what to say when the records cannot tell."""

from rmab.common.errors import Message
from rmab.common.intervals import Estimate
from rmab.common.numbers import rough
from rmab.common.phrases import counted
from rmab.comparison.settling import cannot_tell, guarded, shortfall
from rmab.comparison.text.measures import difference_in, span
from rmab.model.domain import Words
from rmab.model.fitted import Evidence, Fitted, Misfit
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario

_EVIDENCE: dict[Evidence, str] = {
    "by lot": "The visits compared were drawn by lot, so the difference is their effect.",
    "looks random": "Past visits look random, but were not marked as drawn by lot. If workers "
    "picked people for reasons outside the records, the figures may be wrong.",
    "chosen": "Past visits were chosen, not drawn by lot. Those who were chosen may have done "
    "better or worse anyway, so any gain shown is a difference, not an effect.",
    "incomplete": "The visits changed who has a reading. Those with readings are no fair sample, "
    "so any gain shown is a difference, not an effect.",
}
_TAGS: dict[Evidence, str] = {
    "by lot": "Visits were drawn by lot.",
    "looks random": "Visits look random, which is not proof.",
    "chosen": "Visits were chosen, so a gain here is not a proven effect.",
    "incomplete": "Visits changed who has a reading, so a gain here is not a proven effect.",
}


_UNCHECKED = (
    "The records show a state only at a contact. What happens between contacts is estimated, and "
    "nothing in them can check it."
)


def evidence_note(evidence: Evidence) -> Message:
    return Message(_EVIDENCE[evidence], warning=evidence != "by lot")


def misfit_sentences(fitted: Fitted, words: Words) -> list[str]:
    """Say in everyday words what the records show, and the model lacks."""
    if fitted.on_contact:
        return [_UNCHECKED]
    if fitted.evidence == "incomplete":
        return [
            f"The {words.actions} seem to have changed who has a reading. If so, the readings are "
            "no fair sample."
        ]
    visits, step = words.actions, words.step
    said: dict[Misfit, str] = {
        "late": f"{visits.capitalize()} work later than a {step}, wholly or in part.",
        "brief": f"What {visits} do fades quickly: people soon fall back.",
        "wear": f"Repeated {visits} do less, so the gain may shrink as time goes on.",
        "drift": f"People behaved differently in the later {words.steps} than in the earlier.",
    }
    return [said[misfit] for misfit in fitted.misfits or ()]


def contradiction(fitted: Fitted, words: Words) -> str:
    reasons = " ".join(misfit_sentences(fitted, words))
    if fitted.on_contact:
        return f"These records cannot support a forecast. {reasons}"
    return f"The records contradict the model, so its forecast does not stand. {reasons}"


def basis(scenario: Scenario) -> str:
    """Where the behaviour comes from, and what the intervals hold."""
    if not (fitted := scenario.fitted):
        source = "assumed behaviour" if scenario.builtin else "the behaviour given in your model"
        return f"The figures come from {source}, and ± is a 95% interval for the luck alone."
    records = (
        f"Fitted to records of {counted(fitted.people, 'person', 'people')}, with about "
        f"{counted(fitted.periods, scenario.model.words.step)} each"
    )
    if not fitted.refits:
        return f"{records}, and then edited. So ± holds the luck alone, and is too narrow."
    return f"{records}. ± is a 95% interval that includes the doubt about the model."


def rests_on(scenario: Scenario) -> str | None:
    """A fitted model's small print: what its intervals hold, and the verdict on its records."""
    if not (fitted := scenario.fitted):
        return None
    if fitted.misfits:
        return "The records contradict this model, so these figures are not a forecast."
    holds = "include" if fitted.refits else "leave out"
    tag = (
        "Its records cannot check a gain, so this is no forecast."
        if fitted.on_contact
        else _TAGS[fitted.evidence]
    )
    return f"Intervals {holds} the model's doubt. {tag}"


def intervals_note(scenario: Scenario) -> str:
    """Say what the intervals hold, in a line for under a page's answer."""
    luck = "± and bands are 95% intervals, for luck alone."
    return rests_on(scenario) or (luck if scenario.trials > 1 else "One trial gives no intervals.")


def open_question(scenario: Scenario, gain: Estimate, measure: Measure) -> str | None:
    """The headline, if the records cannot tell this gain over no intervention from nothing."""
    if not (fitted := scenario.fitted) or not cannot_tell(fitted, gain):
        return None
    words = scenario.model.words
    if fitted.contradicted:
        return contradiction(fitted, words)
    opening = f"These records cannot tell whether {words.actions} help"
    if fitted.evidence == "chosen":
        return f"{opening}, as they were chosen. To find out, draw some of them by lot."
    if fitted.too_few:
        return (
            f"{opening}. They hold too few people or {words.actions}: collect at least 30 of each."
        )
    if not (fitted.refits and gain.margin > 0):
        return f"The model shows no gain from {words.actions}."
    needed, gain = shortfall(fitted, gain), guarded(fitted, gain)
    return (
        f"{opening}. The gain could be {difference_in(measure, span(gain, measure), words)}. "
        f"To show a gain of {rough(needed.gain)} would take about "
        f"{needed.periods:,} more {words.steps} of records, or {needed.people:,} more {words.arms}."
    )


def edit_note(before: Scenario, after: Scenario) -> str | None:
    """What an edit does to a fitted model's doubt."""
    if not before.refits:
        return None
    if after.refits:
        return (
            "This model carries its doubt from your records. New names, rewards, costs and shares "
            "keep it. New probabilities, states, categories or interventions drop it."
        )
    return (
        "These edits drop the doubt from your records, as it belongs to the fitted probabilities. "
        "Intervals will hold the luck alone, and be too narrow."
    )
