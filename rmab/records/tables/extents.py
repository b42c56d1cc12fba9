"""How far a workbook's cells reach, found before it is read.

Calamine holds each sheet as one rectangle, so a single far cell could fill the memory.
"""

import io
import re
import zipfile
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from xml.etree import ElementTree

from xlsxwriter.utility import xl_col_to_name

from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.records.tables.table import require_cells

Cells = Iterable[tuple[int, int]]  # the row and column of each filled cell, from 0
_SMALL_AREA = 1_000_000  # cells, which take at most 0.3 GB
_MAX_SPREAD = 10  # the area, over that of the rows and columns in use
_XLSX_TAG = re.compile(  # a row or a cell, its place if stated, and whether it has content
    rb"""<(?:\w++:)?+(?:(row)|c)\b(?:[^<>]*?\sr\s*+=\s*+["']([A-Za-z]*+)(\d++))?+[^<>]*+>"""
    rb"(?=((?<!/>)\s*+<(?!/))?)"
)
_ODS_TAG = re.compile(rb"<table:(table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)")
_ODS_REPEATS = re.compile(rb"""number-(?:rows|columns)-repeated\s*=\s*["']\+?(\d+)""")
_ODS_FILLED = re.compile(rb"office:(?:\w+-)?value|table:formula")
_ODS_NAME = re.compile(rb"""table:name=(["'])(.*?)\1""")
_XLSB_ROW, _XLSB_FILLED, _XLSB_SHEET = 0, range(2, 12), 156  # types of record, from [MS-XLSB]


def require_compact(sheets: Iterable[tuple[str, Cells]]) -> None:
    """Refuse sheets that are too large, or whose area is large and nearly all unused."""
    area = used = 0
    strays = []
    for tab, cells in sheets:
        rows, columns = {0: 0}, {0: 0}
        for row, column in cells:
            rows[row], columns[column] = column, row
        bottom, right = max(rows), max(columns)
        area += (ours := (bottom + 1) * (right + 1))
        used += len(rows) * len(columns)
        is_low = bottom * len(columns) > right * len(rows)
        cell = (bottom, rows[bottom]) if is_low else (columns[right], right)
        strays.append((ours - len(rows) * len(columns), tab, *cell))
    if area > max(_SMALL_AREA, _MAX_SPREAD * used):
        _, tab, row, column = max(strays)
        raise InputError(
            f"Cell {xl_col_to_name(column)}{row + 1} of the sheet {quoted(tab)} is filled, far "
            "from the table. Delete it, or copy the table alone to the top of a new workbook."
        )
    require_cells(area)


def ods_sheets(content: bytes) -> Iterator[tuple[str, Cells]]:
    """List an ods file's filled cells. One that repeats counts once, at its far corner."""
    for sheet in re.split(rb"(?=<table:table[\s>])", content):
        name = _ODS_NAME.search(sheet)
        yield name[2].decode() if name else "", _ods_cells(sheet)


def _ods_cells(sheet: bytes) -> Cells:
    row = column = -1
    for tag in _ODS_TAG.finditer(sheet):
        repeats = int(found[1]) if (found := _ODS_REPEATS.search(tag[2])) else 1
        if tag[1] == b"table-row":
            row, column = row + repeats, -1
        else:
            column += repeats
            if _ODS_FILLED.search(tag[2]):
                yield row, column


def excel_sheets(data: bytes, tabs: Collection[str]) -> Iterator[tuple[str, Cells]]:
    """The cells of these sheets of an xlsx or xlsb file."""
    archive = zipfile.ZipFile(io.BytesIO(data))

    def parts(path: str) -> Iterator[bytes]:
        end = path.lstrip("./").lower()
        names = (n for n in archive.namelist() if n.replace("\\", "/").lower().endswith(end))
        return map(archive.read, names)

    def paths(links: str) -> dict[str | None, str]:
        found = (link for part in parts(links) for link in ElementTree.fromstring(part))
        return {link.get("Id"): link.get("Target", "") for link in found}

    for book, listing, cells in (
        ("workbook.xml", _xlsx_tabs, _xlsx_cells),
        ("workbook.bin", _xlsb_tabs, _xlsb_cells),
    ):
        path = paths(f"{book}.rels")
        for tab, link in (each for part in parts(book) for each in listing(part)):
            if tab in tabs:
                yield from ((tab, cells(part)) for part in parts(path[link]))


def _xlsx_tabs(book: bytes) -> Iterator[tuple[str, str]]:
    for tab in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        yield from ((tab.get("name", ""), link) for key, link in tab.items() if key[-3:] == "}id")


def _xlsx_cells(sheet: bytes) -> Cells:
    """List a sheet's filled cells. One that does not state its place follows the one before."""
    row = column = -1
    for tag in _XLSX_TAG.finditer(sheet):
        is_row, letters, number, filled = tag.groups()
        if is_row:
            row, column = int(number) - 1 if number else row + 1, -1
            continue
        column = _column_number(letters) if letters else column + 1
        if filled:
            yield int(number) - 1 if number else row, column


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(letters.upper()[::-1])) - 1


def _xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's type and content. Its type and size are stored in seven bits to a byte."""
    stream = io.BytesIO(part)

    def number() -> int:
        byte = stream.read(1)[0]
        return byte if byte < 128 else byte - 128 + 128 * number()

    while stream.tell() < len(part):
        yield number(), stream.read(number())


def _xlsb_tabs(book: bytes) -> Iterator[tuple[str, str]]:
    for kind, record in _xlsb_records(book):
        if kind == _XLSB_SHEET:
            end = 12 + 2 * int.from_bytes(record[8:12], "little")
            yield record[end + 4 :].decode("utf-16-le"), record[12:end].decode("utf-16-le")


def _xlsb_cells(sheet: bytes) -> Cells:
    row = 0
    for kind, record in _xlsb_records(sheet):
        if kind == _XLSB_ROW:
            row = int.from_bytes(record[:4], "little")
        elif kind in _XLSB_FILLED:
            yield row, int.from_bytes(record[:4], "little")
