"""What was understood of the records."""

from rmab.common.errors import Message
from rmab.common.phrases import counted, quoted
from rmab.records.history import History
from rmab.records.panel.overview import NO_ROW

_PERIODS = 12
_PEOPLE = 3


def records_finding(history: History) -> str:
    words, usual = history.words, history.usual_visits
    visits = f"about {words.budget(usual)}" if usual else f"no {words.actions} yet"
    people = counted(len(history.people.ids), "person", "people")
    seen = " A state is seen only at a contact." if history.on_contact else ""
    return (
        f"The records cover {people} over {counted(history.span, words.step)}, with {visits}.{seen}"
    )


def overview_notes(history: History) -> list[Message]:
    """Show a few people and the totals as text, for a terminal."""
    seen, step = history.overview, history.words.step
    recent = slice(-_PERIODS, None)
    people, visits = (" ".join(map(str, each[recent])) for each in (seen.people, seen.visits))
    several = history.payoff.several
    visit = "an intervention" if history.words.action == "intervention" else "a visit"
    marks = ["", *(f"*{kind * several}" for kind in history.payoff.actions[1:])]
    lines = [
        f"From {seen.periods[recent][0]}, each {step} has these people: {people}",
        f"And these {history.words.actions}: {visits}",
        f"Some people as read (* is {visit}, ? no state, - no row):",
    ]
    names = dict(enumerate(history.states)) | {-1: "?", NO_ROW: "-"}
    gap = ", " if any(" " in name for name in (*history.states, *marks)) else " "
    for at, person in enumerate(seen.sample[:_PEOPLE]):
        cells = zip(seen.states[at, recent], seen.actions[at, recent], strict=True)
        path = gap.join(names[state] + marks[action] for state, action in cells)
        lines.append(f"  {quoted(history.people.ids[person])}{standing(history, person)}: {path}")
    return [Message(line) for line in lines]


def standing(history: History, person: int) -> str:
    people = history.people
    return " (left)" if people.left[person] else " (priority)" if people.priority[person] else ""
