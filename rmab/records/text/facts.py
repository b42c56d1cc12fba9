"""The six things that a file cannot say, as they were settled, in the user's own terms."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from rmab.common.errors import Message, Notes
from rmab.common.phrases import counted, joined, listed, quoted
from rmab.records import vocabulary
from rmab.records.history import History
from rmab.records.options import RecordOptions
from rmab.records.read import Reading
from rmab.records.text import kinds


@dataclass(frozen=True)
class Fact:
    text: str
    fields: tuple[str, ...]  # the options that change it


def facts(history: History, options: RecordOptions) -> dict[str, Fact]:
    """Word the six facts, each under the name of its first option."""
    step, state = history.words.step, quoted(history.state_column)
    timing = "before" if history.visit_first else "after"
    rows = "Every row counts."
    if options.where:
        rows = f"Only rows with {joined(list(map(quoted, options.where)))} count."
    who = f"Anyone could have been visited, in any {step}."
    if options.eligible:
        who = f"Only those with a yes in {quoted(options.eligible)} could have been visited."
    found = (
        Fact(direction(history), ("better",) if history.better else ("order",)),
        Fact(f"Each row's visit came {timing} its {state} was recorded.", ("visit_first",)),
        _gaps(history, options),
        Fact(rows, ("where",)),
        Fact(who, ("eligible",)),
        Fact(_time(history, options), ("time", "calendar")),
    )
    return {fact.fields[0]: fact for fact in found}


def direction(history: History) -> str:
    """Say which way is better."""
    pay, name = history.payoff.rewards[0], quoted(history.state_column)
    worst, best = (quoted(history.states[at]) for at in (pay.argmin(), pay.argmax()))
    if history.better is None or len(history.states) == 2:
        return f"In {name}, {best} is better than {worst}."
    return f"A {history.better} {name} is better."


def _gaps(history: History, options: RecordOptions) -> Fact:
    if not history.on_contact:
        return Fact(_no_row(history, options), ("no_row", "absence", "due"))
    seen = "A state is seen only at a contact."
    if history.absence:
        return Fact(f"{seen} {_no_row(history, options)}", ("observed",))
    return Fact(f"{seen} Nobody has left for not being contacted.", ("observed",))


def _no_row(history: History, options: RecordOptions) -> str:
    step, absent = history.words.step, int(history.people.absent.sum())
    meaning = "is unknown" if history.filler is None else f"counts as {quoted(history.filler)}"
    gap = f"A {step} with no row {meaning}."
    if history.absence is None:
        return f"{gap} Nobody has left for lack of rows."
    whose = "Someone"
    if options.due:
        whose += " overdue, or" if options.absence else " who is not due back and is"
    lack = f"in the latest {step}" if history.absence == 1 else f"for {history.absence} {step}s"
    left = f"{gap} {whose} with no row {lack} has left ({counted(absent, 'person', 'people')})."
    return f"{left} After a shorter gap, most came back." if history.absence_judged else left


def _time(history: History, options: RecordOptions) -> str:
    columns = joined([quoted(name) for name in options.named("time")])
    calendar = history.periods.calendar
    within = f", in the {calendar} calendar" if calendar else ""
    return f"The time is {columns}{within}. Each period is a {history.words.step}."


def assumed(reading: Reading) -> list[Fact]:
    """The facts that no option settled, and guessed columns that change who is listed."""
    history, given, options = reading.history, reading.given, reading.options
    settled = set(given.given())
    if given.rewards and history.better == "lower":
        settled |= {"better"}
    if not history.usual_visits:
        settled |= {"visit_first", "eligible"}
    if history.on_contact:
        settled |= {"visit_first"}
    if not history.periods.calendar:
        settled |= {"calendar"}
    found = [
        fact
        for name, fact in facts(history, options).items()
        if not ({"time", "calendar"} <= settled if name == "time" else settled & set(fact.fields))
    ]
    people = history.people
    for field, who, meaning in (
        ("priority", people.priority & people.present, "who must come first"),
        ("left", people.left, "who has left"),
    ):
        if field not in settled and (columns := options.named(field)):
            count, names = counted(int(who.sum()), "person", "people"), map(quoted, columns)
            text = f'{joined(list(names))} marks {meaning} ({count}). For no such column, give "".'
            found.append(Fact(text, (field,)))
    return found


def assumed_block(found: list[Fact], idle: Notes, flag: Callable[[str], str]) -> list[str]:
    """The lines for a terminal or a log. `flag` spells an option as its user would."""
    lines = [f"  {fact.text} [{', '.join(map(flag, fact.fields))}]" for fact in found]
    heading = ["Assumed, as the file cannot say (and how to change it):"] if lines else []
    return [*heading, *lines, *(note.labelled(flag(note.field or "")) for note in idle)]


def direction_doubt(reading: Reading) -> Notes:
    """Warn if higher was assumed to be better, under a title that names something bad."""
    history, given = reading.history, reading.given
    assumed = history.better == "higher" and not (given.better or given.rewards)
    if not (assumed and vocabulary.suggests(history.state_column, vocabulary.BAD)):
        return []
    text = (
        f"{quoted(history.state_column)} may count something bad, but higher was taken to be "
        "better. If lower is better, say so: the results will turn round."
    )
    return [Message(text, "better", warning=True)]


def without_effect(reading: Reading) -> Iterator[Message]:
    """Name the given options that these records leave nothing to do."""
    history, given, options = reading.history, reading.given, reading.options
    no_visits = not history.usual_visits and "there are no visits"
    merged = any(note.field == "combine" for note in history.notes)
    takes = [table.takes for table in (reading.table, reading.log) if table]
    reasons = {
        "sheet": takes[:1] != ["sheet"] and "the records are not a workbook",
        "encoding": "encoding" not in takes and "this format of file states its own",
        "better": given.order and not given.cuts and "the order of the states says which is better",
        "visit_first": no_visits,
        "listed": not len(history.events.listings.keys) and "nobody has a yes in that column",
        "active": "the costs say which values are interventions"
        if options.costs
        else not options.action and "no column of interventions is used",
        "visit_time": not reading.log and "there is no separate log of visits",
        "priority_values": not options.priority and "no column of priority is used",
        "combine": not merged and "nobody has two rows in one period",
    }
    for field, reason in reasons.items():
        if reason and getattr(given, field) is not None:
            yield Message(f"has no effect, as {reason}.", field)


def story(history: History) -> str | None:
    """Tell one person's move as it was read, so that a wrong reading stands out."""
    if (told := history.story) is None:
        return None
    step, name = history.words.step, quoted(history.state_column)
    before, after = (
        listed([cell if cell[0].isdigit() else quoted(cell) for cell in cells if cell])
        or f"{history.filler} (no row)"
        for cells in told.cells
    )
    done = "was not visited"
    if told.action:
        kind = history.payoff.actions[told.action]
        done = f"got {kinds.one(kind)}" if history.payoff.several else "was visited"
    earlier, later = history.payoff.rewards[0][list(told.states)]
    verdict = "better" if later > earlier else "worse" if later < earlier else "no change"
    start = f"Person {quoted(told.person)} had {before} for {name} in {told.period}"
    if history.visit_first:
        return f"{start}. The next {step} this person {done}, and then had {after}: {verdict}."
    return f"{start}, {done}, and had {after} the next {step}: {verdict}."
