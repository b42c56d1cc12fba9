"""What each row says: its state, as a label or a number to be cut, and its action."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rmab.errors import InputError, Question
from rmab.files.sheet import Column, fold
from rmab.model.arrays import Array
from rmab.model.limits import MAX_NAME_LENGTH, MAX_STATES
from rmab.phrases import listed, quoted
from rmab.records import values
from rmab.records.layout import Layout

PAPER_CUTS = (5.0, 50.0)
_PERCENT_HINTS = ("%", "percent", "pct", "listen", "share")
_MAX_LEVELS = 12
_STRAY_SHARE = 0.1


@dataclass(frozen=True)
class Readings:
    of_row: Array  # a number, or a label's place in the order; NaN for a gap
    names: tuple[str, ...]
    cuts: tuple[float, ...] | None  # None for labels, which cannot be averaged
    note: str | None = None

    def states(self, means: Array) -> Array:
        """A value on the first cut goes up, and on a later one stays down, as in the paper."""
        if self.cuts is None:
            return np.fmax(means, -1).astype(np.int8)
        means = means.round(9)
        above = (means >= self.cuts[0]) + np.searchsorted(self.cuts[1:], means)
        return np.where(np.isnan(means), -1, above).astype(np.int8)


def labels(column: Column, known: tuple[str, ...] = values.MISSING) -> list[str]:
    """The distinct labels, whatever their letter case, each in its commonest spelling."""
    found: dict[str, str] = {}
    by_count = np.argsort(-np.bincount(column.codes), kind="stable")[: 20 * MAX_STATES]
    for value in column.values[by_count]:
        if fold(value) not in known:
            found.setdefault(fold(value), value)
    return sorted(found.values(), key=fold)


def is_numeric(column: Column, decimal_comma: bool) -> bool:
    rows, filled = np.bincount(column.codes), ~values.among(column, values.MISSING)
    numeric = ~np.isnan(values.numbers(column, decimal_comma))
    return bool(rows[numeric].sum() > rows[filled].sum() / 2)


def read_states(column: Column, layout: Layout, decimal_comma: bool) -> Readings:
    if layout.order and layout.cuts and len(layout.order) != len(layout.cuts) + 1:
        raise InputError(
            f"{len(layout.cuts)} cuts make {len(layout.cuts) + 1} states, but the order names "
            f"{len(layout.order)}. Give only the cuts for numbers, or only the order for labels."
        )
    if not labels(column, ("",) if layout.order else values.MISSING):
        raise InputError(
            f"The column {quoted(column.name)} is empty. Choose the one with the state."
        )
    if layout.order:
        _check_order(layout.order)
    if layout.order and not layout.cuts:
        return _labelled(column, layout.order, decimal_comma)
    if layout.cuts or is_numeric(column, decimal_comma):
        return _numeric(column, layout, decimal_comma)
    raise Question(
        f"The states in {quoted(column.name)} are labels: {listed(labels(column))}. "
        "Put them in order, worst first.",
        "order",
    )


def _check_order(order: tuple[str, ...]) -> None:
    distinct = {fold(label) for label in order} - {""}
    if len(distinct) < len(order) or not 2 <= len(order) <= MAX_STATES:
        raise InputError(f"must list from 2 to {MAX_STATES} labels, once each.", "order")
    if max(map(len, order)) > MAX_NAME_LENGTH:
        raise InputError(f"A state's label is too long. Use {MAX_NAME_LENGTH} characters at most.")


def _labelled(column: Column, order: tuple[str, ...], decimal_comma: bool) -> Readings:
    place = {fold(label): at for at, label in enumerate(order)}
    places = np.asarray(column.folded.map(place), dtype=float)
    if np.isnan(places).any() and all(label.lstrip("-").isdigit() for label in place):
        spelt = [f"{number:.15g}" for number in values.numbers(column, decimal_comma)]  # 1.0 is 1
        places = np.where(np.isnan(places), [place.get(text, np.nan) for text in spelt], places)
    column.reject(
        np.isnan(places) & ~values.among(column, values.MISSING),
        f"is not one of the states ({listed(order)}). Correct it, or add it to the order.",
        "order",
    )
    return Readings(places[column.codes], order, None)


def _numeric(column: Column, layout: Layout, decimal_comma: bool) -> Readings:
    found, missing = values.numbers(column, decimal_comma), values.among(column, values.MISSING)
    column.reject(np.isnan(found) & ~missing, "is not a number. Correct it, or leave it empty.")
    seen, notes = np.unique(found[~missing]), []
    whole, signed = bool((seen % 1 == 0).all()), column.values.str.contains("%").any()
    hinted = signed or any(hint in column.name.lower() for hint in _PERCENT_HINTS)
    if (
        not (layout.cuts or signed)
        and whole
        and 2 <= len(seen) <= _MAX_LEVELS
        and seen[-1] <= _MAX_LEVELS
    ):
        names = tuple(f"{level:.0f}" for level in seen)
        note = f"The numbers {listed(names)} were taken as the states, worst first."
        places = np.where(missing, np.nan, seen.searchsorted(found))
        return Readings(places[column.codes], names, None, note)
    cuts = layout.cuts or PAPER_CUTS
    _check_cuts(cuts)
    if not (whole or signed) and seen[0] >= 0 and seen[-1] <= 1 < cuts[0]:
        found, hinted = 100 * found, True
        notes.append("The values run from 0 to 1, so they were read as shares: 0.45 is 45%.")
    elif not (whole or signed or layout.cuts):
        _reject_stray_shares(column, found)
    if not layout.cuts:
        if not hinted and seen[-1] <= PAPER_CUTS[-1]:
            raise Question(
                f"The numbers in {quoted(column.name)} run from {seen[0]:g} to {seen[-1]:g}. "
                "Give the cuts that turn them into states.",
                "cuts",
            )
        column.reject(
            (found < 0) | (found > 100), "is not a percentage. Fix it, or give cuts.", "cuts"
        )
        notes.append("The paper's cuts were used: under 5% is L, 5 to 50% is P, over 50% is S.")
    return Readings(
        found[column.codes], layout.order or _names(cuts), cuts, " ".join(notes) or None
    )


def _reject_stray_shares(column: Column, found: Array) -> None:
    """One value above 1 would otherwise turn a column of shares into tiny percentages."""
    rows = np.bincount(column.codes, minlength=len(found))
    if rows[found > 1].sum() < _STRAY_SHARE * rows[found > 0].sum():
        problem = "is above 1, though nearly all the others are shares from 0 to 1."
        column.reject(found > 1, f"{problem} Fix it, or give cuts such as 0.05,0.5.", "cuts")


def _check_cuts(cuts: tuple[float, ...]) -> None:
    if len(cuts) >= MAX_STATES or any(low >= high for low, high in pairwise(cuts)):
        raise InputError(f"must rise, as in 5,50, and make {MAX_STATES} states at most.", "cuts")


def _names(cuts: tuple[float, ...]) -> tuple[str, ...]:
    if cuts == PAPER_CUTS:
        return ("L", "P", "S")
    shown = [f"{cut:.15g}" for cut in cuts]
    top = f"over {shown[-1]}" if len(cuts) > 1 else f"{shown[0]} or more"
    return (f"under {shown[0]}", *(f"{low} to {high}" for low, high in pairwise(shown)), top)


def read_actions(column: Column, active: str | None) -> Array:
    """For each row: 1 for an intervention, 0 for none, -1 if empty."""
    yes, no = values.among(column, values.YES), values.among(column, values.NO)
    if active is None or fold(active) in values.YES + values.NO:
        column.reject(
            ~(yes | no | values.among(column, values.MISSING)),
            "is neither yes nor no. Fix it, or say which value means an intervention.",
            "active",
        )
        yes, no = (no, yes) if active and fold(active) in values.NO else (yes, no)
    else:
        yes, no = values.among(column, (fold(active),)), ~values.among(column, values.MISSING)
        if not yes.any():
            raise InputError(
                f"The column {quoted(column.name)} never holds {quoted(active)}. Its values are "
                f"{listed(labels(column))}. Choose the one that means an intervention.",
                "active",
            )
    no = no | values.among(column, ("none", "-", "–", "—"))
    # Many logs mark only the interventions. Where some rows say no, an empty cell is unknown.
    otherwise = -1 if (no & ~yes).any() else 0
    return np.select([yes, no], [1, 0], otherwise).astype(np.int8)[column.codes]
