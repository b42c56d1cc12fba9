"""Workbooks: xlsx, xlsb, xls and ods."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from xml.etree import ElementTree

import xlrd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from rmab.common.cells import as_text
from rmab.common.errors import InputError, Message, Notes
from rmab.common.phrases import listed, quoted, unknown
from rmab.records.tables.extents import excel_sheets, ods_sheets, require_compact
from rmab.records.tables.stacking import chosen_sheets, stacked
from rmab.records.tables.table import NO_TABLE, Table, fold, require_unpacked
from rmab.records.tables.worksheet import Worksheet, table_in

_ZIP, _XLS = b"PK\3\4", b"\xd0\xcf\x11\xe0"
# Text that is only spaces. It is emptied, so that it cannot stretch its sheet.
_BLANK = rb"(?:\s|\xc2\xa0|</?(?:\w+:)?(?:t|p|s|tab|span)\b[^<>]*>)*+"
_XLSX_SHARED = re.compile(rb"<(?:\w+:)?si(?:\s*/>|>(%b</(?:\w+:)?si>)?)" % _BLANK)
_XLSX_INLINE_BLANK = re.compile(rb"<((?:\w+:)?is)>%b</\1>" % _BLANK)
_XLSX_SHARED_CELL = rb"""( t=["']s["'][^<>]*>)\s*<((?:\w+:)?v)>(?:%b)</\2>"""
_ODS_BLANK = re.compile(rb'office:value-type="string"(?=[^<>]*(?<!/)>%b</table:)' % _BLANK)
# Calamine reads an error cell as empty, so each is retyped as text first.
_XLSX_ERROR = re.compile(rb"""( t=["'])e(["'][^<>]*>)""")
_ODS_ERROR = re.compile(
    rb'office:string-value=""(?=[^<>]*value-type="error")|calcext:value-type="error"'
)
_ODS_MERGED = re.compile(rb'number-(?:rows|columns)-spanned="(?!1")')
_BROKEN = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, xlrd.XLRDError),
    *(xlrd.compdoc.CompDocError, struct.error, AssertionError, LookupError),
    *(OSError, EOFError, OverflowError, RuntimeError, ValueError),
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _XLS))


def read_workbook(data: bytes, wanted: str | None, narrowest: int) -> Table:
    """Read a workbook as one table. `wanted` names a sheet, or several with commas between."""
    with _opening():
        sheets, notes = _worksheets(data, wanted, narrowest)
    if not sheets:
        raise InputError(NO_TABLE, None, *notes)
    if not wanted:
        sheets, left_out = chosen_sheets(sheets)
        notes += left_out
    if len(sheets) == 1 and any(note.field == "sheet" for note in notes):
        notes.insert(0, Message(f"Read the sheet {quoted(sheets[0].tab)}.", "sheet"))
    table = stacked(sheets)
    return replace(table, notes=[*table.notes, *notes])


def read_tabs(data: bytes, narrowest: int) -> dict[str, Table]:
    """Read each of a workbook's visible sheets as a table of its own."""
    with _opening():
        return {each.tab: stacked([each]) for each in _worksheets(data, None, narrowest)[0]}


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _BROKEN:
        raise InputError(
            "The workbook is damaged, or has a password. Save it again, as xlsx or CSV."
        ) from None


def _worksheets(data: bytes, wanted: str | None, narrowest: int) -> tuple[list[Worksheet], Notes]:
    is_xls = data.startswith(_XLS)
    errors = _xls_errors(data) if is_xls else {}
    data, notes = (data, []) if is_xls else _repaired(data)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = [tab for tab in workbook.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    hidden = [tab.name for tab in tabs if tab.visible != SheetVisibleEnum.Visible]
    everything = [tab.name for tab in tabs]
    names = _named(wanted, everything) if wanted else [n for n in everything if n not in hidden]
    if not is_xls:
        require_compact(excel_sheets(data, names))
    sheets = []
    for name in names:
        page = workbook.get_sheet_by_name(name)
        rows = [list(map(as_text, row)) for row in page.to_python(skip_empty_area=False)]
        for row, column, text in errors.get(name, ()):
            rows[row][column] = text
        if found := table_in(name, rows, page.merged_cell_ranges or [], narrowest):
            sheets.append(found)
        elif len(names) > 1 and any(map(any, rows)):
            notes.append(
                Message(f"The sheet {name!r} holds no table, so it was left out.", "sheet")
            )
    if hidden and not wanted:
        notes.append(Message(f"Hidden sheets were passed over: {listed(hidden)}.", "sheet"))
    return sheets, notes


def _named(wanted: str, names: list[str]) -> list[str]:
    asked = [wanted] if wanted in names else [part.strip() for part in wanted.split(",")]
    known = {fold(name): name for name in names}
    for name in asked:
        if fold(name) not in known:
            raise InputError(unknown("sheet", name, names), "sheet")
    return list(dict.fromkeys(name if name in names else known[fold(name)] for name in asked))


def _xls_errors(data: bytes) -> dict[str, list[tuple[int, int, str]]]:
    """Each sheet's error cells. Extents are checked here, as Calamine opens all sheets at once."""
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    require_compact(
        (
            page.name,
            ((r, c) for r in range(page.nrows) for c, t in enumerate(page.row_types(r)) if t),
        )
        for page in book.sheets()
    )
    return {
        page.name: [
            (row, column, xlrd.error_text_from_code[page.cell_value(row, column)])
            for row in range(page.nrows)
            for column, kind in enumerate(page.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        ]
        for page in book.sheets()
    }


def _repaired(data: bytes) -> tuple[bytes, list[Message]]:
    """The workbook with errors as text and blank text emptied, and a note of what it loses."""
    lost = None
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        require_unpacked(sum(part.file_size for part in old.infolist()))
        names = dict.fromkeys(old.namelist())
        strings = b"".join(old.read(n) for n in names if n.lower().endswith("sharedstrings.xml"))
        blanks = [b"%d" % at for at, blank in enumerate(_XLSX_SHARED.findall(strings)) if blank]
        for name in names:
            content = old.read(name)  # fails if it is larger than it claims
            if name == "content.xml":
                content = _ODS_BLANK.sub(b"", _ODS_ERROR.sub(b"", content))
                require_compact(ods_sheets(content))  # Calamine opens all its sheets at once
                lost = "Merged cells" if _ODS_MERGED.search(content) else None
            elif name == "xl/workbook.bin":
                lost = "Merged cells and error cells"
            elif b"sheetData" in content:
                content = _XLSX_ERROR.sub(rb"\1str\2", content)
                if b"inlineStr" in content:
                    content = _XLSX_INLINE_BLANK.sub(b"", content)
                if blanks:
                    content = re.sub(_XLSX_SHARED_CELL % b"|".join(blanks), rb"\1", content)
            new.writestr(name, content)
    text = f"{lost} are read as empty in this kind of workbook. If they matter, save it as xlsx."
    return out.getvalue(), [Message(text, warning=True)] if lost else []
