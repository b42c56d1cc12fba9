"""Times that are numbers, or the names of rounds. Each distinct one is a period."""

import re
from bisect import bisect_right
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import listed, quoted
from rmab.model.domain import Period
from rmab.records import vocabulary
from rmab.records.options import RecordOptions, TimeOptions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time import clocks, elapsed
from rmab.records.time.dates import looks_dated, month_number
from rmab.records.time.restarts import find_restart, require_year, unused_part_of_year
from rmab.records.time.rhythm import Rhythm, some_people
from rmab.records.time.scale import Scale, Timeline, other_kind, unit_in
from rmab.records.time.time_codes import looks_coded

_MIDDLE, _NUMBERED, _POST, _FOLLOW_UP = 3, 4, 5, 6  # places in vocabulary.STAGES
_DAYS_IN = {"day": 1, "week": 7, "fortnight": 14, "month": 30.4, "quarter": 91.2, "year": 364.8}
_LONGER: dict[tuple[str, float], Period] = {
    ("day", 7): "week",
    ("day", 14): "fortnight",
    ("week", 2): "fortnight",
    ("month", 3): "quarter",
}
_PLAIN = r"[-+]?\d*[.,]?\d+"
_MAX_NAMES = 20_000


class _Round(NamedTuple):
    stage: int  # -1 if unknown
    numbers: tuple[float, ...]
    counts: str  # the unit or word that its numbers go with
    letters: str

    @property
    def key(self) -> tuple[float, ...]:
        return (self.stage, *(round(n * _DAYS_IN.get(self.counts, 1), 3) for n in self.numbers))

    @property
    def family(self) -> str:
        """Rounds of one family can be put in order."""
        return "time" if self.counts in _DAYS_IN else self.counts


def _round(label: str, early_post: bool = False) -> _Round:
    """Read a round's name. With `early_post`, "post" comes before the numbered rounds."""
    text = re.sub(r"[ _]*\(?\barm \d+.*$", "", label.lower().replace("_", " "))  # REDCap's suffix
    if text.isalpha() and (month := month_number(text)):
        return _Round(_NUMBERED, (month,), "month", "")
    for number, ordinal in enumerate(vocabulary.ORDINALS.split(), 1):
        text = re.sub(rf"\b{ordinal}\b", str(number), text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    found = re.findall(r"(?:(?<![^ ])-)?\d+(?:\.\d+)?", text)
    words = vocabulary.words(text)
    letters = "".join(words)
    if not found:
        stage = _stage(" ".join(words))
        return _Round(_MIDDLE if early_post and stage == _POST else stage, (), "", letters)
    before = "".join(vocabulary.words(text[: text.index(found[0])]))
    counts = (unit_in(text) or before) if len(found) == 1 else letters
    return _Round(_NUMBERED, tuple(map(float, found)), counts, letters)


def _stage(name: str) -> int:
    """The place among a study's stages, or -1. A "final follow-up" is the final one."""
    found = [at for at, words in enumerate(vocabulary.STAGES) if re.search(words, name)]
    plain = [at for at in found if at != _FOLLOW_UP]
    if plain or not vocabulary.suggests(name, vocabulary.FOLLOW_UP):
        return next(iter(plain), -1)
    return _FOLLOW_UP


@dataclass(frozen=True)
class CountScale:
    unit: Period
    word: str
    times: Array  # of each period, with a year's length added after a restart
    restart: tuple[float, float]

    def number(self, times: Array) -> Array:
        times = np.nan_to_num(_unwound(times, self.restart))
        before, after = (np.floor((times - self.times[end]) / self._step) for end in (0, -1))
        inside = self.times.searchsorted(times, side="right") - 1
        found = np.where(before < 0, before, inside + after.clip(0))
        return np.asarray(found.clip(-(10**8), 10**8).astype(np.int64))

    def name(self, number: int) -> str:
        nearest = min(max(number, 0), len(self.times) - 1)
        time = self.times[nearest] + (number - nearest) * self._step
        return f"{self.word} {time - self.restart[1] if time > self.restart[1] else time:.15g}"

    def locate(self, column: Column, options: TimeOptions) -> Array:
        return self.number(_counts_like(column, self, self.word))

    @property
    def _step(self) -> float:
        return float(np.diff(self.times).min()) if len(self.times) > 1 else 1


@dataclass(frozen=True)
class DayScale:
    """Days from each person's own start, grouped into periods."""

    unit: Period
    start: int  # the first day of period 0

    def number(self, days: Array) -> Array:
        found = (np.nan_to_num(days) - self.start) // elapsed.LENGTHS[self.unit]
        return np.asarray(found.clip(-(10**8), 10**8).astype(np.int64))

    def name(self, number: int) -> str:
        return f"the {self.unit} of day {self.start + number * elapsed.LENGTHS[self.unit]}"

    def locate(self, column: Column, options: TimeOptions) -> Array:
        if unit_in(column.name) not in (None, "day"):
            raise other_kind(column, self)
        bare = replace(column, values=column.values.str.removeprefix(f"the {self.unit} of "))
        return self.number(_counts_like(bare, self, "day"))


@dataclass(frozen=True)
class NameScale:
    keys: list[tuple[float, ...]]
    labels: list[str]
    numbered: _Round | None  # any one of the numbered rounds
    early_post: bool
    unit: Period = "period"

    def name(self, number: int) -> str:
        if 0 <= number < len(self.labels):
            return self.labels[number]
        return f"before {self.labels[0]}" if number < 0 else f"after {self.labels[-1]}"

    def locate(self, column: Column, options: TimeOptions) -> Array:
        _require_rounds(column, self)
        word, family = (self.numbered.counts, self.numbered.family) if self.numbered else ("", "")
        texts = [f"{word} {text}" if text.isdigit() else text for text in column.values.tolist()]
        rounds = [_round(text, self.early_post) for text in texts]
        odd = [r.stage < 0 or (r.stage == _NUMBERED and r.family != family) for r in rounds]
        problem = f"is not one of the records' rounds, which are {listed(self.labels)}. Check it."
        column.reject(np.array(odd) & np.asarray(column.values != ""), problem, "time")
        places = [bisect_right(self.keys, r.key) - (r.key <= self.keys[-1]) for r in rounds]
        return np.array(places)


def read_rounds(column: Column, options: RecordOptions, table: Table, ids: Column) -> Timeline:
    """Read times that are not on a calendar."""
    person, codes = some_people(ids, column)
    if (counts := _counts(column, table.decimal_comma)) is None:
        found = _named(column)
    else:
        taken = {*options.interpreted, column.name, ids.name}
        spare = [other for name, other in table.columns.items() if name not in taken]
        require_year(column, counts[0], spare, ids)
        found = _counted(column, *counts, options.period, person, codes)
        if found.scale.unit == "year":
            found = replace(found, notes=found.notes + unused_part_of_year(column, spare))
    if options.absence or options.no_row is not None:
        return found
    doubts = elapsed.own_clock_doubt(column, person, found.of_value[codes], found.scale.unit)
    return replace(found, notes=found.notes + doubts)


def _counted(
    column: Column, times: Array, word: str, period: Period | None, person: Array, codes: Array
) -> Timeline:
    """Number the counts. `person` and `codes` are as from `some_people`."""
    unit = unit_in(word) or unit_in(column.name) or "period"
    distinct = np.unique(times[~np.isnan(times)])
    restart, notes = find_restart(column, distinct, unit, person, times[codes])
    untold = unit == "period" and not (word or vocabulary.means(column.name, vocabulary.ROUND))
    if (unit == "day" or untold) and not notes:
        gaps = Rhythm.of(person, times[codes])
        if elapsed.are_days(column, distinct, gaps, period, titled=not untold):
            unit = "day"
            if period and period != "day":
                start, note = elapsed.first_day(column, times, gaps, period)
                days = DayScale(period, start)
                return Timeline(days, column, days.number(times), [note])
    distinct = np.unique(_unwound(distinct, restart))
    steps, word = np.diff(distinct), unit
    even = np.allclose(steps, steps[:1])
    if len(steps) and even and unit != period:
        unit = _LONGER.get((unit, steps[0]), unit)
    scale = CountScale(unit, word, distinct, restart)
    if not even:
        at = int(steps.argmax())
        notes.append(_uneven(*(scale.name(n).split()[-1] for n in (at, at + 1))))
        if distinct[0] == 1 and distinct[-1] in (12, 52, 53) and unit != "day":
            text = "If the numbers start again at New Year, choose a year column as a time too."
            notes.append(Message(text, "time", warning=True))
    return Timeline(scale, column, scale.number(times), notes)


def _unwound(times: Array, restart: tuple[float, float]) -> Array:
    return np.asarray(np.where(times < restart[0], times + restart[1], times))


def _require_rounds(column: Column, scale: Scale) -> None:
    if looks_dated(column) or looks_coded(column):
        raise other_kind(column, scale)


def _counts_like(column: Column, scale: Scale, word: str) -> Array:
    """Read another column's numbers, which must count what the records' do."""
    _require_rounds(column, scale)
    times, counted = _counts(column, decimal_comma=True) or (None, "")
    if times is None or (counted != word and {counted, word} <= _DAYS_IN.keys()):
        raise other_kind(column, scale)
    return times


def _uneven(earlier: str, later: str) -> Message:
    text = f"The times are unevenly spaced: {earlier} is followed by {later}."
    return Message(f"{text} Each distinct time still counts as one period.", warning=True)


def _counts(column: Column, decimal_comma: bool) -> tuple[Array, str] | None:
    """Each value's number and what they count, if all are like "3" or "Week 3"."""
    times = values.numbers(column, decimal_comma)
    unread = np.isnan(times) & np.asarray(column.values != "")
    rounds = [_round(text) for text in column.values[unread][:_MAX_NAMES].tolist()]
    counted = {each.counts for each in rounds}
    single = len(rounds) == unread.sum() and all(len(each.numbers) == 1 for each in rounds)
    if single and len(counted) <= 1 and not _clash(rounds):
        times[unread] = [each.numbers[0] for each in rounds]
        return times, next(iter(counted), "")
    if clocks.mostly(column, _PLAIN):
        unread[np.flatnonzero(unread)[: len(rounds)]] = [r.stage in (-1, _NUMBERED) for r in rounds]
        column.reject(unread, "is not a number, as the other times are. Fix it.")
    return None


def _clash(rounds: list[_Round]) -> bool:
    """Whether two rounds take one place, as "1st call" and "1st visit" do."""
    named = {(each.key, each.letters) for each in rounds if each.family != "time"}
    return len(named) > len({key for key, _ in named})


def _named(column: Column) -> Timeline:
    labels = [text for text in column.values[:_MAX_NAMES].tolist() if text]
    rounds = [_round(text) for text in labels]
    numbered = [label for label, each in zip(labels, rounds, strict=True) if each.numbers]
    follow_ups = [vocabulary.suggests(label, vocabulary.FOLLOW_UP) for label in numbered]
    early_post = any(follow_ups) and _POST in {each.stage for each in rounds}
    families = {each.family for each in rounds if each.stage == _NUMBERED}
    stages = {each.stage for each in rounds}
    unclear = -1 in stages or {_MIDDLE, _NUMBERED} <= stages or len(families) > 1
    if unclear or _clash(rounds) or len(column.values) >= _MAX_NAMES:
        odd_first = sorted(zip(rounds, labels, strict=True), key=lambda pair: pair[0].stage)
        raise Question(
            f"The column {quoted(column.name)} holds "
            f"{listed([quoted(label) for _, label in odd_first])}. These are not dates or numbers, "
            "and their order is not clear. Choose a column of dates or of round numbers.",
            "time",
        )
    named = {_round(label, early_post).key: label for label in labels}
    keys = sorted(named)
    example = _round(numbered[0]) if numbered else None
    scale = NameScale(keys, [named[key] for key in keys], example, early_post)
    order = f"The rounds are read in this order: {listed(scale.labels)}."
    notes = [Message(order, warning=_POST in stages and bool(numbered) and not early_post)]
    timed = [key for key in keys if len(key) == 2]
    if len(steps := np.diff([key[1] for key in timed])) and not np.allclose(steps, steps[0]):
        at = int(steps.argmax())
        notes.append(_uneven(quoted(named[timed[at]]), quoted(named[timed[at + 1]])))
    places = [bisect_right(keys, _round(text, early_post).key) - 1 for text in column.values]
    return Timeline(scale, column, np.array(places), notes)
