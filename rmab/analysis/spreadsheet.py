"""CSV in which users' text stays text."""

import re
from collections.abc import Iterable

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)
# Excel drops leading zeros, rounds long numbers, and reads 1E5 as a number and 3-4 as a date.
_RETYPED = re.compile(r"[0+]\d+|\d{12,}|\d+[eE]\d+|\d+\.\d*0|\d+([-/:]\d+)+", re.ASCII)


def excel_would_retype(texts: Iterable[str]) -> bool:
    return any(map(_RETYPED.fullmatch, texts))


def csv_text(table: pd.DataFrame, for_excel: bool = False) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe.

    `for_excel` also writes text that Excel would retype, such as 007, as ="007".
    """

    def guarded(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        if for_excel and _RETYPED.fullmatch(cell):
            return f'="{cell}"'
        return f"'{cell}" if _FORMULA.match(cell) and not _PLAIN_NUMBER.fullmatch(cell) else cell

    safe = table.copy()
    for name in table.columns[[dtype.kind not in "biuf" for dtype in table.dtypes]]:
        safe[name] = table[name].map(guarded)
    return safe.to_csv(
        index=False,
        header=[str(guarded(name)) for name in table.columns],
        lineterminator="\r\n" if for_excel else "\n",
        float_format="%.10g",
    )


def excel_csv(table: pd.DataFrame) -> bytes:
    """Without the byte-order mark, Excel reads UTF-8 as a Windows code page."""
    return csv_text(table, for_excel=True).encode("utf-8-sig")
