"""Times written as a year and a number within it: 2026W5, Q1 2023, 2026.10, 202605."""

import re
from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import Question
from rmab.common.phrases import quoted
from rmab.model.domain import Period
from rmab.records.tables.table import Column
from rmab.records.time import clocks
from rmab.records.time.dates import full_year, month_number
from rmab.records.time.scale import unit_in

_YEAR = r"(?:fy ?)?(?P<year>(?:1[349]|2[015])\d\d)"
_WORD = r"(?P<word>(?:epi |iso )?[^\W\d_]+)"
_NUMBER = r"(?P<number>\d{1,3})"
_GAP = r"[-_/., ]*"
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}{_GAP}{_WORD}{_GAP}{_NUMBER}",
        rf"{_WORD}{_GAP}{_NUMBER}[-_/., ]+(?:of )?{_YEAR}",
        rf"{_NUMBER}(?:st|nd|rd|th)? ?{_WORD}{_GAP}(?:of )?{_YEAR}",
        r"(?P<word>q)(?P<number>[1-4])[-/ ']+(?:fy ?)?(?P<year>\d\d)",
        r"(?P<year>(?:19|20)\d\d)(?P<mark>[.,]?)(?P<number>\d\d)(?P<word>b)?",
        r"(?P<year>(?:19|20)\d\d)(?P<mark>[.,])(?P<number>\d)",
        rf"{_YEAR}(?P<mark> ?[-/_ ] ?)(?P<number>\d\d?)",
        rf"(?P<number>\d\d?)(?P<mark>[-/_ ]){_YEAR}",
    )
]
_MONTH_AND_YEAR = re.compile(r"([^\W\d_]{3,10})\.?[- ']+(\d\d)")
_DECIMAL_YEAR = r"\d{4}[.,](0|00|25|50?|75)|"
_MAX_SPELLINGS = 20_000


@dataclass(frozen=True)
class Codes:
    """Each distinct value's parts. An empty value repeats another, so that it needs no care."""

    year: Array
    number: Array
    word: str  # as in "w" or "quarter"; "" if none is written
    mark: str  # between the two where there is no word; "." for any decimal mark
    padded: bool  # as in 05

    @property
    def keys(self) -> Array:
        return np.asarray(1000 * self.year + self.number)


def _match(text: str) -> dict[str, str] | None:
    found = next((match for form in _FORMS if (match := form.fullmatch(text))), None)
    parts = found.groupdict("") if found else None
    return None if parts is None or month_number(parts.get("word", "")) else parts


def _months_with_short_years(texts: list[str]) -> list[str]:
    """Spell out Mar-24 as a month, and not a day, if that leaves no two months far apart."""
    found = [_MONTH_AND_YEAR.fullmatch(text) for text in texts if text]
    pairs = [(full_year(each[2]), month_number(each[1])) for each in found if each]
    if len(pairs) < max(2, len(found)) or not all(month for _, month in pairs):
        return texts
    if np.diff(sorted(12 * year + month for year, month in pairs)).max() > 3:
        return texts
    spelt = iter(pairs)
    return ["{} month {}".format(*next(spelt)) if text else "" for text in texts]


def looks_coded(column: Column) -> bool:
    if len(column.values) > _MAX_SPELLINGS:
        return False
    texts = _months_with_short_years(column.folded.tolist())
    if len(texts) > 2 and all(re.fullmatch(_DECIMAL_YEAR, text) for text in texts):
        return False
    if clocks.may_hold_serials(column) and clocks.mostly(column, clocks.SERIAL):
        return False
    rows = np.bincount(column.codes, minlength=len(texts))
    coded = np.array([_match(text) is not None for text in texts])
    return bool(2 * rows[coded].sum() > rows[column.values != ""].sum())


def read_codes(column: Column) -> Codes:
    found = [_match(text) for text in _months_with_short_years(column.folded.tolist())]
    filled = np.asarray(column.values != "")
    rows = np.bincount(column.codes, minlength=len(found))
    at = int(np.argmax(rows * [each is not None for each in found]))
    usual = found[at] or {}

    def kind(parts: dict[str, str]) -> str:
        return unit_in(parts.get("word", "")) or parts.get("word", "")

    odd = np.array([each is None or kind(each) != kind(usual) for each in found])
    column.reject(filled & odd, f"is not a time like {quoted(column.values[at])}. Fix it.")
    parts = [each or usual for each in found]
    return Codes(
        year=np.array([full_year(each["year"]) for each in parts]),
        number=np.array([int(each["number"]) for each in parts]),
        word=usual.get("word", ""),
        mark=usual.get("mark", "").replace(",", "."),
        padded=any(each["number"].startswith("0") for each in parts),
    )


def with_lost_zeros(column: Column, codes: Codes) -> Codes:
    """Put back the 0 that 2026.10 loses when saved as a number, where its neighbours prove it."""
    if codes.mark != "." or (codes.number % 10 == 0).any():
        return codes
    number, keys = codes.number.copy(), codes.keys
    rows = np.bincount(column.codes, minlength=len(keys))
    for at in np.flatnonzero(column.values.str.fullmatch(r"\d{4}[.,][1-5]")):
        tenfold = keys[at] + 9 * codes.number[at]
        late = np.isin([tenfold - 1, tenfold + 1], keys)
        early = np.isin([keys[at] - 1, keys[at] + 1], keys)
        if codes.padded or (late.any() and not early.any()):
            number[at] *= 10
        elif late.all() or (late.any() and rows[at] > 1.5 * np.median(rows)):
            column.reject(
                np.arange(len(keys)) == at,
                f"stands for both {number[at]} and {10 * number[at]}, as the last 0 was lost when "
                "it was saved as a number. Choose another time column, or export this one as text.",
                "time",
            )
    return replace(codes, number=number)


def unit_of(column: Column, codes: Codes, chosen: Period | None) -> Period:
    """What the number counts. It is "period" for rounds, and where it makes no difference."""
    if codes.word:
        unit = "quarter" if codes.word == "t" else unit_in(codes.word)
        return unit if unit and unit != "year" else "period"
    top = codes.number.max()
    named = unit_in(column.name)
    if named in ("week", "fortnight") or (named, top <= 13) == ("month", True):
        return named or "week"
    year_ends = codes.number[codes.year < codes.year.max()].max(initial=0)
    if top > 12:
        return "month" if year_ends == top == 13 and chosen != "week" else "week"
    if chosen == "week":
        return "week"
    if top <= 4 and not codes.padded and ("quarter" in (chosen, named) or year_ends == 4):
        return "quarter"
    if (
        chosen
        or year_ends == 12
        or (codes.mark != "." and (codes.padded or top == codes.number.min() > 9))
    ):
        return "month"
    if not year_ends:
        return "period" if codes.mark == "." else "month"
    raise Question(
        f"In the column {quoted(column.name)}, {quoted(max(column.values))} could be a week, a "
        "month or a quarter of its year. Say which.",
        "period",
    )
