"""Which rows count, by conditions such as voided=0."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import listed, quoted, unknown
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table, fold


@dataclass(frozen=True)
class Selection:
    """A table's rows that count. The others are emptied, so that rows keep their numbers."""

    table: Table
    whole: Table  # an id may be written only on a row that does not count
    kept: Array
    filters: tuple[str, ...] = ()  # the columns that chose the rows

    def narrowed(self, title: str, rows: Array) -> "Selection":
        kept = self.kept & rows
        columns = {name: column.only(kept) for name, column in self.whole.columns.items()}
        table = replace(self.whole, columns=columns)
        return Selection(table, self.whole, kept, (*self.filters, title))


def select_rows(tables: Sequence[Table], where: Sequence[str]) -> tuple[list[Selection], Notes]:
    """Apply each condition to the tables that have its column.

    Several values for one column allow any of them. Conditions on different columns must all hold.
    """
    selections = [Selection(table, table, np.ones(table.rows, dtype=bool)) for table in tables]
    wanted: dict[tuple[str, bool], list[str]] = {}
    for title, negated, value in (_parsed(text, tables) for text in where):
        wanted.setdefault((title, negated), []).append(value)
    notes = []
    for (title, negated), texts in wanted.items():
        columns = {at: table.column(title) for at, table in enumerate(tables) if table.has(title)}
        if absent := [t for t in texts if not any(_named(c, t).any() for c in columns.values())]:
            held = [label for column in columns.values() for label in values.labels(column)]
            text = f"No row has {listed(list(map(quoted, absent)))} in {quoted(title)}."
            text += f" Its values are {listed(held) or 'all empty'}."
            if absent == texts and not negated:
                raise InputError(f"{text} Choose one of them.", "where")
            notes.append(Message(text, "where", warning=True))
        for at, column in columns.items():
            named = np.logical_or.reduce([_named(column, text) for text in texts])
            if named.any():  # the records and the log may each have a status of their own
                rows = column.holds(named) != negated
                notes += _left_out(column, named == negated)
                selections[at] = selections[at].narrowed(column.name, rows)
    if not all(selection.kept.any() for selection in selections):
        raise InputError("No row meets all the conditions. Remove or change one.", "where")
    return selections, notes


def _left_out(column: Column, dropped: Array) -> Notes:
    """Name the values that do not count, among which a misspelt one would stand out."""
    text = f"Left out the rows whose {quoted(column.name)} is {values.shown(column, dropped)}."
    return [Message(text)] if dropped.any() else []


def _parsed(text: str, tables: Sequence[Table]) -> tuple[str, bool, str]:
    """Split a condition into its column, whether it is "!=", and its value."""
    signs = list(re.finditer("!=|==?", text))
    for sign in signs:  # a title may hold one too, as in "sent (1=yes)"
        for table in tables:
            if table.has(title := text[: sign.start()].strip()):
                return table.column(title).name, sign[0] == "!=", text[sign.end() :].strip()
    titles = dict.fromkeys(name for table in tables for name in table.columns)
    raise InputError(unknown("column", text[: signs[0].start()].strip(), titles), "where")


def _named(column: Column, text: str) -> Array:
    """Mask the values that a text names. In a yes/no column, any spelling of yes or no will do."""
    if not text:
        return values.among(column, values.MISSING)
    if fold(text) in values.YES + values.NO and values.is_flag(column):
        yes = values.among(column, values.YES)
        return yes if fold(text) in values.YES else ~yes  # an unticked box is often left empty
    return values.matching(column, (text,))
