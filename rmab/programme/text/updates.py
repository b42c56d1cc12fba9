"""What an export, a changed rule or a repeated request did to a programme."""

from collections.abc import Iterator, Mapping

import numpy as np

from rmab.common.errors import Message
from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined, listed, quoted
from rmab.model.domain import Words
from rmab.planning.handout import Handout
from rmab.planning.options import ListOptions
from rmab.planning.replay import list_period
from rmab.planning.text.visit_list import whom_to_visit
from rmab.programme.exports import Update
from rmab.programme.issuing import Earlier
from rmab.programme.programme import Programme
from rmab.programme.recall import UNKNOWN, latest_followed
from rmab.records.costs import costs_text
from rmab.records.history import History
from rmab.records.read import Reading


def why_lots(history: History) -> str:
    if history.on_contact:
        return "That lets the list learn about people whom it would not choose."
    return (
        "People who are chosen might have done better anyway. Only visits drawn by lot can show "
        "what a visit adds."
    )


def contents(programme: Programme) -> str:
    periods, people = programme.periods, counted(len(programme.ledger.ids), "person", "people")
    return (
        f"{quoted(programme.name)} holds {people} from {periods.first} to {periods.last}, and "
        f"{counted(len(programme.lists), 'list')}."
    )


def taken_back(programme: Programme) -> str:
    return f"The records and lists after {programme.periods.last} are forgotten."


def erased(person: str) -> str:
    return (
        f"{quoted(person)} is erased from the history and the lists. Erase them from your own "
        "records and from any copies too, or the next export will bring them back."
    )


def update_notes(update: Update, programme: Programme) -> Iterator[Message]:
    step, changes = programme.periods.unit, update.changes

    def counts(*pairs: tuple[int, str, str | None]) -> str:
        found = [counted(*pair) for pair in pairs if pair[0]]
        return joined(found) if found else ""

    added = counts((update.periods, step, None), (update.people, "person", "people"))
    text = (
        f"The export adds {added} to the programme." if added else f"The export has no new {step}."
    )
    if corrected := counts((changes.states, "state", None), (update.visits, "visit", None)):
        text += f" It corrects {corrected} in the earlier {step}s."
    elif changes.rows:
        text += " It changes no state or visit that was on record."
    yield Message(text)
    if missing := update.missing:
        span = f"for {missing[0]}" if len(missing) == 1 else f"from {missing[0]} to {missing[-1]}"
        yield Message(
            f"There are no records {span}. If some exist, add them. If the export's dates are "
            f"wrong, take the programme back to {programme.periods.names[-update.periods - 1]}.",
            warning=True,
        )
    for count, mark in zip(changes.carried, ("as a priority", "as having left"), strict=True):
        if count:
            yield Message(
                f"An earlier export marked {counted(count, 'person', 'people')} {mark}, and this "
                "one says nothing of it. The mark stays until a row says no."
            )


def unrecorded_notes(programme: Programme, history: History) -> Iterator[Message]:
    """Warn if the last period has no list, or if it is not known what became of its list."""
    before, periods = list_period(history) - 1, [each.period for each in programme.lists]
    if periods and periods[0] < before and before not in periods:
        yield Message(
            f"No list is remembered for {programme.periods.name(before)}, so that "
            f"{programme.periods.unit} has no lots. The page remembers a list when you download it."
        )
    for last in [each for each in latest_followed(programme) if not each.under_way][-1:]:
        if unknown := int((last.outcome == UNKNOWN).sum()):
            rest = " They rest as if they had been." if programme.rules.rest else ""
            yield Message(
                f"For {unknown:,} of the {len(last.outcome):,} people listed for "
                f"{last.issued.title}, the records do not say whether they were visited.{rest} "
                "Add the ticked sheets, or an export that has those visits.",
                warning=True,
            )


def rule_changes(before: Programme, after: Programme) -> Iterator[Message]:
    old, new = (
        {"name": each.name} | each.answers.reading.given() | each.rules.given()
        for each in (before, after)
    )
    for name in old | new:
        if (was := _worded(old.get(name))) != (now := _worded(new.get(name))):
            yield Message(f"is {now} from now on. It was {was}.", name)


def _worded(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Mapping):
        return costs_text(value) or "none"
    if isinstance(value, tuple):
        return listed(list(map(quoted, value))) or "none"
    return "none" if value in (None, "") else quoted(value)


def rules_sentence(options: ListOptions, words: Words) -> str:
    """Sum up the rules in force, so that a lost one would be noticed."""
    parts = [
        f"{'' if options.spend_all else 'up to '}{words.budget(options.budget)}",
        options.rest and f"{counted(options.rest, words.step)} of rest after each",
        options.per_worker and f"at most {options.per_worker:,} for each worker",
        f"{percent(options.random_share)} picked by lot" if options.random_share else "no lots",
        options.control_share and f"a lot group of {percent(options.control_share)}",
        options.fair_share and f"a fair share of {percent(options.fair_share)}",
    ]
    return f"The rules: {joined([str(part) for part in parts if part])}."


def earlier_notes(earlier: Earlier, remake: bool) -> Iterator[Message]:
    """Say why a list is given again, or that it takes the place of another."""
    issued = earlier.issued
    made = f"The list for {issued.title} was made on {issued.made_on}"
    if earlier.under_way:
        yield Message(
            f"{made}, and its visits have begun, so it stands. The next list comes once most of "
            "them are on record, or with the next period's records."
        )
        if earlier.new_rules or remake:
            yield Message(
                "It is too late to change this list. New rules start with the next.", warning=True
            )
    elif not earlier.stands(remake):
        why = "A rule has changed, so this" if earlier.new_rules else "As you asked, this"
        yield Message(
            f"{why} list replaces the one made for {issued.title} on {issued.made_on}. Take back "
            "any sheets of that one.",
            warning=True,
        )
    else:
        yield Message(f"{made}. This is the same list, with the same lots.")
        if earlier.new_records:
            text = "The records have changed since. If no worker has the list yet, make it again."
            yield Message(text, "remake", warning=True)


def reissued_finding(handout: Handout) -> str:
    actions = handout.picks["action"].to_numpy()
    return f"{whom_to_visit(handout.history.payoff, actions, handout.period)}."


def handout_notes(
    handout: Handout, earlier: Earlier | None, export: Reading | None
) -> Iterator[Message]:
    """Name those who were taken off a remembered list, and count those whom the export lacks."""
    ids, person = handout.history.people.ids, handout.picks["person"]
    if earlier and len(gone := np.setdiff1d(earlier.issued.people, person)):
        names = listed([quoted(name) for name in ids[gone]])
        yield Message(
            f"Do not visit {names}: since marked as having left, so off the list.", warning=True
        )
    known = set(export.tidy.ledger.ids) if export else set()
    if handout.roster.carried and (count := sum(name not in known for name in ids[person])):
        columns = joined([quoted(name) for name in handout.roster.carried])
        yield Message(
            f"The programme does not keep {columns}, and no export gives that for {count:,} of the "
            "people listed. Give an export that has a row for everyone.",
            warning=True,
        )
