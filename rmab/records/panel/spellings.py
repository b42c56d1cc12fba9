"""The labels that people type for a worker, a group or a trait, in one spelling each."""

import re
import unicodedata
from collections import Counter, defaultdict

import numpy as np

from rmab.common.arrays import Array
from rmab.records import vocabulary
from rmab.records.tables.folding import fold
from rmab.records.tables.values import MISSING

_SPACE = re.compile(r"(?<!\d) | (?!\d)")  # but "1 12" is not "11 2"
_LATIN_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")


def commonest_spellings(texts: Array) -> Array:
    """Respell each text as its commonest variant in case, spacing or accents.

    Names with different accents stay apart, as they often are different names.
    """
    counts = Counter(texts)
    keys = {text: _SPACE.sub("", fold(text)) for text in counts}
    accented = defaultdict(list)
    for key in set(keys.values()):
        if (bare := _LATIN_ACCENTS.sub("", unicodedata.normalize("NFD", key))) != key:
            accented[bare].append(key)
    joins = {bare: forms[0] for bare, forms in accented.items() if len(forms) == 1}
    commonest: dict[str, str] = {}
    spelt = {
        text: commonest.setdefault(joins.get(keys[text], keys[text]), text)
        for text, _ in counts.most_common()
    }
    return np.array([spelt[text] for text in texts], dtype=object)


def means_nobody(label: str) -> bool:
    """Whether a label only says that there is none, as "N/A", "--" and "unassigned" do."""
    if fold(label) in MISSING or re.fullmatch(rf"[-_.?*/ ]+|{vocabulary.ERROR}", label):
        return True
    return not re.search(r"\d", label) and vocabulary.means(label, vocabulary.NOBODY)
