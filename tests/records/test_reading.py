import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

from rmab.common import encoding
from rmab.common.errors import InputError
from rmab.records.tables import table as sheet
from tests.records.samples import CLEAN, history, log, moves

EXPECTED = [
    ("007", "L", 1, "P"),
    ("007", "P", 0, "S"),
    ("1234567890123456789", "S", 0, "L"),
    ("NA", "P", 0, "P"),
    ("NA", "P", 1, "S"),
]
HEADER, *ROWS = CLEAN.splitlines()


def dated(spelling):
    return re.sub(r"2026-01-(\d\d)", spelling, CLEAN)


def typed():
    table = pd.read_csv(io.StringIO(CLEAN), dtype={"id": str}, keep_default_na=False)
    return table.assign(date=pd.to_datetime(table["date"]), visited=table["visited"] == "yes")


def saved(write):
    write(file := io.BytesIO())
    return file.getvalue()


AS_SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": CLEAN.encode("cp1252"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Call log, January\n,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\nNA", "\n\n,,,\nNA"),
    "spaces": CLEAN.replace(",", " , "),
    "case": CLEAN.replace(HEADER, HEADER.upper()).replace("yes", "YES"),
    "true": CLEAN.replace("yes", "TRUE").replace("no\n", "FALSE\n"),
    "ones": CLEAN.replace("yes", "1").replace("no\n", "0\n"),
    "blank for no": CLEAN.replace("no\n", "\n"),
    "percent signs": re.sub(r"(\d),(yes|no)", r"\1%,\2", CLEAN),
    "unsorted": "\n".join([HEADER, *ROWS[::-1]]),
    "repeated header": "\n".join([HEADER, *ROWS[:3], HEADER, *ROWS[3:]]),
    "day first": dated(r"\1/01/2026"),
    "month first": dated(r"1/\1/26"),
    "month names": dated(r'"Jan \1, 2026"'),
    "dashes": dated(r"\1-Jan-26"),
    "excel serials": dated(lambda day: str(46022 + int(day[1]))),
    "compact": dated(r"202601\1"),
    "clock": dated(r"2026-01-\1T23:30:00+05:30"),
    "xlsx": saved(lambda file: typed().to_excel(file, engine="openpyxl", index=False, startrow=2)),
    "xlsx shares": saved(
        lambda f: (
            typed().eval("listened = listened / 100").to_excel(f, engine="openpyxl", index=False)
        )
    ),
    "parquet": saved(typed().to_parquet),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_files_as_people_save_them(form):
    found = history(AS_SAVED[form])
    assert moves(found) == EXPECTED
    assert list(found.people.ids) == ["007", "1234567890123456789", "NA", "Zoë"]


@pytest.mark.parametrize(
    "ids", [["007", "7"], ["1.0", "1.00", "1e3"], ["TRUE", "True"], ["9" * 19]]
)
@pytest.mark.parametrize("no", ["no", '"no"'])  # quotes call for the other parser
def test_ids_stay_as_typed_when_all_look_like_numbers(ids, no):
    assert list(history(log(*(f"{each},1,80,{no}" for each in ids))).people.ids) == ids


def test_gaps_are_neither_moves_nor_zeros():
    rows = [
        "a,1,80,no",
        "a,2,,no",
        "a,3,80,no",
        "b,1,80,no",
        "b,3,80,no",
        "b,4,10,no",
        ",4,1,no",
        "c,,1,no",
    ]
    found = history(log(*rows))
    assert moves(found) == [("b", "S", 0, "P")]
    assert (
        "Used 5 rows and skipped 3 (1 with no id, 1 with no time, 1 with no state)" in found.account
    )


def test_a_week_with_no_rows_is_a_gap():
    weeks = ["a,2026-01-05,80,no", "b,2026-01-12,80,no", "a,2026-01-19,80,no"]
    assert moves(history(log(*weeks))) == []


def test_calls_in_a_period_are_averaged():
    rows = ["a,2026-01-05,0,no", "a,2026-01-11,90,yes", "a,2026-01-12,60,no"]
    assert moves(history(log(*rows))) == [("a", "P", 1, "S")]
    assert moves(history(log(*rows), period="day")) == [("a", "S", 1, "S")]


def test_grouping_by_month():
    assert len(moves(history(log("a,2025-12-01,0,no", "a,2026-01-31,90,no"), period="month"))) == 1


def test_uneven_times_are_warned_of():
    found = history(log("a,1,80,no", "a,2,80,no", "a,5,80,no"))
    assert len(moves(found)) == 2
    assert any("unevenly spaced: 2 is followed by 5" in note.text for note in found.notes)


def test_labels_cuts_rewards_and_the_active_value():
    found = history(
        log("a,1,Low,call", "a,2,HIGH ,sms"), order=("low", "high"), active="Call", rewards=(1, 5)
    )
    assert moves(found) == [("a", "low", 1, "high")]
    assert found.payoff.rewards.tolist() == [[1, 5], [1, 5]]
    assert moves(history(log("a,1,2.9,no", "a,2,3,no"), cuts=(3,))) == [
        ("a", "under 3", 0, "3 or more")
    ]


def test_ambiguous_dates_are_asked_about():
    text = log("a,01/02/2026,80,no", "a,08/02/2026,80,no")
    with pytest.raises(InputError, match="day or the month first"):
        history(text)
    assert len(moves(history(text, day_first=True))) == 1
    with pytest.raises(InputError, match="No two weeks in a row"):
        history(text, day_first=False)


@pytest.mark.parametrize(
    ("data", "layout", "named"),
    [
        (log("a,1,low,no", "a,2,high,no"), {}, "Put them in order"),
        (
            log("a,1,low,no", "a,2,hgh,no"),
            {"order": ("low", "high")},
            "Row 3, column 'state': 'hgh'",
        ),
        (log("a,1,low,no", "b,1,low,no", "a,1,high,no"), {"order": ("low", "high")}, "Rows 2, 4"),
        ("Title\n\n" + CLEAN.replace("45", "4x5"), {}, "Row 5, column 'listened': '4x5'"),
        (CLEAN.replace("45", "450"), {}, "Row 3, .* not a percentage"),
        (CLEAN.replace("01-13", "13-45"), {}, "Row 3, column 'date'"),
        (CLEAN.replace("45,no", "45,maybe"), {}, "Row 3, column 'visited': 'maybe'"),
        (CLEAN.replace("2.5", "2,5"), {}, "Row 2 has more cells"),
        (CLEAN.replace("45,no", "45,no,1,2"), {}, "Row 3 has more cells"),
        (CLEAN.replace("45,no", '"45,no'), {}, "Row 3 opens a quote"),
        (CLEAN, {"active": "home"}, "never holds 'home'"),
        (CLEAN, {"rewards": (0, 1)}, "2 rewards for the 3 states"),
        (CLEAN, {"id": "date", "time": "date"}, "both the id and the time"),
        (log(*(f"{at},1,0.{at},no" for at in range(20)), "x,1,1.02,no"), {}, "Row 22, .* above 1"),
        (
            log(
                *(f"{at},2026-01-{day},80,no" for at in range(9) for day in (12, 19)),
                "0,2062-01-05,0,no",
            ),
            {},
            "Row 20, column 'week': '2062-01-05' is 1,876 weeks after",
        ),
        (HEADER, {}, "no rows"),
        (b"", {}, "empty"),
        (b"PK\3\4broken", {}, "damaged"),
        (b"PAR1broken", {}, "damaged"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", {}, "No table|UTF-8"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_unreadable_input_names_its_place(data, layout, named):
    with pytest.raises(InputError, match=named):
        history(data, **layout)


@pytest.mark.parametrize("form", ["clean", "xlsx", "parquet"])
def test_the_row_limit(monkeypatch, form):
    monkeypatch.setattr(sheet, "MAX_ROWS", 5)
    with pytest.raises(InputError, match="rows, past the limit of 5"):
        history(AS_SAVED[form])


def test_the_file_size_limit(monkeypatch):
    monkeypatch.setattr(encoding, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="larger than the limit"):
        history(CLEAN)


def test_a_workbook_that_unpacks_too_large(monkeypatch):
    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", 1_000_000)
    with zipfile.ZipFile(file := io.BytesIO(AS_SAVED["xlsx"]), "a", zipfile.ZIP_DEFLATED) as book:
        book.writestr("padding", b" " * 2_000_000)
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        history(file.getvalue())


def test_a_stray_far_cell_is_refused_before_it_is_allocated():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    with pytest.raises(InputError, match="Cell XFD1048576"):
        history(saved(book.save))
