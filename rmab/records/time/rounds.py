"""Times that are numbers, or the names of rounds. Each distinct one is a period."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Message, Question
from rmab.common.phrases import listed, quoted
from rmab.model.domain import Period
from rmab.records.options import TimeOptions
from rmab.records.tables import values
from rmab.records.tables.table import Column, Table
from rmab.records.time import clocks
from rmab.records.time.dates import looks_dated, month_number
from rmab.records.time.restarts import find_restart, require_year, unused_part_of_year
from rmab.records.time.scale import Scale, Timeline, other_kind, unit_in, words
from rmab.records.time.time_codes import looks_coded

_STAGES = (
    "screen|recruit",
    "enrol|regist|intake",
    "base ?line|l[ií]nea (de )?base|linha de base|^bl$|^pre( ?test)?$",
    "mid ?(line|term|point)",
    r"\d",
    "end ?line|final|exit|end of|close ?out|^post( ?test)?$",
)
_MIDDLE, _NUMBERED = 3, 4
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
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


def _round(label: str) -> _Round:
    text = re.sub(r"[ _]*\(?\barm \d+.*$", "", label.lower().replace("_", " "))  # REDCap's suffix
    if text.isalpha() and (month := month_number(text)):
        return _Round(_NUMBERED, (month,), "month", "")
    for number, ordinal in enumerate(_ORDINALS.split(), 1):
        text = re.sub(rf"\b{ordinal}\b", str(number), text)
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)
    found = re.findall(r"(?:(?<![^ ])-)?\d+(?:\.\d+)?", text)
    letters = "".join(words(text))
    if not found:
        stages = (
            at for at, stage in enumerate(_STAGES) if re.search(stage, text.replace("-", " "))
        )
        return _Round(next(stages, -1), (), "", letters)
    before = "".join(words(text[: text.index(found[0])]))
    counts = (unit_in(text) or before) if len(found) == 1 else letters
    return _Round(_NUMBERED, tuple(map(float, found)), counts, letters)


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
        return f"{self.word} {time - self.restart[1] * (time > self.restart[1]):.15g}"

    def locate(self, column: Column, options: TimeOptions) -> Array:
        _require_rounds(column, self)
        times, word = _counts(column, decimal_comma=True) or (None, "")
        if times is None or (word != self.word and {word, self.word} <= _DAYS_IN.keys()):
            raise other_kind(column, self)
        return self.number(times)

    @property
    def _step(self) -> float:
        return float(np.diff(self.times).min()) if len(self.times) > 1 else 1


@dataclass(frozen=True)
class NameScale:
    keys: list[tuple[float, ...]]
    labels: list[str]
    family: str
    unit: Period = "period"

    def name(self, number: int) -> str:
        if 0 <= number < len(self.labels):
            return self.labels[number]
        return f"before {self.labels[0]}" if number < 0 else f"after {self.labels[-1]}"

    def locate(self, column: Column, options: TimeOptions) -> Array:
        _require_rounds(column, self)
        rounds = [_round(text) for text in column.values.tolist()]
        odd = [r.stage < 0 or (r.stage == _NUMBERED and r.family != self.family) for r in rounds]
        problem = f"is not one of the records' rounds, which are {listed(self.labels)}. Check it."
        column.reject(np.array(odd) & np.asarray(column.values != ""), problem, "time")
        places = [bisect_right(self.keys, r.key) - (r.key <= self.keys[-1]) for r in rounds]
        return np.array(places)


def read_rounds(column: Column, table: Table, ids: Column) -> Timeline:
    if (counts := _counts(column, table.decimal_comma)) is None:
        return _named(column)
    times, word = counts
    unit = unit_in(word) or unit_in(column.name) or "period"
    require_year(column, times, table, ids)
    restart, notes = find_restart(column, times, unit, ids)
    if unit == "year":
        notes += unused_part_of_year(column, table)
    distinct = np.unique(_unwound(times[~np.isnan(times)], restart))
    steps, word = np.diff(distinct), unit
    if len(steps) and np.allclose(steps, steps[0]):
        unit = _LONGER.get((unit, steps[0]), unit)
    scale = CountScale(unit, word, distinct, restart)
    if len(steps) and not np.allclose(steps, steps[0]):
        at = int(steps.argmax())
        notes.append(_uneven(*(scale.name(n).split()[-1] for n in (at, at + 1))))
        if distinct[0] == 1 and distinct[-1] in (12, 52, 53):
            text = "If the numbers start again at New Year, choose a year column as a time too."
            notes.append(Message(text, "time", warning=True))
    return Timeline(scale, column, scale.number(times), notes)


def _unwound(times: Array, restart: tuple[float, float]) -> Array:
    return np.asarray(times + restart[1] * (times < restart[0]))


def _require_rounds(column: Column, scale: Scale) -> None:
    if looks_dated(column) or looks_coded(column):
        raise other_kind(column, scale)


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
    named = {each.key: label for each, label in zip(rounds, labels, strict=True)}
    keys = sorted(named)
    scale = NameScale(keys, [named[key] for key in keys], next(iter(families), ""))
    notes = [Message(f"The rounds are read in this order: {listed(scale.labels)}.")]
    timed = [key for key in keys if len(key) == 2]
    if len(steps := np.diff([key[1] for key in timed])) and not np.allclose(steps, steps[0]):
        at = int(steps.argmax())
        notes.append(_uneven(quoted(named[timed[at]]), quoted(named[timed[at + 1]])))
    places = [bisect_right(keys, _round(text).key) - 1 for text in column.values.tolist()]
    return Timeline(scale, column, np.array(places), notes)
