"""Which of a wide table's columns hold one thing over several periods."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd

from rmab.common.errors import InputError
from rmab.model.typed_lists import label_list
from rmab.records import vocabulary
from rmab.records.columns.contents import holds_time
from rmab.records.columns.detect import by_name
from rmab.records.options import ROLES, RecordOptions
from rmab.records.tables.table import Column, Table, fold
from rmab.records.vocabulary import words

_NO_STEM = "state"  # that of titles which hold only a period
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


@dataclass
class Series:
    unit: str = "period"
    columns: dict[str, Column] = field(default_factory=dict)  # by period


def detect_series(
    table: Table, options: RecordOptions
) -> tuple[dict[str, Series], str, str | None]:
    """Find the series that run over the periods, their unit, and the state's stem if any."""
    if options.state and table.has(options.state) and not _repeated(table, options.state):
        return {}, "period", None
    if given := _given_series(table, options):
        return given, "period", options.state
    series, waves = (_series(table, options, split) for split in (_numbered, _named))
    lead, named = (_leading_stem(table, each, options) for each in (series, waves))
    unit, known = (series[lead].unit, len(series[lead].columns)) if lead else ("period", 0)
    titled = by_name("state", {named or ""} - {_NO_STEM}) and not by_name("state", [lead or ""])
    if named and (titled or len(waves[named].columns) > known):
        series, lead = waves, named
    if not lead:
        return {}, unit, None
    periods = series[lead].columns.keys()
    roles = {options.action, *options.named("time"), *(by_name(role, series) for role in ROLES)}

    def belongs(stem: str, each: Series) -> bool:
        # Numbered questions, such as apgar1 to apgar5, must not add periods.
        may_add = each.unit != "period" or stem in roles
        shared = len(each.columns.keys() & periods) / len(each.columns)
        return each.unit == series[lead].unit and shared >= (0.5 if may_add else 1)

    return {stem: each for stem, each in series.items() if belongs(stem, each)}, unit, lead


def _given_series(table: Table, options: RecordOptions) -> dict[str, Series]:
    """Take a state or an intervention that lists its columns, as "before,m3,m12" does."""
    found = {}
    for role in ("state", "action"):
        given = getattr(options, role) or ""
        titles = () if table.has(given) else label_list(given) or ()
        if len(titles) > 1 and any(map(table.has, titles)):
            columns = {str(at): table.column(title, role) for at, title in enumerate(titles, 1)}
            found[given] = Series(columns=columns)
    if len({len(each.columns) for each in found.values()}) > 1:
        raise InputError("must list one column for each of the state's, in that order.", "action")
    return found if options.state in found else {}


def left_behind(table: Table, series: dict[str, Series], lead: str) -> list[str]:
    """Name the columns in no series that may yet hold the state, in another period."""
    named = (each for stem, each in series.items() if words(stem))  # not the 5 of t0.5 and t1.5
    read = {column.name for each in named for column in each.columns.values()}
    shared = set.intersection(*(set(words(each.name)) for each in series[lead].columns.values()))
    shared = shared & set(words(lead)) or shared
    return [
        name
        for name in table.columns
        if name not in read
        and ((shared and shared <= set(words(name))) or vocabulary.means(name, _STAGE))
    ]


def _repeated(table: Table, name: str) -> bool:
    return sum(fold(title).startswith(f"{fold(name)} (column ") for title in table.columns) > 1


def _series(
    table: Table, options: RecordOptions, split: Callable[[str], _Title | None]
) -> dict[str, Series]:
    """Gather by stem the columns whose titles differ only in a period, or not at all."""
    found: dict[str, Series] = defaultdict(Series)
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
    return "_".join(filter(None, (end.strip(" _-./:()[]") for end in ends))) or _NO_STEM


def _plain(period: str) -> str:
    return (period.lstrip("0") or "0") if period.isdigit() else period


def _leading_stem(table: Table, series: dict[str, Series], options: RecordOptions) -> str | None:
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
