"""Each person's state in each period: a label, or a number to be cut."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Question
from rmab.common.phrases import counted, listed, quoted
from rmab.model.limits import MAX_NAME_LENGTH, MAX_STATES
from rmab.records import vocabulary
from rmab.records.layout import Layout
from rmab.records.panel import codes
from rmab.records.panel.cuts import PAPER_CUTS, check_cuts, cut, reject_stray_shares, state_names
from rmab.records.panel.entries import Entries
from rmab.records.tables import values
from rmab.records.tables.table import Column, fold

MAX_LEVELS = 12
_IF_BLANK = Message("Name any that means no answer.", "missing")
_COMBINED = {"mean": "the mean", "max": "the highest", "sum": "the sum", "last": "the last"}


@dataclass(frozen=True)
class States:
    of_entry: Array  # -1 for a gap
    names: tuple[str, ...]


def no_state(column: Column, layout: Layout) -> Array:
    """For each value. A label such as "none" is a state if the order has it."""
    return np.asarray(
        values.among(column, values.MISSING) & ~values.among(column, layout.order or ())
    )


def is_numeric(column: Column, decimal_comma: bool) -> bool:
    rows, filled = np.bincount(column.codes), ~values.among(column, values.MISSING)
    numeric = ~np.isnan(np.fmax(values.numbers(column, decimal_comma), values.durations(column)))
    return bool(rows[numeric].sum() > rows[filled].sum() / 2 or numeric.sum() > MAX_STATES)


def read_states(
    column: Column, layout: Layout, decimal_comma: bool, entries: Entries, notes: list[Message]
) -> States:
    if layout.order and layout.cuts and len(layout.order) != len(layout.cuts) + 1:
        raise InputError(
            f"{len(layout.cuts)} cuts make {len(layout.cuts) + 1} states, but the order names "
            f"{len(layout.order)}. Give only the cuts for numbers, or only the order for labels.",
            "cuts",
        )
    if no_state(column, layout).all():
        raise InputError(
            f"The column {quoted(column.name)} is empty. Choose the one with the state.", "state"
        )
    if layout.order:
        _check_order(layout.order)
    counts_yeses = layout.combine in ("mean", "sum") and values.is_flag(column)
    numeric = counts_yeses or is_numeric(column, decimal_comma)
    if layout.cuts or (numeric and not layout.order):
        return _numeric(column, layout, decimal_comma, entries, notes)
    order = layout.order or _own_order(column, layout, notes)
    if gone := [quoted(label) for label in order if vocabulary.means_gone(label)]:
        text = f"{listed(gone)} was read as a state, so such people may be listed."
        notes.append(Message(f"{text} {codes.IF_GONE.text}", "exit", warning=True))
    return _ranked(column, _places(column, order, decimal_comma), order, layout, entries, notes)


def _own_order(column: Column, layout: Layout, notes: list[Message]) -> tuple[str, ...]:
    found = values.labels(column)
    order = tuple(label for label in column.order if label in column.values)
    if len(order) >= max(2, len(found)):
        _check_order(order)
        codes.check_labels(column, values.among(column, values.MISSING), layout, notes)
        text = f"The file's own order was used, as worst first: {listed(order)}. Check it."
        notes.append(Message(text, "order", warning=True))
        return order
    raise Question(
        f"The states in {quoted(column.name)} are labels: {listed(found)}. "
        "Put them in order, worst first.",
        "order",
        *[codes.IF_GONE] * any(map(vocabulary.means_gone, found)),
        *[_IF_BLANK] * any(vocabulary.means(label, vocabulary.NO_ANSWER) for label in found),
    )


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
        _IF_BLANK,
    )
    return places


def _ask_about(column: Column, odd: Array, problem: Message, *others: Message) -> None:
    if odd.any():
        row = int(column.holds(odd).argmax())
        text = f"{column.place(row)}: {quoted(column.values[column.codes[row]])} {problem.text}"
        every = f" All such values: {codes.shown(column, odd)}." if odd.sum() > 1 else ""
        raise Question(text + every, problem.field, *others)


def _ranked(
    column: Column,
    places: Array,
    order: tuple[str, ...],
    layout: Layout,
    entries: Entries,
    notes: list[Message],
) -> States:
    """Labels cannot be averaged, so those in one period must agree, or one must be chosen."""
    of_row = places[column.codes]
    state = entries.combined(of_row, "last" if layout.combine == "last" else "max")
    if entries.merged:
        chosen = layout.combine in ("max", "last")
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
        notes.append(_merged(entries, layout.combine if chosen else None))
    return States(np.fmax(state, -1).astype(np.int8), order)


def _merged(entries: Entries, how: str | None) -> Message:
    rows, kept = counted(entries.merged, "row"), _COMBINED.get(how or "", "the same label")
    return Message(f"Merged {rows} with another in the same period ({kept}).", "combine")


def _numeric(
    column: Column, layout: Layout, decimal_comma: bool, entries: Entries, notes: list[Message]
) -> States:
    found, timed = _numbers(column, layout, decimal_comma, notes)
    summed = layout.combine == "sum"
    totals = entries.combined(found[column.codes], "sum") if summed else found
    seen = np.unique(totals[~np.isnan(totals)])
    signed = bool(column.values.str.contains("%").any())
    whole = bool((seen % 1 == 0).all()) and not (layout.combine == "mean" and entries.merged)
    levels = whole and 2 <= len(seen) <= MAX_LEVELS + 1 and seen[-1] <= MAX_LEVELS
    if levels and not (layout.cuts or signed or timed):
        order = tuple(f"{level:.0f}" for level in seen)
        notes.append(Message(f"The numbers {listed(order)} were taken as the states, worst first."))
        places = np.where(np.isnan(totals), np.nan, seen.searchsorted(totals))
        if not summed:
            return _ranked(column, places, order, layout, entries, notes)
        return States(np.fmax(places, -1).astype(np.int8), order)

    cuts = layout.cuts or PAPER_CUTS
    check_cuts(cuts)
    percent = signed or "%" in column.name or vocabulary.suggests(column.name, vocabulary.PERCENT)
    amount = timed or (not percent and vocabulary.suggests(column.name, vocabulary.AMOUNT))
    percent |= not amount and "listen" in column.name.lower()
    if not (whole or signed or amount) and seen[0] >= 0 and seen[-1] <= 1 < cuts[0]:
        found, percent = 100 * found, True
        notes.append(
            Message("The values run from 0 to 1, so they were read as shares: 0.45 is 45%.")
        )
    elif not (whole or signed or amount or layout.cuts):
        reject_stray_shares(column, found)
    if not layout.cuts:
        if amount or (not percent and seen[-1] <= PAPER_CUTS[-1]) or (summed and seen[-1] > 100):
            raise Question(
                f"The numbers in {quoted(column.name)} run from {seen[0]:g} to {seen[-1]:g}"
                f"{' seconds' * timed}, and do not seem to be percentages. Give the cuts that "
                "turn them into states.",
                "cuts",
            )
        outside = (found < 0) | (found > 100)
        _ask_about(column, outside, Message("is not a percentage. Give cuts.", "cuts"), _IF_BLANK)
        text = (
            "Read as percentages, with the paper's cuts: under 5 is not listening (L), 5 to 50 is "
            "listening a little (P), and over 50 is listening well (S)."
        )
        notes.append(Message(text, "cuts", warning=not (percent or fold(column.name) == "state")))
    state = _combined_and_cut(found[column.codes], cuts, layout, entries, notes)
    return States(state, layout.order or state_names(cuts))


def _numbers(
    column: Column, layout: Layout, decimal_comma: bool, notes: list[Message]
) -> tuple[Array, bool]:
    """For each value, and whether they were written as durations."""
    found, seconds = values.numbers(column, decimal_comma), values.durations(column)
    if values.is_flag(column):
        found = np.select(
            [values.among(column, s) for s in (values.YES, values.NO)], [1, 0], np.nan
        )
    words = np.isnan(found) & np.isnan(seconds) & ~values.among(column, values.MISSING)
    problem = Message("is not a number. If it means no answer, name it as such a code.", "missing")
    _ask_about(column, words, problem, codes.IF_GONE)
    if timed := not np.isnan(seconds).all():
        example = int(np.nanargmax(seconds))
        text = f"Durations were read in seconds: {quoted(column.values[example])} is "
        notes.append(Message(f"{text}{seconds[example]:g}."))
    codes.check_numbers(column, found, layout, notes)
    return np.fmax(found, seconds), timed


def _combined_and_cut(
    of_row: Array, cuts: tuple[float, ...], layout: Layout, entries: Entries, notes: list[Message]
) -> Array:
    state = cut(entries.combined(of_row, layout.combine or "mean"), cuts)
    if entries.merged:
        note = _merged(entries, layout.combine or "mean")
        if not layout.combine and (
            moved := int((state != cut(entries.combined(of_row, "max"), cuts)).sum())
        ):
            doubt = (
                f"{note.text} The highest would change {counted(moved, 'state')}. Choose max for "
                "retries, sum for parts or doses, last for corrections, or mean."
            )
            note = Message(doubt, "combine", warning=True)
        notes.append(note)
    return state
