"""Gathering a sheet's rows into one entry for each person and period."""

import numpy as np

from rmab.errors import InputError
from rmab.files.sheet import Column
from rmab.model.arrays import Array
from rmab.phrases import listed, quoted
from rmab.records import values
from rmab.records.periods import Periods
from rmab.records.states import Readings


def usable_rows(columns: list[Column]) -> tuple[Array, dict[str, int]]:
    """A mask, and how many rows are skipped for each reason."""
    ids, times, *_ = columns
    reasons = {
        "empty": np.logical_and.reduce([column.equals("") for column in columns]),
        "repeating the header": ids.equals(ids.name) & times.equals(times.name),
        "with no id": ids.equals(""),
        "with no time": times.holds(values.among(times, values.MISSING)),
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
        rows: Array | slice = slice(None) if usable.all() else np.flatnonzero(usable)
        named = np.flatnonzero(ids.values != "")
        named = named[ids.values[named].argsort()]  # so that the order of rows cannot matter
        self.ids = ids.values[named].to_numpy(object)
        number = np.zeros(len(ids.values), dtype=np.int32)
        number[named] = np.arange(len(named))
        self.span = int(periods.of_row.max()) + 1
        person, period = number[ids.codes[rows]], periods.of_row[rows]
        by_key = (person * np.int64(self.span) + period).argsort(kind="stable")
        self.order = by_key if isinstance(rows, slice) else rows[by_key]
        person, period = person[by_key], period[by_key]
        self.starts = np.flatnonzero(
            np.append(True, (person[1:] != person[:-1]) | (period[1:] != period[:-1]))
        )
        self.person, self.period = person[self.starts], period[self.starts]
        self._first_entries = self.person.searchsorted(np.arange(len(named), dtype=np.int32))

    def last(self, values: Array, where: Array, otherwise: int) -> Array:
        """Each person's latest value among the entries in `where`."""
        places = np.arange(1, len(where) + 1, dtype=np.int32) * where
        latest = np.maximum.reduceat(places, self._first_entries)
        return np.where(latest > 0, values[latest - 1], np.int64(otherwise))

    def so_far(self, values: Array, where: Array, otherwise: int) -> Array:
        """For each entry: its person's latest value in `where`, up to and including it."""
        latest = np.maximum.accumulate(np.arange(1, len(where) + 1, dtype=np.int32) * where)
        return np.where(latest > self._first_entries[self.person], values[latest - 1], otherwise)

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
