"""Numbers, durations, labels, and yes or no, in their common spellings."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.phrases import listed, quoted
from rmab.records import vocabulary
from rmab.records.tables.table import Column, fold

YES, NO = (tuple(map(fold, spellings.split())) for spellings in (vocabulary.YES, vocabulary.NO))
MISSING = ("", *vocabulary.MISSING.split())
_GROUPED = r"-?[1-9]\d{{0,2}}({0}\d{{3}})+({1}\d+)?"
_SECONDS = r"(\d+(?:[.,]\d+)?)"
_CLOCK = (
    rf"^(?:(?:1899-12-3[01]|1900-01-0[01]|1970-01-01)[t ]|0 days )?(?:(\d+):)?(\d+):{_SECONDS}$"
)
_SPELT_OUT = rf"^(?:pt)?(?:(\d+) ?h[a-z]* ?)?(?:(\d+) ?m(?:in[a-z]*)? ?)?(?:{_SECONDS} ?s[a-z]*)?$"
_MAX_LABELS = 400


def among(column: Column, spellings: Sequence[str]) -> Array:
    """Mask the distinct values that are one of these spellings, whatever their case."""
    return np.asarray(column.folded.isin([fold(spelling) for spelling in spellings]))


def matching(column: Column, given: Sequence[str] | None) -> Array:
    """Mask the distinct values that a user means by these texts: 99 is also 99.0."""
    if not given:
        return np.zeros(len(column.values), dtype=bool)
    return among(
        column, (*given, *(f"{text}{end}" for text in given for end in (".0", ".00", ",0")))
    )


def each(column: Column, test: Callable[[str], bool]) -> Array:
    """Mask the labels that pass a test. Very many values are not labels, and none passes."""
    if len(column.values) > _MAX_LABELS:
        return np.zeros(len(column.values), dtype=bool)
    return np.array([len(text) <= 60 and test(text) for text in column.values.tolist()], dtype=bool)


def worded(column: Column, *patterns: str) -> Array:
    """Mask the labels that match one of the vocabulary's patterns as a whole."""
    return each(column, lambda label: vocabulary.means(label, *patterns))


def shown(column: Column, which: Array) -> str:
    """Quote the masked values for a message."""
    return listed([quoted(value) for value in column.values[which][:20]])


def emptied(column: Column, which: Array) -> Column:
    return column.respelt(column.values.where(~which, "")) if which.any() else column


def labels(column: Column, blank: tuple[str, ...] = MISSING) -> list[str]:
    """The distinct labels, whatever their letter case, each in its commonest spelling."""
    found: dict[str, str] = {}
    by_count = np.argsort(-np.bincount(column.codes), kind="stable")[:_MAX_LABELS]
    for value in column.values[by_count]:
        if fold(value) not in blank:
            found.setdefault(fold(value), value)
    return sorted(found.values(), key=fold)


def are_numbers(column: Column) -> Array:
    return np.asarray(column.values.str.fullmatch(r"[-+]?\d+([.,]\d+)?"))


def durations(column: Column) -> Array:
    """Seconds for each distinct value, from 1:02:03, 2:03 or 2m 3s; NaN for anything else."""
    seconds = np.full(len(column.values), np.nan)
    if len(at := np.flatnonzero(column.folded.str.contains(r"\d(?::| ?[hms])"))):
        for pattern in (_CLOCK, _SPELT_OUT):
            parts = column.folded[at].str.replace(",", ".").str.extract(pattern)
            sizes = parts.where(parts != "").to_numpy(float, na_value=np.nan)
            read = ~np.isnan(sizes).all(axis=1)
            seconds[at[read]] = np.nan_to_num(sizes[read]) @ [3600, 60, 1]
    return seconds


def numbers(column: Column, decimal_comma: bool) -> Array:
    """Read each distinct value as a number, or NaN. "45%" is 45."""
    texts = (
        column.values.str.normalize("NFKC")
        .str.replace(r"[%\s']", "", regex=True)
        .str.replace("−", "-")
    )
    if (has_comma := np.asarray(texts.str.contains(",", regex=False))).any():
        thousands = np.asarray(texts.str.fullmatch(_GROUPED.format(",", r"\.")))
        decimals = np.asarray(texts.str.fullmatch(r"-?[\d.]*,\d+")) & ~thousands
        if decimal_comma or decimals.any():
            grouped = texts.str.fullmatch(_GROUPED.format(r"\.", ","))
            texts = texts.where(~grouped, texts.str.replace(".", "")).str.replace(",", ".")
        elif texts.str.contains(".", regex=False).any():
            texts = texts.where(~thousands, texts.str.replace(",", ""))
        else:
            problem = "could have a decimal comma or a thousands separator. Write it without one."
            column.reject(has_comma & thousands, problem)
    found = np.asarray(pd.to_numeric(texts.to_numpy(object), errors="coerce"), dtype=float)
    return np.where(np.abs(found) < 1e18, found, np.nan)


def is_flag(column: Column) -> bool:
    return bool(among(column, YES + NO + MISSING).all())
