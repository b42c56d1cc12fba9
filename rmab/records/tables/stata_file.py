"""Stata files, with value labels in place of their codes."""

import io
import re
import struct
import warnings
from collections import Counter
from typing import Any

import pandas as pd

from rmab.common.errors import InputError, Message
from rmab.common.phrases import listed, quoted
from rmab.records.tables import table as sheet
from rmab.records.tables.frame import column_of
from rmab.records.tables.table import Column, Table

_START = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_FIRST_MISSING_CODE = 2_147_483_621  # how a set of labels stores "." and then .a to .z
_BROKEN = (ValueError, struct.error, LookupError, OverflowError, TypeError, OSError, StopIteration)


def is_stata(data: bytes) -> bool:
    return bool(_START.match(data))


def read_stata(data: bytes) -> Table:
    try:
        table, labels = _table_and_labels(data)
    except (*_BROKEN, MemoryError):
        raise InputError("The Stata file is damaged. Save it again, or as CSV.") from None
    sheet.require_shape(*table.shape)
    columns, notes = {}, []
    for at, name in enumerate(sheet.column_names(list(table.columns))):
        column = column_of(name, table.iloc[:, at])
        columns[name] = _labelled(column, labels[at]) if labels[at] else column
        reasons = [label for code, label in labels[at].items() if code >= _FIRST_MISSING_CODE]
        if reasons and "" in column.values:
            text = f"In the column {quoted(name)}, Stata's missing values ({listed(reasons)})"
            notes.append(Message(f"{text} were read as empty.", warning=True))
    return Table(columns, notes)


def _table_and_labels(data: bytes) -> tuple[pd.DataFrame, list[dict[int, str]]]:
    reader: Any = pd.read_stata(io.BytesIO(data), iterator=True)
    with warnings.catch_warnings(), reader:
        warnings.simplefilter("ignore")  # of old encodings and leap seconds
        # pandas refuses labels that repeat, and has no public way to a column's set of labels.
        table, sets = reader.read(convert_categoricals=False), reader.value_labels()
        return table, [dict(sets.get(name, {})) for name in reader._lbllist]


def _labelled(column: Column, labels: dict[int, str]) -> Column:
    """Codes that share a label stay apart: they may be two people with one name."""
    held = set(column.values) - {""}
    used = {
        str(code): labels[code] for code in sorted(labels) if str(code) in held and labels[code]
    }
    uses = Counter(sheet.fold(label) for label in used.values())
    spelt = {
        code: label if uses[sheet.fold(label)] == 1 else f"{label} ({code})"
        for code, label in used.items()
    }
    named = column.recoded(column.codes, [spelt.get(code, code) for code in column.values])
    return named.ranked(list(spelt.values())) if len(used) == len(held) > 1 else named
