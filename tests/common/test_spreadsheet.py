import csv
import io

import pandas as pd
import pytest

from rmab.common.spreadsheet import csv_text, excel_csv, excel_would_retype
from rmab.records.tables.table_file import read_table, table_of

RETYPED = ["MAR1", "SEP-12", "1.5E3", "1,234", "-007", "007", "1-2", "5%", "TRUE", "1" * 12]
KEPT = ["0", "42", "-7", "1" * 11, "M0012", "E12", "MARY", "MARIA1", "May", "Zoë"]


def saved(cell):
    lines = excel_csv(pd.DataFrame({"id": [cell], "index": [-1.5]})).decode("utf-8-sig")
    return list(csv.reader(lines.splitlines()))[1]


@pytest.mark.parametrize("name", RETYPED)
def test_an_id_that_excel_would_retype_is_saved_as_text(name):
    assert saved(name) == [f'="{name}"', "-1.5"]
    assert excel_would_retype(["42", name])
    assert list(csv.reader(csv_text(pd.DataFrame({"id": [name]})).splitlines()))[1] == [name]


def test_other_ids_are_saved_as_they_are():
    assert [saved(name)[0] for name in KEPT] == KEPT
    assert not excel_would_retype(KEPT)


def test_an_id_cannot_close_the_quotes_and_add_a_formula():
    assert saved('-1"&A1&"')[0] == '\'-1"&A1&"'


@pytest.mark.parametrize("write", [lambda frame: csv_text(frame).encode(), excel_csv])
def test_guarded_ids_come_back_in(write):
    ids = ["+91 98765 43045", "-a", "=1+1", "@b", "'@b", "''@b", "'=c", "'t Hart", "+91", "'+91"]
    data = write(pd.DataFrame({"id": ids, "week": 1, "state": 2}))
    frame = pd.read_csv(io.BytesIO(data), dtype=str)
    assert frame["id"][1:4].tolist() == ["'-a", "'=1+1", "'@b"]
    for table in (read_table(data), table_of(frame)):
        assert table.preview(99)["id"].tolist() == ids


def test_ids_that_differ_by_an_apostrophe_stay_apart():
    ids = ["+91 1", "'+91 1", "''+91 1"]
    assert table_of(pd.DataFrame({"id": ids})).preview(9)["id"].tolist() == ids
