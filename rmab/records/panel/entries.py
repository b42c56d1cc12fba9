"""Gathering a table's rows into one entry for each person and period."""

from functools import cached_property

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.records.options import Combining
from rmab.records.tables.table import Column
from rmab.records.time.periods import Periods


class Slots:
    """Pairs of a person and a period, sorted by person and then period. Everyone has one."""

    def __init__(self, person: Array, period: Array, span: int) -> None:
        self.person, self.period, self.span = person, period, span
        self.firsts = person.searchsorted(np.arange(person[-1] + 1, dtype=person.dtype))

    @property
    def followed(self) -> Array:
        """Mask the slots whose person also has the next period."""
        return np.append((np.diff(self.person) == 0) & (np.diff(self.period) == 1), False)

    @property
    def lasts(self) -> Array:
        """Each person's latest slot."""
        return np.append(self.firsts[1:] - 1, len(self.person) - 1)

    @cached_property
    def keys(self) -> Array:
        """A number for each slot, in rising order."""
        return np.asarray(self.person * np.int64(self.span) + self.period)

    def find(self, person: Array, period: Array) -> Array:
        """Find the slot of each person and period, or -1."""
        asked = person * np.int64(self.span) + period
        at = self.keys.searchsorted(asked)
        at[(self.keys.take(at, mode="clip") != asked) | (period < 0) | (period >= self.span)] = -1
        return np.asarray(at)

    def last(self, values: Array, where: Array, otherwise: int) -> Array:
        """Each person's latest value among the slots in `where`."""
        places = np.arange(1, len(where) + 1, dtype=np.int32) * where
        latest = np.maximum.reduceat(places, self.firsts)
        return np.where(latest > 0, values[latest - 1], np.int64(otherwise))

    def so_far(self, values: Array, where: Array, otherwise: int) -> Array:
        """For each slot: its person's latest value in `where`, up to and including it."""
        latest = np.maximum.accumulate(np.arange(1, len(where) + 1, dtype=np.int32) * where)
        return np.where(latest > self.firsts[self.person], values[latest - 1], otherwise)


class Entries(Slots):
    """The slots that have rows. Entry k gathers the rows order[starts[k]:starts[k + 1]]."""

    def __init__(self, ids: Column, periods: Periods, usable: Array) -> None:
        rows: Array | slice = slice(None) if usable.all() else np.flatnonzero(usable)
        named = np.flatnonzero(ids.values != "")
        named = named[ids.values[named].argsort()]  # so that the order of rows cannot matter
        self.ids = ids.values[named].to_numpy(object)
        number = np.zeros(len(ids.values), dtype=np.int32)
        number[named] = np.arange(len(named))
        self._periods = periods
        span = int(periods.of_row.max()) + 1
        person, period = number[ids.codes[rows]], periods.of_row[rows]
        by_key = (person * np.int64(span) + period).argsort(kind="stable")
        self.order = by_key if isinstance(rows, slice) else rows[by_key]
        person, period = person[by_key], period[by_key]
        self.starts = np.flatnonzero(
            np.append(True, (person[1:] != person[:-1]) | (period[1:] != period[:-1]))
        )
        super().__init__(person[self.starts], period[self.starts], span)

    @property
    def first_days(self) -> Array | None:
        """The day of each entry's earliest row. None if the times are not dates."""
        if (days := self._periods.timeline.days) is None:
            return None
        return self.reduced(np.minimum, days.astype(np.int32)[self._periods.column.codes])

    def highest(self, of_row: Array) -> Array:
        return self.reduced(np.maximum, of_row)

    def reduced(self, how: np.ufunc, of_row: Array) -> Array:
        read = of_row[self.order]
        return np.asarray(how.reduceat(read, self.starts) if self.merged else read)

    @property
    def merged(self) -> int:
        """How many rows share an entry with an earlier one."""
        return len(self.order) - len(self.starts)

    def combined(self, of_row: Array, how: Combining) -> Array:
        """Combine the rows' numbers into one for each entry, passing over NaN."""
        if how == "max" or not self.merged:
            return self.reduced(np.fmax, of_row)
        if how == "last":
            return self._latest(of_row)
        counts = self.reduced(np.add, (~np.isnan(of_row)).astype(np.int32))
        totals = self.reduced(np.add, np.nan_to_num(of_row))
        return np.where(
            counts > 0, totals / (np.maximum(counts, 1) if how == "mean" else 1), np.nan
        )

    def _latest(self, of_row: Array) -> Array:
        """Each entry's last number: by date and clock, and then by place in the file."""
        read = of_row[self.order]
        kept = ~np.isnan(read)
        if (days := self._periods.day_of_row) is not None:
            days = np.where(kept, days[self.order], -np.inf)
            sizes = np.diff(self.starts, append=len(read))
            kept &= days == np.repeat(np.maximum.reduceat(days, self.starts), sizes)
        places = np.maximum.reduceat(np.arange(1, len(read) + 1) * kept, self.starts)
        return np.where(places > 0, read[places - 1], np.nan)

    def rows_of(self, entry: int) -> Array:
        start, stop = [*self.starts[entry : entry + 2], len(self.order)][:2]
        return np.asarray(self.order[start:stop])

    def number(self, ids: Column) -> Array:
        """The person on each row of any table; -1 for a stranger."""
        return np.asarray(pd.Index(self.ids, dtype="str").get_indexer(ids.values)[ids.codes])

    def among(self, ids: Column, rows: Array) -> Array:
        """For each person: whether one of these rows is theirs."""
        found = np.zeros(len(self.ids) + 1, dtype=bool)
        found[self.number(ids)[rows]] = True
        return found[:-1]
