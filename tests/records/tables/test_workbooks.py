import datetime
import io

import openpyxl
import pytest
import xlwt

from rmab.common.errors import InputError
from rmab.records.tables.table_file import read_table

HEADER = ["id", "date", "state", "visited"]


def month(number, state=1):
    return [HEADER] + [[who, f"2026-0{number}-{d}", state, "no"] for who in "ab" for d in (10, 17)]


def book(change=None, **tabs):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in tabs.items():
        page = workbook.create_sheet(name)
        for row in rows:
            page.append(row)
    if change:
        change(workbook)
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def merging(*ranges):
    return lambda workbook: [workbook.worksheets[0].merge_cells(each) for each in ranges]


def cells(table, name):
    return table.preview(99)[name].tolist()


def warned(table):
    return " ".join(note.text for note in table.notes if note.warning)


def test_months_are_one_table_and_rows_keep_their_place():
    february = [["February"], *(row[::-1] for row in month(2, state=7))]
    table = read_table(book(Jan=month(1), Feb=february))
    assert list(table.columns) == HEADER
    assert cells(table, "state") == ["1"] * 4 + ["7"] * 4
    assert "2 sheets" in table.notes[0].text and not warned(table)
    state = table.column("state").only(table.column("id").equals("b"))
    with pytest.raises(InputError, match="Row 5 of sheet 'Feb', column 'state'"):
        state.reject(state.values == "7", "is odd.")


def test_a_month_that_stands_only_in_the_name_becomes_a_column():
    rows = [["id", "state", "visited"], ["a", 1, "no"], ["b", 2, "no"]]
    assert cells(read_table(book(Jan=rows, Feb=rows)), "sheet") == ["Jan", "Jan", "Feb", "Feb"]


@pytest.mark.parametrize("other", [month(1), month(1, state=9), month(1)[:3]])
def test_a_visible_copy_is_named_and_not_counted_twice(other):
    table = read_table(book(Calls=month(1), Spare=other))
    assert cells(table, "state") == ["1"] * 4
    assert "'Spare'" in warned(table)


@pytest.mark.parametrize("name", ["Old Town", "Backup team", "Ward (2)", "Copia"])
def test_a_name_alone_makes_no_sheet_a_copy(name):
    others = [HEADER, *([row[0].upper(), *row[1:]] for row in month(1)[1:])]
    table = read_table(book(**{"New Town": month(1), name: others}))
    assert cells(table, "id") == list("aabbAABB") and not warned(table)


def test_places_with_the_same_days_are_no_copies_whichever_column_is_first():
    north = [row[::-1] for row in month(1)]
    south = [north[0], *([*row[:3], row[3].upper()] for row in north[1:])]
    assert cells(read_table(book(North=north, South=south)), "id") == list("aabbAABB")


def test_of_two_matching_sheets_the_one_named_as_a_copy_goes_unless_it_is_asked_for():
    rows = [["id", "state", "visited"], ["a", 1, "no"], ["b", 2, "no"]]
    table = read_table(data := book(**{"Jan (2)": rows, "Jan": rows}))
    assert table.rows == 2 and "'Jan (2)' looks like a copy" in warned(table)
    assert {note.field for note in table.notes} == {"sheet"}
    assert read_table(data, tab="Jan, Jan (2)").rows == 4


def test_a_sheet_with_other_columns_is_named_and_can_be_asked_for():
    data = book(Jan=month(1), Extra=[[*row, "note"] for row in month(2)])
    assert read_table(data).rows == 4 and "'Extra'" in warned(read_table(data))
    assert cells(read_table(data, tab="jan, Extra"), "note") == [""] * 4 + ["note"] * 4


def test_hidden_sheets_and_formatted_cells_are_passed_over():
    def change(workbook):
        workbook["First"].sheet_state = "hidden"
        workbook["First"]["XFD1048576"] = "x"
        workbook["Calls"]["XFD1048576"].number_format = "0.00"

    table = read_table(data := book(change, First=month(1, 9), Calls=month(1)))
    assert (list(table.columns), cells(table, "state")) == (HEADER, ["1"] * 4)
    with pytest.raises(InputError, match="Cell XFD1048576 of the sheet 'First'"):
        read_table(data, tab="First")


def test_errors_times_and_dates():
    given = {
        "#REF!": "#REF!",
        "#N/A": "#N/A",
        "#DIV/0!": "#DIV/0!",
        datetime.time(0, 1, 30): "00:01:30",
        datetime.timedelta(hours=26, seconds=10): "26:00:10",
        datetime.date(2026, 1, 5): "2026-01-05",
    }
    table = read_table(book(Calls=[HEADER, *(["a", 1, cell, "no"] for cell in given)]))
    assert cells(table, "state") == list(given.values())


def test_merged_cells_fill_their_rows_but_a_title_is_no_header():
    table = read_table(book(merging("A1:D1", "A3:A4", "A5:A6"), Calls=[["Log"], *month(1)]))
    assert (list(table.columns), cells(table, "id")) == (HEADER, list("aabb"))


@pytest.mark.parametrize("weeks", [2, 5])
@pytest.mark.parametrize("id_on_top", [True, False])
def test_a_header_over_two_rows(weeks, id_on_top):
    upper = ["id" if id_on_top else None] + [c for w in range(weeks) for c in (f"Week {w}", None)]
    lower = [None if id_on_top else "id"] + ["listened", "visited"] * weeks
    spans = [f"{'BDFHJ'[w]}1:{'CEGIK'[w]}1" for w in range(weeks)] + (
        ["A1:A2"] if id_on_top else []
    )
    table = read_table(book(merging(*spans), Calls=[upper, lower, ["a"] + [5, "no"] * weeks]))
    assert list(table.columns)[:4] == ["id", "Week 0 listened", "Week 0 visited", "Week 1 listened"]
    assert (table.rows, table.column("id").row_name(0)) == (1, "3")


def test_xls():
    page = (workbook := xlwt.Workbook()).add_sheet("Calls")
    for at, name in enumerate(HEADER):
        page.write(0, at, name)
    page.write_merge(1, 2, 0, 0, "a")
    page.write(1, 1, datetime.date(2026, 1, 5), xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    page.write(1, 2, 0.05)
    page.row(2).set_cell_error(3, "#REF!")
    workbook.save(file := io.BytesIO())
    found = read_table(file.getvalue()).preview(9).to_numpy().tolist()
    assert found == [["a", "2026-01-05", "0.05", ""], ["a", "", "", "#REF!"]]
    with pytest.raises(InputError, match="damaged"):
        read_table(file.getvalue()[:700])
