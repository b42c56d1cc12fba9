"""What further columns say of each person: a trait, a name or phone, a worker or a group."""

from dataclasses import dataclass

import numpy as np

from rmab.common.arrays import Array
from rmab.records.options import DETAILS, RecordOptions
from rmab.records.panel.entries import Entries
from rmab.records.panel.rows import Rows
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table

_NO_TRAIT = tuple(text for text in values.MISSING if text != "none")  # no schooling is an answer


@dataclass(frozen=True)
class Detail:
    """A column that describes people: each one's first and latest text, with "" for a gap."""

    first: Array
    latest: Array
    decimal_comma: bool


def read_details(
    table: Table, options: RecordOptions, rows: Rows, entries: Entries
) -> dict[str, Detail]:
    """Read each column of details. A row with no date, as from enrolment, counts as the first."""
    wanted = dict.fromkeys(name for field in DETAILS for name in options.named(field))
    if not wanted:
        return {}
    undated, booked = np.flatnonzero(~rows.usable & ~rows.booked), np.flatnonzero(rows.booked)
    dated = entries.order
    if entries.merged and (days := rows.periods.day_of_row) is not None:
        dated = dated[days[dated].argsort(kind="stable")]
    order, person = np.concatenate([undated, dated, booked]), entries.number(rows.owners)
    order = order[person[order] >= 0]

    def detail(column: Column) -> Detail:
        gaps = np.asarray(column.values == "")
        if column.name in options.named("trait"):
            gaps = values.among(column, _NO_TRAIT) | values.matching(column, options.missing)
        filled = order[~column.holds(gaps)[order]]
        texts = np.append(column.values.to_numpy(object), "")
        codes = np.append(column.codes[filled], -1)  # the last place stands for a gap

        def first_among(places: Array) -> Array:
            found = np.full(len(entries.ids), len(places))
            np.minimum.at(found, person[filled[places]], np.arange(len(places)))
            return np.asarray(texts[codes[np.append(places, -1)[found]]])

        places = np.arange(len(filled))
        return Detail(first_among(places), first_among(places[::-1]), table.decimal_comma)

    return {name: detail(table.column(name)) for name in wanted}
