"""Any value that a cell may hold, as the text that a user would type for it."""

import datetime
import decimal
import uuid

import numpy as np
import pandas as pd


def as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return "" if cell != cell else str(int(cell)) if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, np.float32 | np.float16):  # widening would add digits to 0.05
        return as_text(float(cell) if cell.is_integer() else float(str(cell)))
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    if isinstance(cell, datetime.timedelta):
        return _clock(cell)
    if isinstance(cell, decimal.Decimal):
        return _without_last_zeros(f"{cell:f}")
    if isinstance(cell, bytes | bytearray | memoryview):
        return _binary_text(bytes(cell))
    return str(cell)


def _without_last_zeros(number: str) -> str:
    return number.rstrip("0").rstrip(".") if "." in number else number


def _clock(length: datetime.timedelta) -> str:
    minutes, milliseconds = divmod(round(abs(length.total_seconds()) * 1000), 60_000)
    sign = "-" if length.total_seconds() < 0 else ""
    return _without_last_zeros(
        f"{sign}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1e3:06.3f}"
    )


def _binary_text(cell: bytes) -> str:
    """Decode bytes that are text. Spell out any others, so that no two ids merge."""
    text = cell.decode(errors="replace")
    if text.isprintable() and "\ufffd" not in text:
        return text
    return str(uuid.UUID(bytes=cell)) if len(cell) == 16 else f"0x{cell.hex()}"
