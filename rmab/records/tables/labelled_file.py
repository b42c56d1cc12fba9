"""Stata and SPSS files, with value labels in place of their codes."""

import io
import pickle
import re
import struct
import subprocess
import sys
import warnings
from collections import Counter
from typing import Any

import pandas as pd

from rmab.common.cells import as_text
from rmab.common.errors import InputError, Message
from rmab.common.phrases import listed, quoted
from rmab.records.tables import table as limits
from rmab.records.tables.frame import column_of
from rmab.records.tables.table import Column, Table, column_names, fold

STATA_START = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
SPSS_START = re.compile(rb"\$FL[23]")
_SPSS_DATE = re.compile(r"[AEJS]?DATE|YMDHMS|MOYR|QYR|WKYR")
_SPSS_DURATION = re.compile(r"[DM]?TIME")
_SPSS_1970 = 12_219_379_200  # SPSS counts seconds from 14 October 1582
_BROKEN = (ValueError, struct.error, LookupError, OverflowError, TypeError, OSError, StopIteration)
_READSTAT = """import io, pickle, sys, pyreadstat
reader, data, options = pickle.load(sys.stdin.buffer)
pickle.dump(getattr(pyreadstat, reader)(io.BytesIO(data), **options), sys.stdout.buffer)"""
_HEADER_ONLY = {"metadataonly": True, "user_missing": True, "output_format": "dict"}


def read_stata(data: bytes) -> Table:
    """Read the labels with pyreadstat. pandas reads the cells, as it knows more date formats."""
    try:
        with warnings.catch_warnings(action="ignore"):  # of old encodings and leap seconds
            frame = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
        try:
            _, header = _readstat("read_dta", data, **_HEADER_ONLY)
        except subprocess.SubprocessError:  # Stata does not check that labels are valid text
            _, header = _readstat("read_dta", data, encoding="latin1", **_HEADER_ONLY)
    except (*_BROKEN, MemoryError, subprocess.SubprocessError):
        raise InputError("The Stata file is damaged. Save it again, or as CSV.") from None
    limits.require_shape(*frame.shape)
    labels = [header.variable_value_labels.get(name, {}) for name in header.column_names]
    missing = [[code for code in each if isinstance(code, str)] for each in labels]  # .a to .z
    return _labelled_table(frame, labels, missing)


def read_spss(data: bytes, encoding: str | None) -> Table:
    try:
        _, header = _readstat("read_sav", data, encoding=encoding, **_HEADER_ONLY)
        width = max(header.number_columns, 1)
        row_bytes = sum(header.variable_storage_width.values()) if data[:4] == b"$FL3" else 1
        limits.require_shape(header.number_rows or 0, width)
        limits.require_unpacked((header.number_rows or 0) * row_bytes)
        # A header need not state the number of rows, so reading stops just past the limits.
        most = min(limits.MAX_ROWS, limits.MAX_CELLS // width)
        most = min(most, limits.MAX_UNPACKED_BYTES // max(row_bytes, 1))
        options = {"row_limit": most + 1, "disable_datetime_conversion": True}
        frame, _ = _readstat("read_sav", data, encoding=encoding, **options)
    except subprocess.SubprocessError:
        raise InputError(
            "The SPSS file is damaged, or is in another encoding. Save it again, or as CSV."
        ) from None
    limits.require_shape(*frame.shape)
    limits.require_unpacked(len(frame) * row_bytes)
    labels, missing = [], []
    for name in header.column_names:
        frame[name] = _spss_times(frame[name], header.original_variable_types[name] or "")
        labels.append(header.variable_value_labels.get(name, {}))
        ranges = header.missing_ranges.get(name, [])
        missing.append([c for c in labels[-1] if any(_within(c, **each) for each in ranges)])
    return _labelled_table(frame, labels, missing)


def _readstat(reader: str, data: bytes, **options: object) -> Any:
    """Call pyreadstat in a process of its own, because some damaged files crash it."""
    command, asked = [sys.executable, "-P", "-c", _READSTAT], pickle.dumps((reader, data, options))
    done = subprocess.run(command, input=asked, capture_output=True, check=True, timeout=600)
    return pickle.loads(done.stdout)


def _within(code: Any, lo: Any, hi: Any) -> bool:
    return type(code) is type(lo) and bool(lo <= code <= hi)


def _spss_times(cells: "pd.Series[Any]", shown_as: str) -> "pd.Series[Any]":
    """Turn seconds into dates or durations, if the column's format is one of those."""
    if cells.dtype.kind == "f" and _SPSS_DATE.match(shown_as):
        return _seconds(cells - _SPSS_1970) + pd.Timestamp(0)
    return _seconds(cells) if cells.dtype.kind == "f" and _SPSS_DURATION.match(shown_as) else cells


def _seconds(cells: "pd.Series[Any]") -> "pd.Series[Any]":
    return pd.to_timedelta(cells.where(cells.abs() < 9e9), unit="s")  # pandas holds 292 years


def _labelled_table(
    frame: pd.DataFrame, labels: list[dict[Any, str]], missing: list[list[Any]]
) -> Table:
    """Build a table from each column's cells, its labels by code, and its codes for a gap."""
    columns, notes = {}, []
    for at, name in enumerate(column_names([as_text(title) for title in frame.columns])):
        column = column_of(name, frame.iloc[:, at])
        valid = {code: label for code, label in labels[at].items() if code not in missing[at]}
        columns[name] = _labelled(column, valid) if valid else column
        if missing[at] and "" in column.values:
            reasons = listed([labels[at][code] for code in missing[at]])
            text = f"In the column {quoted(name)}, missing values ({reasons}) were read as empty."
            notes.append(Message(text, warning=True))
    return Table(columns, notes)


def _labelled(column: Column, labels: dict[Any, str]) -> Column:
    """Replace codes by labels. Two codes with one label stay apart: they may be two people."""
    held = set(column.values) - {""}
    by_text = {as_text(code).strip(): labels[code] for code in sorted(labels)}
    used = {code: label for code, label in by_text.items() if code in held and label}
    uses = Counter(fold(label) for label in used.values())
    spelt = {
        code: label if uses[fold(label)] == 1 else f"{label} ({code})"
        for code, label in used.items()
    }
    named = column.recoded(column.codes, [spelt.get(code, code) for code in column.values])
    # Codes such as H, L and M have no order.
    ordered = len(used) == len(held) > 1 and not any(isinstance(code, str) for code in labels)
    return named.ranked(list(spelt.values())) if ordered else named
