"""Reading users' files as they were saved."""

import codecs
from pathlib import Path

from charset_normalizer import from_bytes

from rmab.errors import InputError
from rmab.phrases import quoted

MAX_FILE_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_SAMPLE_LINES = 2_000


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


def decode(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text, and the name of the code page if it had to be guessed."""
    known = encoding or _marked_encoding(data)
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff"), None
    except LookupError:
        raise InputError(f"{quoted(known)} is unknown. Try utf-8 or cp1252.", "encoding") from None
    except UnicodeError:
        if known:
            raise InputError(f"The file is not valid {known}. Save it again as UTF-8.") from None
    page = _likeliest_code_page(data)
    try:
        return data.decode(page), page
    except UnicodeError:
        raise InputError("The file is not readable text. Save it again as UTF-8.") from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8:  # UTF-16 without a mark: ASCII leaves every other byte 0
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _likeliest_code_page(data: bytes) -> str:
    telling = [line for line in data.splitlines() if not line.isascii()][:_SAMPLE_LINES]
    sample = b"\n".join(telling)
    # Detectors misjudge a few accents among plain letters, which is nearly always Western text.
    high = bytes(byte >= 0x80 for byte in sample)
    if b"\1\1\1" not in high and not set(sample) & {0x81, 0x8D, 0x8F, 0x90, 0x9D}:
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
