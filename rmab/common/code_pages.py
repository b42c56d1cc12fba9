"""Telling which Windows code page a file is in, from the words that each would make of it."""

import re

from charset_normalizer import from_bytes

_WESTERN = "cp1252"
_ALL = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_SAMPLE_LINES = 2_000
# The bytes left out are the same punctuation in all three Latin pages.
_WORD = re.compile(
    rb"[^\0-@\[-`{-\x80\x82\x84-\x87\x89\x8b\x91-\x97\x99\x9b"
    rb"\xa0\xa7\xa9\xab\xad\xae\xb0\xb1\xb4-\xb7\xbb\xd7\xf7]+"
)
_ALPHABETS = {
    _WESTERN: (
        "àâæçéèêëîïôœùûüÿ",  # French
        "áéíñóúüàèòïç¿¡ºª",  # Spanish and Catalan
        "áàâãçéêíóôõúüºª",  # Portuguese
        "àèéìíòóùúºª",  # Italian
        "äöüßéèëïåæøóšž",  # German, Dutch and the Nordic languages
        "áéíóúýþæöðø",  # Icelandic and Faroese
        "²³¹¼½¾£¥¢",
    ),
    "cp1250": (
        "áčďéěíňóřšťúůýž",  # Czech
        "áäčďéíĺľňóôŕšťúýž",  # Slovak
        "ąćęłńóśźż",  # Polish
        "áéíóöőúüű",  # Hungarian
        "ăâîşţ",  # Romanian
        "čćđšž",  # Croatian and its neighbours
    ),
    "cp1254": ("âçğ\u0131îöşûü",),  # Turkish
}
# Letters where that page's languages do not put them.
_MISPLACED = {
    _WESTERN: re.compile(
        r"[aou]è|è[aeiou]|^è[a-z]{3}|ì[a-z]|õ(?!e)|ã(?![oeis]|$)|ñ(?![aeiouáéíóú]|$)|iæ$|œ(?![uid])"
        r"|[ýþð]|[a-z]¿|[ºª][a-z]{2}|[³¹£¥¼¾][a-z]{2}|[a-z]{3}[³¹¾]|[a-z][³¹][a-z]|iê$"
    ),
    "cp1250": re.compile(r"[aeiouy]ý|ý[yý]|^ý|[bcdfgkpstvz]đ"),
    "cp1254": re.compile(r"(^|[bcdfghjklmnprstvyz])ğ"),
}


def likely_pages(data: bytes) -> list[str]:
    """The file's code page or, if none is clearly right, those that read it differently."""
    telling = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(telling[:: len(telling) // _SAMPLE_LINES + 1])
    words = _words(sample)
    odd = {page: [word for word in words if _is_odd(word, page)] for page in _ALPHABETS}
    mostly_latin = 2 * sum(bool(re.search(rb"[A-Za-z]", word)) for word in words) > len(words)
    fitting = [page for page in _ALPHABETS if len(odd[page]) <= len(words) // 20]
    # Detectors misjudge a few accents among plain letters, so they get the other scripts only.
    if not (mostly_latin and fitting) and re.search(
        rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample
    ):
        best = from_bytes(sample, cp_isolation=_ALL).best()
        return [best.encoding if best else _WESTERN]
    rivals = [page for page in fitting if len(odd[page]) < len(odd[_WESTERN])]
    if not rivals:
        return [_WESTERN]
    sure = [page for page in rivals if _is_one_language(b" ".join(words), page)]
    if len(sure) == 1 and len(odd[_WESTERN]) > 1:
        return sure
    readings: dict[str, str] = {}
    for page in (_WESTERN, *rivals):
        if "\ufffd" not in (text := sample.decode(page, "replace")):
            readings.setdefault(text, page)
    return list(readings.values()) or [_WESTERN]


def telling_word(data: bytes, pages: list[str]) -> bytes:
    """The word on which the pages differ most."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())
    return max(_words(lines), key=lambda word: len({word.decode(p, "replace") for p in pages}))


def _words(sample: bytes) -> list[bytes]:
    return [word for word in dict.fromkeys(_WORD.findall(sample)) if not word.isascii()]


def _small(word: bytes, page: str) -> str:
    return word.decode(page, "replace").replace("\u0130", "\u0131").lower()


def _is_one_language(text: bytes, page: str) -> bool:
    letters = {letter for letter in _small(text, page) if not letter.isascii()}
    return any(letters <= set(alphabet) for alphabet in _ALPHABETS[page])


def _is_odd(word: bytes, page: str) -> bool:
    return not _is_one_language(word, page) or bool(_MISPLACED[page].search(_small(word, page)))
