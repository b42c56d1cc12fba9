"""How far a comparison in the records can be trusted, and how to get a better one."""

from rmab.common.errors import Message
from rmab.common.phrases import counted, joined
from rmab.effects.evidence import Assessment
from rmab.effects.signs import Sign

HOW_TO_DRAW = (
    "On List, leave “Picked by lot” at 10% or more, and make the visits as listed.",
    "Keep the programme, so that it remembers who was drawn.",
    "Add each new export. After a few lists, this page compares the drawn with the others.",
)
HOW_TO_COMPLETE = (
    "To find out, get a reading from everyone in the draws, whether or not they were visited."
)
HOW_TO_SEE_THE_REST = (
    "To find out, draw some contacts by lot, and get everyone's state in a way that does not "
    "prompt them, such as from pharmacy refills."
)
_IF_SILENCE_IS_A_STATE = "If no row means a state, such as not listening at all, give that state."
NO_VISITS = "These records hold no visits to learn from."
_SIGNS: dict[Sign, str] = {
    "earlier visits": "earlier visits",
    "earlier states": "earlier states",
    "last state": "state the time before",
}


def verdict_note(assessment: Assessment) -> Message:
    """Say how far the comparison can be trusted."""
    visits = assessment.history.words.actions
    if not assessment.any_visits:
        return Message("A visit counts once the states before and after it are on record.")
    if assessment.history.on_contact:
        return Message(
            "People who were left alone have no reading, so there is nobody to compare with, even "
            f"if the {visits} were drawn by lot. Nor can these records count how many are doing "
            "well, unless those contacted are a fair sample. A fitted model can only estimate what "
            f"happens between {visits}.",
            warning=True,
        )
    if assessment.mixed_groups:
        return Message(
            "Whole people were put in groups by lot, but they did not keep to one kind. Each "
            "figure is for those who began with that kind, and holds the other kinds' effect too.",
            warning=True,
        )
    if assessment.verdict == "chosen":
        what = visits if assessment.signs and not assessment.drawn else "kinds"
        return Message(
            f"The {what} were chosen, not drawn by lot: {_predictors(assessment)}. Each figure is "
            "only a difference between the visited and the others, who may have differed anyway.",
            warning=True,
        )
    if shift := assessment.readings_shift:
        low, mean, high = sorted(
            round(100 * abs(end)) for end in (shift.low, shift.mean, shift.high)
        )
        return Message(
            f"Of every 100 people picked, about {mean} {'more' if shift.mean > 0 else 'fewer'} had "
            f"a reading afterwards than among the others (likely {low} to {high}). So those with "
            f"readings are no fair sample, and each figure is only a difference: the {visits} may "
            "have changed who answers, and not how they do.",
            warning=True,
        )
    if assessment.verdict == "looks random":
        found = (
            f"The records are too thin to check how the {visits} were decided."
            if assessment.signs is None
            else f"The {visits} look random: earlier {visits} and states do not predict them."
        )
        doubt = "If workers picked people for reasons outside this file, the figures may be wrong."
        return Message(f"{found} {doubt}")
    if assessment.whole_people:
        how = "compared by their state at the start"
        if assessment.no_baseline.all():
            how = "compared as they stand, since even the first state may be a result"
        elif assessment.no_baseline.any():
            how += ", where that is known"
        return Message(
            f"Whole people were put in groups by lot. The groups are {how}. Each figure is the "
            f"effect of all the {visits} so far, not of one."
        )
    if assessment.marked:
        return Message(
            f"Only {visits} drawn by lot are compared, with others in the same draw. The figures "
            "speak for people who were not otherwise chosen."
        )
    return Message(f"All {visits} are taken as drawn by lot, as you said.")


def draw_notes(assessment: Assessment) -> list[Message]:
    """Say who was left out of the comparison, and what is odd about the draws."""
    used, known = assessment.history.finished_only().moves, assessment.records.circumstances
    notes: list[Message] = []
    if assessment.history.on_contact:
        return notes
    if ineligible := int((~known.eligible).sum()):
        text = f"Left out {counted(ineligible, 'move')} in which the person could not be visited."
        notes.append(Message(text, "eligible"))
    if (total := int(known.eligible.sum())) > len(used.person):
        rest = counted(assessment.rest, assessment.history.words.step)
        which = "that were in a draw" if assessment.drawn else "outside rest"
        if assessment.set_apart:
            which = "of people who were not in the priority group and had not left"
        allowing = f", allowing for {rest} of rest after a visit" if assessment.rest else ""
        text = f"Used the {len(used.person):,} of {total:,} moves {which}{allowing}."
        text += f" A move is one person, from one {assessment.history.words.step} to the next."
        notes.append(Message(text))
    if missed := int((assessment.picked & (assessment.history.moves.action == 0)).sum()):
        text = (
            f"{counted(missed, 'visit')} {'drawn by lot' if assessment.drawn else 'on the list'} "
            "did not happen. These figures are for each visit made. A forecast allows for the rest."
        )
        if assessment.history.payoff.several:
            text += " Their kinds are not on record, so each kind is taken to be missed as often."
        notes.append(Message(text))
    if assessment.uneven_start:
        text = (
            "The groups already differ in their first state, by more than luck. Check that they "
            "were drawn by lot, and whether each row's visit came before its state."
        )
        notes.append(Message(text, "visit_first", warning=True))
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
    """Tell the user of a command or a notebook how to get better evidence."""
    if assessment.history.on_contact:
        return [Message(HOW_TO_SEE_THE_REST)]
    if assessment.verdict == "incomplete":
        return [Message(HOW_TO_COMPLETE), Message(_IF_SILENCE_IS_A_STATE, "no_row")]
    if assessment.verdict != "chosen":
        return []
    if assessment.drawn:
        return [Message("To find out, draw the kind by lot too, and give each as it was drawn.")]
    return [
        Message(
            "To find out, make the lists with a programme file. It draws a share by lot, and "
            "remembers who was drawn.",
            "programme",
        ),
        Message("If a column marks visits that were drawn by lot, name it here.", "lottery"),
        Message(
            "Give this if whole people were put in groups by lot, as in a trial.", "randomised"
        ),
    ]


def _predictors(assessment: Assessment) -> str:
    sides = {"who got one": assessment.signs, "which kind a person got": assessment.kind_signs}
    return ", and ".join(
        f"{what} depends on their {joined([_SIGNS[sign] for sign in signs])}"
        for what, signs in sides.items()
        if signs
    )
