"""One spelling for a label, whatever its letter case.

Capitals lose what small letters show: I stands for i and for the Turkish dotless i, and Greek
capitals drop their accents. A label can match its capitals only if those marks are ignored.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import cast

import numpy as np
import pandas as pd

from rmab.records.vocabulary import DOT_MATTERS

_DOTLESS, _DOTTED = "\u0131", "\u0130"
_TWINS = frozenset(DOT_MATTERS.split("|"))
_WORD = re.compile(r"[^\W\d_]+")
_GREEK_ACCENTS = re.compile("(?<=[\u0370-\u03ff])[\u0300-\u036f]+")
_NOT_PLAIN = rf"[^!-~ ]|  |\b(?:{DOT_MATTERS})\b|[\d_](?:{DOT_MATTERS})|(?:{DOT_MATTERS})[\d_]"


def composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def fold(text: str) -> str:
    text = composed(" ".join(text.split())).replace("i\u0307", "i")
    return _WORD.sub(lambda word: _fold_word(word[0]), text)


def _fold_word(word: str) -> str:
    small = word.replace(_DOTTED, "i").casefold()
    if (dotted := small.replace(_DOTLESS, "i")) in _TWINS:
        return word.replace("I", _DOTLESS).replace(_DOTTED, "i").lower()
    if dotted.isascii():
        return dotted
    return composed(_GREEK_ACCENTS.sub("", unicodedata.normalize("NFD", dotted)))


def fold_all(values: "pd.Index[str]") -> "pd.Index[str]":
    """Fold trimmed values. Plain ones skip the slow `fold`."""
    small = values.str.lower()
    if not (special := np.asarray(small.str.contains(_NOT_PLAIN), dtype=bool)).any():
        return small
    folded = small.to_numpy(object, copy=True)
    folded[special] = [fold(value) for value in values[special].tolist()]
    return cast("pd.Index[str]", pd.Index(folded, dtype="str"))


def lookalikes(values: Iterable[str]) -> tuple[str, str] | None:
    """Two values that fold alike, though their small letters show a different dot or accent."""
    seen: dict[str, tuple[str, str]] = {}
    for value in values:
        if "I" not in value and not value.isupper():
            marked = composed(value.replace(_DOTTED, "i").casefold().replace("i\u0307", "i"))
            first, first_marked = seen.setdefault(fold(value), (value, marked))
            if marked.split() != first_marked.split():
                return first, value
    return None
