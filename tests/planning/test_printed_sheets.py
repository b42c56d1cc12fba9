import re
import zipfile

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

import rmab
from tests.planning.cohorts import ORDER, cohort

WORKERS = {"w0": "A/B: " + "x" * 40, "w1": "A?B: " + "x" * 40, "w2": "History", "w3": "'R&D'"}
TEXTS = ["007", "+91 98765 43210", "=1+1", "<r>&</r>", "1e5", "http://example.org"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    records = cohort().replace({"worker": WORKERS})
    records["phone"] = [TEXTS[int(name) % len(TEXTS)] for name in records["id"]]
    path = tmp_path_factory.mktemp("list") / "list.XLSX"
    options = {"worker": "worker", "per_worker": 30, "keep": ["phone", "state"], "out": path}
    return rmab.plan(records, **ORDER, **options), path


def test_each_worker_has_a_sheet_on_which_text_stays_text(saved):
    table, path = saved
    book = CalamineWorkbook.from_path(path)
    assert book.sheet_names == [
        "R&D",
        "A B  " + "x" * 26,
        "A B  " + "x" * 22 + " (2)",
        "History (2)",
    ]
    assert list(table.columns[-3:]) == ["worker", "phone", "state (records)"]
    assert set(table["phone"]) == set(TEXTS)
    for name, (_, theirs) in zip(book.sheet_names, table.groupby("worker"), strict=True):
        heading, *rows = book.get_sheet_by_name(name).to_python()
        assert heading == [
            "Done",
            "Rank",
            "Id",
            "phone",
            "state (records)",
            "State",
            "Reason",
            "List for",
        ]
        sheet = pd.DataFrame(rows, columns=heading)
        assert set(sheet["Done"]) == {""}
        for title, column in (("Id", "id"), ("phone", "phone"), ("Reason", "reason")):
            assert sheet[title].tolist() == theirs[column].tolist()


def test_the_sheets_print_on_a4(saved):
    with zipfile.ZipFile(saved[1]) as parts:
        book, styles, sheet = (
            parts.read(f"xl/{name}.xml").decode()
            for name in ("workbook", "styles", "worksheets/sheet1")
        )
    assert len(re.findall(r'Print_Titles"[^<]*!\$1:\$1<', book)) == 4
    assert 'fitToPage="1"' in sheet and re.search(r'paperSize="9"[^>]*fitToHeight="0"', sheet)
    assert "The list for week 12: 'R&amp;&amp;D'" in sheet
    assert "<f>" not in sheet and "hyperlink" not in sheet
    assert 'wrapText="1"' in styles


def test_without_workers_the_command_saves_one_sheet(cli, tmp_path):
    cohort().to_csv(records := tmp_path / "records.csv", index=False)
    flags = ["--order", "low,high", "--budget", 400, "--no-spend-all", "--out", tmp_path / "a.xlsx"]
    code, printed, notes = cli("plan", records, *flags, "--trait", "village", "--keep", "village")
    book = CalamineWorkbook.from_path(tmp_path / "a.xlsx")
    assert (code, book.sheet_names) == (0, ["List"])
    assert len(book.get_sheet_by_index(0).to_python()) == len(printed.splitlines()) < 400
    assert "--trait: Traits that help" in notes
