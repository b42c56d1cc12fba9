"""A table with one row for each person, and columns for each period."""

from dataclasses import dataclass, field, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes, Question
from rmab.common.phrases import listed, quoted
from rmab.records import vocabulary
from rmab.records.columns.detect import by_name
from rmab.records.columns.series import Series, detect_series, left_behind
from rmab.records.options import RecordOptions
from rmab.records.tables.table import Column, Table, require_shape
from rmab.records.time.clocks import without_clock
from rmab.records.time.dates import looks_dated, parse_dates


@dataclass(frozen=True)
class _Stacked(Column):
    """A column whose messages name the cell of the wide table that a row came from."""

    sources: tuple[Column, ...] = ()  # by period
    cells: Array = field(default_factory=lambda: np.zeros((2, 0), int))  # period and row

    def row_name(self, row: int) -> str:
        return self.sources[int(self.cells[0, row])].row_name(self.cells[1, row])

    def place(self, row: int) -> str:
        return self.sources[int(self.cells[0, row])].place(self.cells[1, row])


def lengthened(table: Table, options: RecordOptions) -> Table:
    """Give each person a row for each period. A table that is not wide is returned as it is."""
    series, unit, lead = detect_series(table, options)
    if not lead:
        return table
    periods = list(dict.fromkeys(period for each in series.values() for period in each.columns))
    # A baseline stays as a column too, since it may describe people.
    spread = {
        column.name
        for each in series.values()
        for period, column in each.columns.items()
        if not vocabulary.means(period, vocabulary.BASELINE)
    }
    plain = {name: column for name, column in table.columns.items() if name not in spread}
    require_shape(table.rows * len(periods), len(plain) + len(series) + 1)

    filled = np.zeros((len(periods), table.rows), dtype=bool)
    for each in series.values():
        for period, column in each.columns.items():
            filled[periods.index(period)] |= ~column.equals("")
    cells = np.array(np.nonzero(filled))
    if not cells.size:
        return table
    long = {name: _stacked(name, [column] * len(periods), cells) for name, column in plain.items()}
    for stem, each in series.items():
        title = f"{stem} (by {unit})" if stem in long else stem
        long[title] = _stacked(title, [each.columns.get(period) for period in periods], cells)
    title = f"{unit} of the column" if unit in long else unit
    times = replace(long[lead if lead not in plain else f"{lead} (by {unit})"], order=())
    notes = _notes(table, series, lead, len(periods))
    backwards, doubts = (
        _own_dates(long, list(series), cells, title) if not options.time else (False, [])
    )
    if not backwards:
        long = {title: replace(times.recoded(cells[0], periods), name=title)} | long
    return replace(table, columns=long, notes=[*table.notes, *notes, *doubts])


def _notes(table: Table, series: dict[str, Series], lead: str, periods: int) -> Notes:
    first, *_, last = (quoted(column.name) for column in series[lead].columns.values())
    text = (
        f"The table has columns for each period, such as {first} and {last}. Those of "
        f"{listed(list(map(quoted, series)))} were read as {periods:,} periods."
    )
    notes = [Message(text)]
    if "," not in lead and (others := left_behind(table, series, lead)):
        text = (
            f"Not read as periods: {listed(list(map(quoted, others)))}. If any is one, list all "
            "the state's columns, earliest first, with commas between."
        )
        notes.append(Message(text, "state", warning=True))
    return notes


def _own_dates(
    long: dict[str, Column], stems: list[str], cells: Array, title: str
) -> tuple[bool, Notes]:
    """Whether each slot has a date that shows the latest to be first. The dates then count."""
    if not (found := [stem for stem in stems if stem in long and looks_dated(long[stem])]):
        return False, []
    dated = long[by_name("time", found) or found[0]]
    bare, name = without_clock(dated), quoted(dated.name)
    try:
        days = parse_dates(bare, None, None).days[bare.codes]
    except InputError:
        text = f"The order of the columns could not be checked against the dates in {name}."
        return False, [Message(f"{text} To use the dates, choose them as the time.", "time", True)]
    order = np.lexsort(cells)
    order = order[~np.isnat(days[order])]
    steps = np.diff(days[order].astype(np.int64))[np.diff(cells[1, order]) == 0]
    if np.sign(steps).sum() >= 0:
        return False, []
    text = f"By {name}, the latest period comes first."
    if by_name("time", long) not in (None, dated.name):
        raise Question(f"{text} Choose those dates as the time.", "time")
    text += f" Those dates are the time. To keep the columns' order, choose {quoted(title)}."
    return True, [Message(text, "time")]


def _stacked(name: str, sources: list[Column | None], cells: Array) -> Column:
    some = next(source for source in sources if source)
    texts: list[str] = []
    starts: dict[str, int] = {}
    codes = np.full((len(sources), len(some.codes)), -1, dtype=np.int32)
    for at, source in enumerate(sources):
        if source:
            if source.name not in starts:
                starts[source.name] = len(texts)
                texts += source.values.tolist()
            codes[at] = source.codes.astype(np.int32) + starts[source.name]
    long = Column.of(name, codes[cells[0], cells[1]], texts, some.first_row)
    places = tuple(source or some for source in sources)
    return _Stacked(name, long.codes, long.values, 0, some.order, sources=places, cells=cells)
