"""The check of the model, in words."""

from rmab.common.errors import Message
from rmab.common.intervals import Estimate
from rmab.common.numbers import two_figures, with_interval
from rmab.common.phrases import counted
from rmab.fitting.forecast import FEWEST_PERIODS, PEOPLE_TO_CHECK, ModelCheck
from rmab.model.domain import PASSIVE
from rmab.records.text.kinds import one
from rmab.records.text.states import being, people_in


def check_notes(
    check: ModelCheck | None, states: tuple[str, ...], contradicted: bool = False
) -> list[Message]:
    """Word the check as warnings, or else as one calm line, unless the lots found a fault."""
    if check is None:
        return [
            Message(
                "These records are too few to check the model's forecasts. That needs "
                f"{FEWEST_PERIODS} periods, and {PEOPLE_TO_CHECK} people both early and late."
            )
        ]
    faults = (_missed(check, states), _memory(check, states))
    warnings = [Message(text, warning=True) for text in faults if text]
    if warnings or contradicted:
        return warnings
    model, unchanged = (two_figures(error) for error in check.errors)
    return [
        Message(
            f"A check of the model found no clear fault. {_trial(check)}, it was off by {model} "
            f'in reward per person, on average. Guessing "nothing changes" was off by {unchanged}.'
        )
    ]


def check_caption(check: ModelCheck) -> str:
    sample = f" The check uses {check.people:,} people, drawn by lot." if check.sampled else ""
    return (
        f"The forecast knows the {check.words.actions} of the later {check.words.steps}, but not "
        "their results. If the model is right, what happened stays in the band about 19 times in "
        '20. "Nothing changes" keeps everyone in the state that they had when the forecast began.'
        f"{sample}"
    )


def _trial(check: ModelCheck) -> str:
    return f"Asked to forecast the last {counted(check.ahead, check.words.step)} from those before"


def _off(gap: Estimate) -> str:
    size = with_interval(gap.absolute)
    return f"{size} {'higher' if gap.mean > 0 else 'lower'}"


def _missed(check: ModelCheck, states: tuple[str, ...]) -> str | None:
    misses = []
    if check.off_course:
        misses.append(f"The reward per person was {_off(check.gap)} than forecast.")
    if miss := check.miss:
        nothing = f"without {one(check.words.action)}"
        side = nothing if miss.action == PASSIVE else f"with {one(miss.action)}"
        misses.append(
            f"For {people_in(states, [miss.state])} {side}, "
            f"the next reward was {_off(miss.gap)} than forecast."
        )
    if not misses:
        return None
    return (
        f"The model forecasts badly. {_trial(check)}, it missed by more than luck. "
        f"{' '.join(misses)} Behaviour may have changed: try only the recent {check.words.steps}, "
        "and treat figures from this model as rough."
    )


def _memory(check: ModelCheck, states: tuple[str, ...]) -> str | None:
    if not (memory := check.memory):
        return None
    step = check.words.step
    return (
        f"The state before last matters, and the model cannot use it. Among "
        f"{people_in(states, [memory.state])}, the next reward was {_off(memory.gap)} for those "
        f"who were {being(states, [memory.before])} a {step} before, beyond what the model "
        "expects. Try more states or a longer period, and treat figures from this model as rough."
    )
