"""Gathering a sheet's rows into one entry for each person and period."""

import numpy as np

from rmab.model.arrays import Array
from rmab.model.errors import InputError, listed, quoted
from rmab.records import values
from rmab.records.periods import Periods
from rmab.records.sheet import Column
from rmab.records.states import Readings


def usable_rows(columns: list[Column]) -> tuple[Array, dict[str, int]]:
    """A mask, and how many rows are skipped for each reason."""
    ids, times, *_ = columns
    reasons = {
        "empty": np.logical_and.reduce([column.equals("") for column in columns]),
        "repeating the header": ids.equals(ids.name) & times.equals(times.name),
        "with no id": ids.equals(""),
        "with no time": values.among(times, values.MISSING)[times.codes],
    }
    usable, skipped = np.ones(len(ids.codes), dtype=bool), {}
    for reason, rows in reasons.items():
        skipped[reason] = int((usable & rows).sum())
        usable &= ~rows
    if not usable.any():
        raise InputError("No row has both an id and a time. Check the choice of columns.")
    return usable, skipped


class Entries:
    """Sorted by person and then period. Entry k gathers the rows order[starts[k]:starts[k + 1]]."""

    def __init__(self, ids: Column, periods: Periods, usable: Array) -> None:
        named = np.flatnonzero(np.bincount(ids.codes[usable], minlength=len(ids.values)))
        named = named[ids.values[named].argsort()]  # so that the order of rows cannot matter
        self.ids = ids.values[named].to_numpy(object)
        number = np.zeros(len(ids.values), dtype=np.int64)
        number[named] = np.arange(len(named))
        self.span = int(periods.of_row.max()) + 1
        keys = number[ids.codes[usable]] * self.span + periods.of_row[usable]
        by_key = keys.argsort(kind="stable")
        self.order, keys = usable[by_key], keys[by_key]
        self.starts = np.flatnonzero(np.diff(keys, prepend=-1))
        self.person, self.period = (
            p.astype(np.int32) for p in np.divmod(keys[self.starts], self.span)
        )

    def last(self, values: Array, where: Array, otherwise: int) -> Array:
        """Each person's latest value among the entries in `where`."""
        person, found = self.person[where], np.full(len(self.ids), otherwise)
        final = np.diff(person, append=-1) != 0
        found[person[final]] = values[where][final]
        return found

    def highest(self, of_row: Array) -> Array:
        return np.asarray(np.maximum.reduceat(of_row[self.order], self.starts))

    def states(self, readings: Readings, column: Column) -> Array:
        """Numbers are averaged, and labels must agree."""
        read = readings.of_row[self.order]
        if len(self.starts) == len(read):
            return readings.states(read)
        if readings.cuts is not None:
            calls = np.add.reduceat(~np.isnan(read), self.starts, dtype=np.int32)
            totals = np.add.reduceat(np.nan_to_num(read), self.starts)
            return readings.states(np.where(calls > 0, totals / np.maximum(calls, 1), np.nan))
        lowest, highest = np.fmin.reduceat(read, self.starts), np.fmax.reduceat(read, self.starts)
        for entry in np.flatnonzero(lowest < highest):
            start, stop = np.append(self.starts, len(read))[entry : entry + 2]
            rows = [str(row + column.first_row) for row in self.order[start:stop]]
            one, other = (quoted(readings.names[int(end[entry])]) for end in (lowest, highest))
            raise InputError(
                f"Rows {listed(rows)}, column {quoted(column.name)}: "
                f"{quoted(self.ids[self.person[entry]])} is both {one} and {other} in one period. "
                "Keep one, or use a shorter period."
            )
        return readings.states(lowest)
