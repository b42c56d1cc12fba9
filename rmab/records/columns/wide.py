"""A table with one row for each person, and columns for each period."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message
from rmab.common.phrases import listed, quoted
from rmab.records.columns.detect import by_name
from rmab.records.options import RecordOptions
from rmab.records.tables.table import Column, Table, fold, require_shape
from rmab.records.vocabulary import words

_MONTHS = "january february march april may june july august september october november december"
_MONTH = "|".join(f"{name}|{name[:3]}" for name in _MONTHS.split())
_UNITS = {
    "week": "weeks?|wk|w|semana|semaine|sem|woche|kw",
    "month": "month|mon|mo|m|mes|mois|monat",
    "day": "day|d|dia|jour|tag",
    "period": "period|round|wave|time|t|r",
}
# The first that matches finds the period in a title. Its group is what the time column will hold.
_PERIODS = [
    ("date", r"(\d{4}[-/._]\d\d?[-/._]\d\d?)(?:[T ]00:00:00)?"),
    ("date", r"(\d\d?[-/.]\d\d?[-/.]\d{2,4}|20\d\d[01]\d[0-3]\d)"),
    ("date", rf"(?<![a-z])((?:\d\d?[-_ ]?)?(?:{_MONTH})[-_ ]?\d{{2,4}})"),
    ("date", r"(20\d\d[-_ ]?[wq]\d\d?|20\d\d[-_/]\d\d?)"),
    *((unit, rf"(?<![a-z])(?:{short})[-_ .]*(\d+)") for unit, short in _UNITS.items()),
    ("month", rf"(?<![a-z])({_MONTH})(?![a-z])"),
    ("period", r"(\d+)(?!.*\d)"),
]


@dataclass(frozen=True)
class _Stacked(Column):
    """Its messages name the cell of the wide table that a row came from."""

    sources: tuple[Column, ...] = ()  # by period
    cells: Array = field(default_factory=lambda: np.zeros((2, 0), int))  # period and row

    def row_name(self, row: int) -> str:
        return self.sources[int(self.cells[0, row])].row_name(self.cells[1, row])

    def place(self, row: int) -> str:
        return self.sources[int(self.cells[0, row])].place(self.cells[1, row])


@dataclass
class _Series:
    unit: str = "period"
    columns: dict[str, Column] = field(default_factory=dict)  # by period


def lengthened(table: Table, options: RecordOptions) -> Table:
    """A table that is not wide is returned as it is."""
    if options.state and table.has(options.state) and not _repeated(table, options.state):
        return table
    series = _series(table, options)
    if not (lead := _leading_stem(table, series, options)):
        return table
    unit, known = series[lead].unit, series[lead].columns.keys()
    series = {
        stem: each
        for stem, each in series.items()
        if each.unit == unit and 2 * len(each.columns.keys() & known) >= len(each.columns)
    }
    periods = list(dict.fromkeys(period for each in series.values() for period in each.columns))
    spread = {column.name for each in series.values() for column in each.columns.values()}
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
    long = {title: replace(times.recoded(cells[0], periods), name=title)} | long
    note = f"The table has columns for each period. Those of {listed(list(map(quoted, series)))} "
    note += f"were read as {len(periods):,} periods."
    return replace(table, columns=long, notes=[*table.notes, Message(note)])


def _repeated(table: Table, name: str) -> bool:
    return sum(fold(title).startswith(f"{fold(name)} (column ") for title in table.columns) > 1


def _series(table: Table, options: RecordOptions) -> dict[str, _Series]:
    """By stem: the columns whose titles differ only in a period, or not at all."""
    found: dict[str, _Series] = defaultdict(_Series)
    bare = {name: re.sub(r" \(column \d+\)$", "", name) for name in table.columns}
    copies = Counter(bare.values())
    for name, column in table.columns.items():
        if copies[bare[name]] > 2:
            columns = found[bare[name]].columns
            columns[str(len(columns) + 1)] = column
        elif name == bare[name] and (split := _split(name)):
            stem, unit, period = split
            found[stem].unit = unit
            found[stem].columns.setdefault(period, column)
    series = {stem: each for stem, each in found.items() if len(each.columns) > 1}
    series.pop("column", None)  # those with no title
    for given in (*options.named("state"), *options.named("action")):
        near = [stem for stem in series if set(words(given)) <= set(words(stem))]
        near = [stem for stem in near if fold(stem) == fold(given)] or near
        if len(near) == 1 and not table.has(given):
            series[given] = series.pop(near[0])
    return series


def _split(title: str) -> tuple[str, str, str] | None:
    """Its stem, its unit and its period."""
    spaced = re.sub("([a-z])([A-Z])", r"\1_\2", title)
    for unit, pattern in _PERIODS:
        if found := re.search(pattern, spaced, re.IGNORECASE):
            ends = (spaced[: found.start()], spaced[found.end() :])
            stem = "_".join(filter(None, (end.strip(" _-./:()[]") for end in ends)))
            period = found[1].replace("_", "-")
            return (
                stem or "state",
                unit,
                (period.lstrip("0") or "0") if period.isdigit() else period,
            )
    return None


def _leading_stem(table: Table, series: dict[str, _Series], options: RecordOptions) -> str | None:
    """The state's, or None if the table is long and only has numbered questions."""
    if options.state:
        return options.state if options.state in series else None
    if not series or any(table.has(name) for name in options.named("time")):
        return None
    spread = {column.name for each in series.values() for column in each.columns.values()}
    plain = [name for name in table.columns if name not in spread]
    if not plain:
        return None
    ids = table.columns[by_name("id", plain) or plain[0]]
    once = len(ids.values) > 0.9 * table.rows and not ids.equals("").mean() > 0.1
    named = by_name("state", series)
    if by_name("time", plain) and not (once and (named or by_name("action", series))):
        return None
    if not (once or named):
        return None
    return named or max(series, key=lambda stem: len(series[stem].columns))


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
