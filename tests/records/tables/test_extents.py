"""A far cell is ignored if it is blank, and otherwise refused before its sheet is loaded."""

import io
import re
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt

from rmab.common.errors import InputError
from rmab.records.tables.table_file import read_table

ROWS = [["id", "week", "state", "visited"], *([f"M{n}", "1", "low", "no"] for n in range(200))]
FAR = {"A1048576": (1_048_575, 0), "XFD7": (6, 16_383), "Z200000": (199_999, 25)}


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def filled(rows, row, column, text):
    cells = {(r, c): cell for r, line in enumerate(rows) for c, cell in enumerate(line)}
    return sorted((cells | {(row, column): text}).items())


def xlsx(cells, **options):
    with xlsxwriter.Workbook(file := io.BytesIO(), options) as book:
        page = book.add_worksheet("Calls")
        for place, text in cells:
            page.write_string(*place, text)
    return file.getvalue()


def inline_xlsx(cells):
    return xlsx(cells, constant_memory=True)


def ods_cell(text, repeats=1):
    kind = 'office:string-value="" calcext:value-type="error"' if text[0] == "#" else ""
    return (
        f'<table:table-cell table:number-columns-repeated="{repeats}" office:value-type="string" '
        f"{kind}><text:p>{text.replace(' ', '<text:s/>')}</text:p></table:table-cell>"
    )


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


def ods(cells, more=""):
    def gap(width):
        return f'<table:table-cell table:number-columns-repeated="{width}"/>' if width else ""

    lines, widths = {}, {}
    for (row, column), text in cells:
        lines[row] = lines.get(row, "") + gap(column - widths.get(row, 0)) + ods_cell(text)
        widths[row] = column + 1
    body = ""
    for above, row in zip([-1, *lines], lines, strict=False):
        body += ods_row(gap(1024), row - above - 1) if row > above + 1 else ""
        body += ods_row(lines[row])
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<table:table table:name="Calls">{body}{more}</table:table>',
        }
    )


def xlsb(cells):
    def record(kind, content=b""):
        return bytes([kind] if kind < 128 else [kind % 128 + 128, kind // 128]) + (
            bytes([len(content)]) + content
        )

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    body = b"".join(
        record(0, struct.pack("<I13x", row)) + record(6, struct.pack("<I4x", column) + wide(text))
        for (row, column), text in cells
    )
    tab = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("Calls"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="rId1" Type="{}/{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format(kind, "officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": tab + record(144) + record(132),
            "xl/_rels/workbook.bin.rels": link.format(kind, "worksheet", "worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": record(148, bytes(16)) + record(145) + body + record(146),
        }
    )


def xls(cells):
    page = (book := xlwt.Workbook()).add_sheet("Calls")
    for place, text in cells:
        page.write(*place, text)
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("save", [xlsx, inline_xlsx, ods])
@pytest.mark.parametrize("place", FAR.values())
@pytest.mark.parametrize("blank", [" ", "\u00a0  "])
def test_a_far_blank_is_ignored(save, place, blank):
    table = read_table(save(filled(ROWS, *place, blank)))
    assert [list(table.columns), *table.preview(999).to_numpy().tolist()] == ROWS


@pytest.mark.parametrize("save", [xlsx, inline_xlsx, ods, xlsb])
@pytest.mark.parametrize("name", FAR)
def test_a_far_value_is_named(save, name):
    with pytest.raises(InputError, match=f"Cell {name} of the sheet 'Calls'"):
        read_table(save(filled(ROWS, *FAR[name], " x")))


@pytest.mark.parametrize("save", [xlsx, ods, xlsb, xls])
def test_a_note_beside_the_table_is_read(save):
    assert read_table(save(filled(ROWS, 3, 200, "x"))).preview(9)["column 201"][2] == "x"


def test_the_far_corner_of_an_xls_is_named():
    with pytest.raises(InputError, match="Cell IV65536"):
        read_table(xls(filled(ROWS, 65_535, 255, "x")))


def test_cells_that_do_not_state_their_place():
    with zipfile.ZipFile(io.BytesIO(xlsx(filled(ROWS, *FAR["A1048576"], "x")))) as archive:
        parts = {n: re.sub(rb'<c r="\w+"', b"<c", archive.read(n)) for n in archive.namelist()}
    with pytest.raises(InputError, match="Cell A1048576"):
        read_table(zipped(parts))


def test_repeats_and_errors_in_ods():
    cells = filled(ROWS, 1, 2, "#REF!")
    empty = ods_row('<table:table-cell table:number-columns-repeated="16384"/>', 1_000_000)
    table = read_table(ods(cells, ods_row(ods_cell("1", 4), 2) + empty))
    assert (table.rows, table.preview(1)["state"][0]) == (202, "#REF!")
    with pytest.raises(InputError, match="Cell D600201"):
        read_table(ods(cells, ods_row(ods_cell("1", 4), 600_000)))
