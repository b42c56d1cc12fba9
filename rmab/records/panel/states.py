"""Each person's state in each period: a label, or a number to be cut."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.model.limits import MAX_NAME_LENGTH, MAX_STATES
from rmab.records import vocabulary
from rmab.records.options import Combining, StateOptions
from rmab.records.panel import codes
from rmab.records.panel.cuts import PAPER_CUTS, check_cuts, cut, reject_stray_shares, state_names
from rmab.records.panel.entries import Entries
from rmab.records.tables import values
from rmab.records.tables.table import Column, fold

MAX_LEVELS = 12
_COMBINED = {"mean": "the mean", "max": "the highest", "sum": "the sum", "last": "the last"}


@dataclass(frozen=True)
class States:
    """The states that were read, numbered from 0 with the worst first. -1 is a gap."""

    of_entry: Array
    of_value: Array  # of the column's distinct values
    names: tuple[str, ...]
    notes: Notes
    scaled: bool = True  # the column has a higher and a lower end; False for labels put in order

    def reversed(self) -> "States":
        turned = np.append(np.arange(len(self.names))[::-1], -1).astype(np.int8)
        of_entry, of_value = turned[self.of_entry], turned[self.of_value]
        return replace(self, of_entry=of_entry, of_value=of_value, names=self.names[::-1])

    def noted(self, notes: Notes) -> "States":
        return replace(self, notes=notes + self.notes)


def no_state(column: Column, order: Sequence[str] | None) -> Array:
    """Mask the values that are gaps. A label such as "none" is a state if the order has it."""
    return np.asarray(values.among(column, values.MISSING) & ~values.among(column, order or ()))


def is_numeric(column: Column, decimal_comma: bool) -> bool:
    rows, filled = np.bincount(column.codes), ~values.among(column, values.MISSING)
    numeric = ~np.isnan(np.fmax(values.numbers(column, decimal_comma), values.durations(column)))
    return bool(rows[numeric].sum() > rows[filled].sum() / 2 or numeric.sum() > MAX_STATES)


def read_states(
    column: Column, options: StateOptions, decimal_comma: bool, entries: Entries
) -> States:
    order, cuts = tuple(options.order or ()), options.cuts
    if order and cuts and len(order) != len(cuts) + 1:
        raise InputError(
            f"{len(cuts)} cuts make {len(cuts) + 1} states, but the order names "
            f"{len(order)}. Give only the cuts for numbers, or only the order for labels.",
            "cuts",
        )
    if no_state(column, order).all():
        raise InputError(
            f"The column {quoted(column.name)} is empty. Choose the one with the state.", "state"
        )
    if order:
        _check_order(order)
    if order and not cuts:
        return _labelled(column, order, options.combine, decimal_comma, entries)
    counts_yeses = options.combine in ("mean", "sum") and values.is_flag(column)
    if cuts or counts_yeses or is_numeric(column, decimal_comma):
        states = _numeric(column, options, decimal_comma, entries)
    elif options.better and values.is_flag(column):
        states = _yes_or_no(column, options.combine, entries)
    else:
        own, notes = _own_order(column, options)
        states = _labelled(column, own, options.combine, decimal_comma, entries).noted(notes)
    states = states.reversed() if options.better == "lower" else states
    return replace(states, names=order) if order else states


def _own_order(column: Column, options: StateOptions) -> tuple[tuple[str, ...], Notes]:
    """The order that the file gives its labels, as Stata and SPSS do. Otherwise ask for one."""
    found = values.labels(column)
    order = tuple(label for label in column.order if label in column.values)
    if len(order) >= max(2, len(found)):
        _check_order(order)
        notes = codes.check_labels(column, values.among(column, values.MISSING), options.missing)
        text = f"The file's own order was used, as worst first: {listed(order)}. Check it."
        return order, notes if options.better else [*notes, Message(text, "order", warning=True)]
    others = {
        codes.IF_GONE: any(map(vocabulary.means_gone, found)),
        codes.IF_BLANK: values.worded(column, vocabulary.NO_ANSWER).any(),
        Message("Or say which is better. Yes is the higher.", "better"): values.is_flag(column),
    }
    raise Question(
        f"The states in {quoted(column.name)} are labels: {listed(found)}. "
        "Put them in order, worst first.",
        "order",
        *(message for message, applies in others.items() if applies),
    )


def _yes_or_no(column: Column, combine: str | None, entries: Entries) -> States:
    return _ranked(column, _flag_numbers(column), ("no", "yes"), combine, entries)


def _flag_numbers(column: Column) -> Array:
    return np.select([values.among(column, s) for s in (values.YES, values.NO)], [1, 0], np.nan)


def _labelled(
    column: Column,
    order: tuple[str, ...],
    combine: str | None,
    decimal_comma: bool,
    entries: Entries,
) -> States:
    places = _places(column, order, decimal_comma)
    states = replace(_ranked(column, places, order, combine, entries), scaled=False)
    if gone := [quoted(label) for label in order if vocabulary.means_gone(label)]:
        text = f"{listed(gone)} was read as a state, so such people may be listed."
        return states.noted([Message(f"{text} {codes.IF_GONE.text}", "exit", warning=True)])
    return states


def _check_order(order: tuple[str, ...]) -> None:
    distinct = {fold(label) for label in order} - {""}
    if len(distinct) < len(order) or not 2 <= len(order) <= MAX_STATES:
        raise InputError(f"must list from 2 to {MAX_STATES} labels, once each.", "order")
    if max(map(len, order)) > MAX_NAME_LENGTH:
        raise InputError(f"A state's label is too long. Use {MAX_NAME_LENGTH} characters at most.")


def _places(column: Column, order: tuple[str, ...], decimal_comma: bool) -> Array:
    place = {fold(label): at for at, label in enumerate(order)}
    places = np.asarray(column.folded.map(place), dtype=float)
    if np.isnan(places).any() and all(label.lstrip("-").isdigit() for label in place):
        spelt = [f"{number:.15g}" for number in values.numbers(column, decimal_comma)]  # 1.0 is 1
        places = np.where(np.isnan(places), [place.get(text, np.nan) for text in spelt], places)
    _ask_about(
        column,
        np.isnan(places) & ~values.among(column, values.MISSING),
        Message(f"is not one of the states ({listed(order)}). Add it to the order.", "order"),
        codes.IF_GONE,
        codes.IF_BLANK,
    )
    return places


def _ask_about(column: Column, odd: Array, problem: Message, *others: Message) -> None:
    if odd.any():
        row = int(column.holds(odd).argmax())
        text = f"{column.place(row)}: {quoted(column.values[column.codes[row]])} {problem.text}"
        every = f" All such values: {values.shown(column, odd)}." if odd.sum() > 1 else ""
        raise Question(text + every, problem.field, *others)


def _ranked(
    column: Column, places: Array, order: tuple[str, ...], combine: str | None, entries: Entries
) -> States:
    """Turn each value's place in the order into states.

    Labels cannot be averaged, so those in one period must agree, or one must be chosen.
    """
    of_row, notes = places[column.codes], []
    state = entries.combined(of_row, "last" if combine == "last" else "max")
    if entries.merged:
        chosen = combine in ("max", "last")
        lowest = state if chosen else entries.reduced(np.fmin, of_row)
        for entry in np.flatnonzero(lowest < state)[:1].tolist():
            one, other = (quoted(order[int(end[entry])]) for end in (lowest, state))
            raise Question(
                f"Rows {listed([column.row_name(row) for row in entries.rows_of(entry)])}, column "
                f"{quoted(column.name)}: {quoted(entries.ids[entries.person[entry]])} is both "
                f"{one} and {other} in one period. Take the highest (max) or the last, or use a "
                "shorter period.",
                "combine",
            )
        notes.append(_merged(entries, combine if chosen else None))
    return States(_with_gaps(state), _with_gaps(places), order, notes)


def _with_gaps(places: Array) -> Array:
    return np.asarray(np.fmax(places, -1).astype(np.int8))


def _merged(entries: Entries, how: str | None) -> Message:
    rows, kept = counted(entries.merged, "row"), _COMBINED.get(how or "", "the same label")
    return Message(f"Merged {rows} with another in the same period ({kept}).", "combine")


def _numeric(
    column: Column, options: StateOptions, decimal_comma: bool, entries: Entries
) -> States:
    """Cut numbers into states, unless they are a few small whole ones that are states already."""
    found, timed, notes = _numbers(column, options, decimal_comma)
    summed = options.combine == "sum"
    totals = entries.combined(found[column.codes], "sum") if summed else found
    seen = np.append(totals, found[values.matching(column, options.no_row and [options.no_row])])
    seen = np.unique(seen[~np.isnan(seen)])
    signed = bool(column.values.str.contains("%").any())
    whole = bool((seen % 1 == 0).all()) and not (options.combine == "mean" and entries.merged)
    levels = whole and 2 <= len(seen) <= MAX_LEVELS + 1 and seen[-1] <= MAX_LEVELS
    if levels and not (options.cuts or signed or timed):
        order = tuple(f"{level:.0f}" for level in seen)
        notes.append(Message(f"The numbers {listed(order)} were taken as the states."))
        places, of_total = (np.where(np.isnan(n), n, seen.searchsorted(n)) for n in (found, totals))
        if summed:
            notes += [_merged(entries, "sum")] if entries.merged else []
            return States(_with_gaps(of_total), _with_gaps(places), order, notes)
        return _ranked(column, places, order, options.combine, entries).noted(notes)

    cuts = tuple(options.cuts or PAPER_CUTS)
    check_cuts(cuts)
    percent = signed or "%" in column.name or vocabulary.suggests(column.name, vocabulary.PERCENT)
    amount = timed or (not percent and vocabulary.suggests(column.name, vocabulary.AMOUNT))
    percent |= not amount and "listen" in column.name.lower()
    if not (whole or signed or amount) and seen[0] >= 0 and seen[-1] <= 1 < cuts[0]:
        found, percent = 100 * found, True
        notes.append(
            Message("The values run from 0 to 1, so they were read as shares: 0.45 is 45%.")
        )
    elif not (whole or signed or amount or options.cuts):
        reject_stray_shares(column, found)
    if not options.cuts:
        if amount or (not percent and seen[-1] <= PAPER_CUTS[-1]) or (summed and seen[-1] > 100):
            raise Question(
                f"The numbers in {quoted(column.name)} run from {seen[0]:g} to {seen[-1]:g}"
                f"{' seconds' if timed else ''}, and do not seem to be percentages. Give the cuts "
                "that turn them into states.",
                "cuts",
            )
        problem = Message("is not a percentage. Give cuts.", "cuts")
        _ask_about(column, (found < 0) | (found > 100), problem, codes.IF_BLANK)
        text = (
            "Read as percentages, with the paper's cuts: under 5 is not listening, 5 to 50 is "
            "listening a little, and over 50 is listening well. Files call these L, P and S."
        )
        if options.better == "lower":
            text = "Read as percentages, and cut at 5 and 50."
        notes.append(Message(text, "cuts", warning=not (percent or fold(column.name) == "state")))
    state, said = _combined_and_cut(found[column.codes], cuts, options.combine, entries)
    names = state_names(cuts, listening=options.better != "lower")
    return States(state, cut(found, cuts), names, notes + said)


def _numbers(
    column: Column, options: StateOptions, decimal_comma: bool
) -> tuple[Array, bool, Notes]:
    """Read each distinct value as a number, and say whether they were written as durations."""
    seconds, notes = values.durations(column), []
    flag = values.is_flag(column)
    found = _flag_numbers(column) if flag else values.numbers(column, decimal_comma)
    words = np.isnan(found) & np.isnan(seconds) & ~values.among(column, values.MISSING)
    problem = Message("is not a number. If it means no answer, name it as such a code.", "missing")
    _ask_about(column, words, problem, codes.IF_GONE)
    if timed := not np.isnan(seconds).all():
        example = int(np.nanargmax(seconds))
        text = f"Durations were read in seconds: {quoted(column.values[example])} is "
        notes.append(Message(f"{text}{seconds[example]:g}."))
    each_has_a_reward = len(options.rewards or ()) == len(np.unique(found[~np.isnan(found)]))
    if options.cuts or not each_has_a_reward:
        notes += codes.check_numbers(column, found, options.missing)
    return np.fmax(found, seconds), timed, notes


def _combined_and_cut(
    of_row: Array, cuts: tuple[float, ...], combine: Combining | None, entries: Entries
) -> tuple[Array, Notes]:
    state = cut(entries.combined(of_row, combine or "mean"), cuts)
    if not entries.merged:
        return state, []
    note = _merged(entries, combine or "mean")
    if not combine and (moved := int((state != cut(entries.combined(of_row, "max"), cuts)).sum())):
        doubt = (
            f"{note.text} The highest would change {counted(moved, 'state')}. Choose max for "
            "retries, sum for parts or doses, last for corrections, or mean."
        )
        note = Message(doubt, "combine", warning=True)
    return state, [note]
