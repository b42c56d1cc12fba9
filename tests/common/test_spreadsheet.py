import csv

import pandas as pd
import pytest

from rmab.common.spreadsheet import csv_text, excel_csv, excel_would_retype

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
