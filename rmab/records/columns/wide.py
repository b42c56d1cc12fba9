"""A table with one row for each person, and columns for each period."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.errors import InputError, Message, Notes, Question
from rmab.common.phrases import listed, quoted
from rmab.records import vocabulary
from rmab.records.columns.contents import holds_time
from rmab.records.columns.detect import by_name
from rmab.records.options import ROLES, RecordOptions
from rmab.records.tables.table import Column, Table, fold, require_shape
from rmab.records.time.clocks import without_clock
from rmab.records.time.dates import looks_dated, parse_dates
from rmab.records.vocabulary import words

_Title = tuple[str, str, str]  # a title's stem, unit and period

_MONTH = "|".join(f"{name}|{name[:3]}" for name in vocabulary.MONTHS[0].split())
_UNITS = {
    "week": f"{vocabulary.UNITS['week']}|sem",
    "month": vocabulary.UNITS["month"],
    "day": vocabulary.UNITS["day"],
    "period": f"{vocabulary.ROUND}|time|t|r",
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
_FOLLOW_UP = rf"(?:{vocabulary.FOLLOW_UP})"
_UNIT = "|".join(vocabulary.UNITS[unit] for unit in ("week", "month", "day", "year"))
_STAGE = "|".join(
    (vocabulary.BASELINE, vocabulary.MIDLINE, vocabulary.POST, _FOLLOW_UP, vocabulary.ENDLINE)
)
# The same for a study's waves, where some have a name in place of a number. A space is any gap.
_WAVES = [
    rf"(?<![a-z])(?:{re.sub('[$^]', '', wave).replace(' ?', '[-_ .]?')})(?![a-z\d])"
    for wave in (
        rf"(?:{_FOLLOW_UP} ?)?(?:(?:{_UNIT}) ?\d+|\d+ ?(?:{_UNIT}))(?: ?{_FOLLOW_UP})?",
        rf"(?:{_UNITS['period']}|v|{_FOLLOW_UP}) ?\d+",
        _STAGE,
        r"(?<=.)visit ?\d+|visit ?\d+(?=.*[a-z])",
    )
] + [r"\d+(?!.*\d)"]


@dataclass(frozen=True)
class _Stacked(Column):
    """A column whose messages name the cell of the wide table that a row came from."""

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
    """Give each person a row for each period. A table that is not wide is returned as it is."""
    if options.state and table.has(options.state) and not _repeated(table, options.state):
        return table
    series, unit, lead = _detect(table, options)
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
    note = f"The table has columns for each period. Those of {listed(list(map(quoted, series)))} "
    notes = [Message(f"{note}were read as {len(periods):,} periods.")]
    backwards, doubts = (
        _own_dates(long, list(series), cells, title) if not options.time else (False, [])
    )
    if not backwards:
        long = {title: replace(times.recoded(cells[0], periods), name=title)} | long
    return replace(table, columns=long, notes=[*table.notes, *notes, *doubts])


def _detect(table: Table, options: RecordOptions) -> tuple[dict[str, _Series], str, str | None]:
    """Propose the series that run over the periods, their unit, and the state's stem if any."""
    series, waves = (_series(table, options, split) for split in (_numbered, _named))
    lead, named = (_leading_stem(table, each, options) for each in (series, waves))
    unit, known = (series[lead].unit, len(series[lead].columns)) if lead else ("period", 0)
    titled = by_name("state", [named or ""]) and not by_name("state", [lead or ""])
    if named and (titled or len(waves[named].columns) > known):
        series, lead = waves, named
    if not lead:
        return {}, unit, None
    periods = series[lead].columns.keys()
    roles = {options.action, *options.named("time"), *(by_name(role, series) for role in ROLES)}

    def belongs(stem: str, each: _Series) -> bool:
        # Numbered questions, such as apgar1 to apgar5, must not add periods.
        may_add = each.unit != "period" or stem in roles
        shared = len(each.columns.keys() & periods) / len(each.columns)
        return each.unit == series[lead].unit and shared >= (0.5 if may_add else 1)

    return {stem: each for stem, each in series.items() if belongs(stem, each)}, unit, lead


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


def _repeated(table: Table, name: str) -> bool:
    return sum(fold(title).startswith(f"{fold(name)} (column ") for title in table.columns) > 1


def _series(
    table: Table, options: RecordOptions, split: Callable[[str], _Title | None]
) -> dict[str, _Series]:
    """Gather by stem the columns whose titles differ only in a period, or not at all."""
    found: dict[str, _Series] = defaultdict(_Series)
    bare = {name: re.sub(r" \(column \d+\)$", "", name) for name in table.columns}
    copies = Counter(bare.values())
    for name, column in table.columns.items():
        if copies[bare[name]] > 2:
            columns = found[bare[name]].columns
            columns[str(len(columns) + 1)] = column
        elif name == bare[name] and (parts := split(re.sub("([a-z])([A-Z])", r"\1_\2", name))):
            stem, unit, period = parts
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


def _numbered(title: str) -> _Title | None:
    for unit, pattern in _PERIODS:
        if found := re.search(pattern, title, re.IGNORECASE):
            return _stem(found), unit, _plain(found[1].replace("_", "-"))
    return None


def _named(title: str) -> _Title | None:
    for pattern in _WAVES:
        if found := re.search(pattern, title, re.IGNORECASE):
            wave = re.sub("[-_ .]+", " ", found[0].lower())
            return (
                _stem(found),
                "period",
                "baseline" if re.fullmatch("[tv] ?0", wave) else _plain(wave),
            )
    return None


def _stem(period: re.Match[str]) -> str:
    ends = (period.string[: period.start()], period.string[period.end() :])
    return "_".join(filter(None, (end.strip(" _-./:()[]") for end in ends))) or "state"


def _plain(period: str) -> str:
    return (period.lstrip("0") or "0") if period.isdigit() else period


def _leading_stem(table: Table, series: dict[str, _Series], options: RecordOptions) -> str | None:
    """Find the state's stem. None if the table is long, and only has numbered questions."""
    named = options.state or by_name("state", series)
    lead = named or max(series, key=lambda stem: len(series[stem].columns), default="")
    spread = {column.name for each in series.values() for column in each.columns.values()}
    plain = [name for name in table.columns if name not in spread]
    if lead not in series or not plain:
        return lead if lead in series and options.state else None
    ids = [table.column(name) for name in options.named("id") if table.has(name)]
    ids = ids or [table.columns[by_name("id", plain) or plain[0]]]
    people = len(pd.MultiIndex.from_arrays([column.codes for column in ids]).unique())
    once = people > 0.9 * table.rows and not ids[0].equals("").mean() > 0.1
    times = [name for name in plain if table.columns[name] is not ids[0]]
    times = [n for n in times if not vocabulary.suggests(n, *vocabulary.NEVER_IN_ROLE["time"])]
    timed = by_name("time", plain) or any(holds_time(table.columns[name]) for name in times)
    if options.state:
        own_time = all(map(table.has, options.named("time")))
        return None if timed and own_time and not once and series[lead].unit == "period" else lead
    if any(map(table.has, options.named("time"))):
        return None
    acts = by_name("action", series)
    if once:
        return lead if named or acts or not by_name("time", plain) else None
    return lead if named and not timed and (acts or not by_name("action", plain)) else None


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
