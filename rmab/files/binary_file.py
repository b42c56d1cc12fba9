"""Excel workbooks and Parquet. Both are packed, so their true size is checked before reading."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook

from rmab.errors import InputError, Message
from rmab.files import sheet
from rmab.files.sheet import Column, Sheet, as_text
from rmab.phrases import listed, unknown

_CELL_COLUMN = re.compile(rb"""\sr=["']([A-Za-z]{1,3})\d""")
_CELL_ROW = re.compile(rb"""\sr=["'][A-Za-z]{0,3}(\d{1,12})""")
_BROKEN_ZIP = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


def read_workbook(data: bytes, wanted: str | None) -> Sheet:
    try:
        _check_workbook(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = workbook.sheet_names
        if wanted is not None and wanted not in names:
            raise InputError(unknown("sheet", wanted, names), "sheet")
        for name in [wanted] if wanted else names:
            rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            top = [[as_text(cell) for cell in row] for row in rows[: sheet.HEADER_SEARCH_ROWS]]
            if (header := sheet.find_header(top)) is not None:
                note = Message(f"Read {name!r}. The choices are {listed(names)}.", "sheet")
                columns = _workbook_columns(top[header], rows[header + 1 :], header + 2)
                return Sheet(columns, [note] if len(names) > 1 and not wanted else [])
    except InputError:
        raise
    except (CalamineError, *_BROKEN_ZIP):
        raise InputError("The workbook is damaged. Save it again, as xlsx or CSV.") from None
    raise sheet.no_table()


def _check_workbook(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _require_unpacked(sum(part.file_size for part in archive.infolist()))
        for part in archive.infolist():
            content = archive.read(part)  # fails if it is larger than it claims
            if b"sheetData" in content and (letters := set(_CELL_COLUMN.findall(content))):
                # One stray cell far away would make the reader allocate the whole rectangle.
                last = max(letters, key=lambda name: (len(name), name)).upper()
                width = sum((letter - 64) * 26**at for at, letter in enumerate(last[::-1]))
                sheet.require_shape(max(map(int, set(_CELL_ROW.findall(content)))), width)


def _workbook_columns(
    header: list[str], rows: Sequence[Sequence[object]], first_row: int
) -> dict[str, Column]:
    columns = {}
    for at, name in enumerate(sheet.column_names(header)):
        codes, values = pd.factorize(pd.Index([as_text(row[at]) for row in rows], dtype="str"))
        columns[name] = Column.of(name, codes, values, first_row)
    return columns


def read_parquet(data: bytes) -> Sheet:
    try:
        layout = pq.read_metadata(pa.BufferReader(data))
        sheet.require_shape(layout.num_rows, layout.num_columns)
        groups = (layout.row_group(at) for at in range(layout.num_row_groups))
        _require_unpacked(sum(group.total_byte_size for group in groups))
        # Text stays packed as a dictionary, or one long value in many rows would fill the memory.
        file = pq.ParquetFile(pa.BufferReader(data), read_dictionary=layout.schema.names)
        table, columns = file.read(), {}
        for name, cells in zip(sheet.column_names(table.column_names), table.columns, strict=True):
            if not pa.types.is_nested(cells.type):
                packed = cells.dictionary_encode().combine_chunks()
                values = [as_text(value) for value in packed.dictionary.to_pylist()]
                codes = packed.indices.cast(pa.int32()).fill_null(-1).to_numpy()
                columns[name] = Column.of(name, codes, values, 1)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, IndexError):
        raise InputError("The Parquet file is damaged. Export it again, or as CSV.") from None
    if len(columns) < 3:
        raise sheet.no_table()
    return Sheet(columns)


def _require_unpacked(size: int) -> None:
    if size > sheet.MAX_UNPACKED_BYTES:
        raise InputError(
            f"The file unpacks to {size / 1e6:,.0f} MB, past the limit of "
            f"{sheet.MAX_UNPACKED_BYTES / 1e6:,.0f} MB. Save the four columns alone, as CSV."
        )
