"""Numbers, and yes or no, in their common spellings."""

import numpy as np
import pandas as pd

from rmab.files.sheet import Column
from rmab.model.arrays import Array

YES = (
    "yes",
    "y",
    "true",
    "t",
    "1",
    "1.0",
    "1,0",
    "x",
    "✓",
    "wahr",
    "vrai",
    "ja",
    "oui",
    "sí",
    "si",
)
NO = ("no", "n", "false", "f", "0", "0.0", "0,0", "falsch", "faux", "nein", "non")
MISSING = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", ".", "?", "\\n")
_GROUPED = r"-?[1-9]\d{{0,2}}({0}\d{{3}})+({1}\d+)?"


def among(column: Column, spellings: tuple[str, ...]) -> Array:
    """For each distinct value."""
    return np.asarray(column.folded.isin(spellings))


def numbers(column: Column, decimal_comma: bool) -> Array:
    """For each distinct value; NaN where it is not a number. "45%" is 45."""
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


def flags(column: Column, field: str) -> Array:
    """For each row: 1 for yes, 0 for no, -1 if empty."""
    yes, no = among(column, YES), among(column, NO)
    other = ~(yes | no | among(column, MISSING))
    column.reject(other, "is neither yes nor no. Use one of them.", field)
    return np.select([yes, no], [1, 0], -1).astype(np.int8)[column.codes]
