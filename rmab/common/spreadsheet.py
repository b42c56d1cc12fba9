"""CSV in which users' text stays text."""

import re
from collections.abc import Iterable

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)
_SHORT_WHOLE = r"(0|-?[1-9]\d{0,10})$"  # the only numbers that Excel always gives back as typed
_MONTH = r"(jan|feb|m[aä]r|mrt|apr|avr|abr|ma[yi]|ju[nl]|a[ou]|ago|se[pt]|o[ckut]t|nov|d[eéi][cz])"
_MONTH_END = r"(uary|ruary|ch|il|e|y|g|gust|t|tember|ober|ember)?"
# In some locale, Excel takes these for a number, a sum of money, a date, a time or a truth value.
_RETYPED = re.compile(
    rf"(?!{_SHORT_WHOLE})(?=.*\d)([\d\s.,:/%()+$€£¥₹-]|{_MONTH}{_MONTH_END}|(?<=[\d.])e(?=[-+]?\d)"
    r"|(?<=[\d ])[ap]m?$)+|true|false|#[a-z/0]+[!?]?",
    re.IGNORECASE,
)


def excel_would_retype(texts: Iterable[str]) -> bool:
    return any(map(_RETYPED.fullmatch, texts))


def _needs_guard(text: str) -> bool:
    """Whether text could run as a formula. '=1 counts too, so that it stays apart from =1."""
    bare = text.lstrip("'")
    return bool(_FORMULA.match(bare)) and not _PLAIN_NUMBER.fullmatch(bare)


def unguarded(texts: "pd.Index[str]") -> "pd.Index[str]":
    """Remove the apostrophes that `csv_text` adds, except where two texts would become one."""
    if not texts.str.startswith("'").any():
        return texts
    return texts.map(
        lambda text: (
            text.removeprefix("'")
            if _needs_guard(text) and text.lstrip("'").strip() not in texts
            else text
        )
    )


def csv_text(table: pd.DataFrame, for_excel: bool = False) -> str:
    """Write CSV, with an apostrophe before text that a spreadsheet would run as a formula.

    `for_excel` also writes text that Excel would retype, such as 007, as ="007".
    """

    def guarded(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        if for_excel and _RETYPED.fullmatch(cell):
            return f'="{cell}"'
        return f"'{cell}" if _needs_guard(cell) else cell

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
    """Write CSV for Excel, which needs a byte-order mark to recognise UTF-8."""
    return csv_text(table, for_excel=True).encode("utf-8-sig")
