"""Reading users' files as they were saved."""

import codecs
import re
from pathlib import Path

from rmab.common.code_pages import likely_pages, telling_word
from rmab.common.errors import InputError, Question
from rmab.common.phrases import quoted

MAX_FILE_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_STRAY = re.compile("[\udc80-\udcff]")  # a byte that UTF-8 could not read


def require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB. Cut it down."
        )


def read_bytes(path: Path) -> bytes:
    try:
        require_size(path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)  # a pipe does not know its size
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    require_size(len(data))
    return data


def write_bytes(path: Path, data: bytes, field: str = "out") -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another.", field) from None


def decode(data: bytes, encoding: str | None = None, ask: bool = False) -> tuple[str, str | None]:
    """The text, and the name of the code page if it had to be guessed."""
    known = encoding or _marked_encoding(data)
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff"), None
    except LookupError:
        raise InputError(f"{quoted(known)} is unknown. Try utf-8 or cp1252.", "encoding") from None
    except UnicodeError:
        if known:
            raise InputError(f"The file is not valid {known}. Save it again as UTF-8.") from None
    if mended := _mostly_utf8(data):
        return mended, "UTF-8 mixed with cp1252"
    page, *others = pages = likely_pages(data)
    if others and ask:
        word = telling_word(data, pages)
        readings = (f"{each} gives {quoted(word.decode(each, 'replace'))}" for each in pages)
        raise Question(
            f"The file is not UTF-8, and its letters can be read in {len(pages)} ways: "
            f"{', '.join(readings)}. Give the encoding that spells it right.",
            "encoding",
        )
    try:
        return data.decode(page), page
    except UnicodeError:
        raise InputError("The file is not readable text. Save it again as UTF-8.") from None


def _mostly_utf8(data: bytes) -> str | None:
    """Decode UTF-8 that has a few stray cp1252 bytes. With many, return None."""
    text = data.decode(errors="surrogateescape")
    strays = len(data) - len(text.encode(errors="ignore"))
    accents = len(text) - len(text.encode("ascii", "ignore")) - strays
    if accents < 3 * strays:
        return None
    return _STRAY.sub(
        lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text
    )


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:  # UTF-16 without a mark: ASCII leaves every other byte 0
        return "utf-16-be" if even > odd else "utf-16-le"
    return None
