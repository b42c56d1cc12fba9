"""The cells of a workbook's sheets: xlsx, xls or ods. Sizes are checked before reading."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Collection
from xml.etree import ElementTree

import xlrd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rmab.common.cells import as_text
from rmab.common.errors import InputError, Message
from rmab.common.phrases import listed, unknown
from rmab.records.tables import table as sheet
from rmab.records.tables.stacking import chosen_tables, stacked
from rmab.records.tables.table import Table
from rmab.records.tables.worksheet import table_in

_ZIP, _XLS = b"PK\3\4", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Za-z]{1,3})(\d{1,12})["'][^<>]*(?<!/)>\s*<(?!/)""")
# Calamine reads an error cell as empty, so each is retyped as text first.
_XLSX_ERROR = re.compile(rb"""( t=["'])e(["'][^<>]*>)""")
_ODS_ERROR = re.compile(
    rb'office:string-value=""(?=[^<>]*value-type="error")|calcext:value-type="error"'
)
_ODS_MERGED = re.compile(rb'number-(?:rows|columns)-spanned="(?!1")')
_BROKEN = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, xlrd.XLRDError),
    *(xlrd.compdoc.CompDocError, struct.error, AssertionError, LookupError),
    *(OSError, EOFError, RuntimeError, ValueError),
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def read_workbook(data: bytes, wanted: str | None, narrowest: int) -> Table:
    """`wanted` is a sheet's name, or several with commas between."""
    try:
        return _read(data, wanted, narrowest)
    except InputError:
        raise
    except _BROKEN:
        raise InputError(
            "The workbook is damaged, or has a password. Save it again, as xlsx or CSV."
        ) from None


def _read(data: bytes, wanted: str | None, narrowest: int) -> Table:
    errors = _xls_errors(data) if data.startswith(_XLS) else {}
    data, notes = (data, []) if data.startswith(_XLS) else _with_errors_as_text(data)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    hidden = [tab.name for tab in tabs if tab.visible != SheetVisibleEnum.Visible]
    everything = [tab.name for tab in tabs]
    names = _named(wanted, everything) if wanted else [n for n in everything if n not in hidden]
    if data.startswith(_ZIP):
        _require_extents(data, set(everything) - set(names))
    tables, cells = [], 0
    for name in names:
        page = workbook.get_sheet_by_name(name)
        height, width = (at + 1 for at in page.end or (0, 0))
        sheet.require_shape(height, width)
        sheet.require_cells(cells := cells + height * width)
        rows = [[as_text(cell) for cell in row] for row in page.to_python(skip_empty_area=False)]
        for row, column, text in errors.get(name, ()):
            rows[row][column] = text
        if table := table_in(name, rows, page.merged_cell_ranges or [], narrowest):
            tables.append(table)
        elif len(names) > 1 and any(map(any, rows)):
            notes.append(
                Message(f"The sheet {name!r} holds no table, so it was left out.", "sheet")
            )
    if hidden and not wanted:
        notes.append(Message(f"Hidden sheets were passed over: {listed(hidden)}.", "sheet"))
    if not tables:
        raise InputError(sheet.NO_TABLE, None, *notes)
    if not wanted:
        tables, left_out = chosen_tables(tables)
        notes += left_out
    return stacked(tables, notes)


def _named(wanted: str, names: list[str]) -> list[str]:
    asked = [wanted] if wanted in names else [part.strip() for part in wanted.split(",")]
    known = {sheet.fold(name): name for name in names}
    for name in asked:
        if sheet.fold(name) not in known:
            raise InputError(unknown("sheet", name, names), "sheet")
    return list(dict.fromkeys(name if name in names else known[sheet.fold(name)] for name in asked))


def _xls_errors(data: bytes) -> dict[str, list[tuple[int, int, str]]]:
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    return {
        page.name: [
            (row, column, xlrd.error_text_from_code[page.cell_value(row, column)])
            for row in range(page.nrows)
            for column, kind in enumerate(page.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        ]
        for page in book.sheets()
    }


def _with_errors_as_text(data: bytes) -> tuple[bytes, list[Message]]:
    """And a warning of what cannot be read from this kind of workbook."""
    lost = None
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        sheet.require_unpacked(sum(part.file_size for part in old.infolist()))
        for name in dict.fromkeys(old.namelist()):
            content = old.read(name)  # fails if it is larger than it claims
            if name == "content.xml":
                content = _ODS_ERROR.sub(b"", content)
                lost = "Merged cells" if _ODS_MERGED.search(content) else None
            elif name == "xl/workbook.bin":
                lost = "Merged cells and error cells"
            elif b"sheetData" in content:
                content = _XLSX_ERROR.sub(rb"\1str\2", content)
            new.writestr(name, content)
    text = f"{lost} are read as empty in this kind of workbook. If they matter, save it as xlsx."
    return out.getvalue(), [Message(text, warning=True)] if lost else []


def _require_extents(data: bytes, unread: Collection[str]) -> None:
    """One stray value far away would make the reader allocate the whole rectangle."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in set(archive.namelist()) - _parts_of(archive, unread):
            if b"sheetData" in (content := archive.read(name)):
                height, letters = 0, {b"A"}
                for cell in _FILLED_CELL.finditer(content):
                    height = max(height, int(cell[2]))
                    letters.add(cell[1].upper())
                last = max(letters, key=lambda each: (len(each), each))
                width = sum((letter - 64) * 26**at for at, letter in enumerate(last[::-1]))
                sheet.require_shape(height, width)


def _parts_of(archive: zipfile.ZipFile, tabs: Collection[str]) -> set[str]:
    if not tabs or "xl/workbook.xml" not in archive.namelist():
        return set()
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): link.get("Target", "").removeprefix("/xl/") for link in links}
    skipped: set[str] = set()
    read: set[str] = set()
    for tab in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        parts = (f"xl/{paths[value]}" for key, value in tab.items() if key.endswith("}id"))
        (skipped if tab.get("name") in tabs else read).update(parts)
    return skipped - read
