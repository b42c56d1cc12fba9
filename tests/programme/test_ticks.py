"""The workers' sheets, ticked and handed back."""

import openpyxl
import pandas as pd
import pytest

import rmab
from tests.programme.clinic import RULES, Clinic, quietly, said, ticked
from tests.programme.test_exports import remembered


@pytest.fixture
def clinic(tmp_path):
    return Clinic(tmp_path, "missed")


def first_week(clinic):
    """Start with no record of visits. Return the sheets, and who was then visited."""
    export = clinic.export().drop(columns="visited")
    listed = clinic.plan(export, action="", out=clinic.folder, **RULES)
    return clinic.folder / "clinic_list_2026-02-09.xlsx", clinic.visit(listed), set(listed["id"])


def next_week(clinic, **keywords):
    return clinic.plan(clinic.export(4).drop(columns="visited"), **keywords)


def visited(clinic):
    return set(remembered(clinic).query("visited == 'yes'")["id"])


@pytest.mark.parametrize("tick", ["x", "✓", "Yes", 1, "done", "11/02/2026"])
def test_ticks_are_the_visits(clinic, tick):
    sheets, made, _ = first_week(clinic)
    listed = next_week(clinic, interventions=ticked(sheets, made, tick))
    assert visited(clinic) == made and not made & set(listed["id"])
    assert f"Of the 40 visits listed for the week of 2026-02-09, {len(made)} took place." in said(
        listed
    )
    own = [name for name in made if int(name[1:]) % 4 == 2]
    assert f"Worker 2 {len(own)} of" in said(listed)
    clinic.visit(listed)
    next_week(clinic)
    assert visited(clinic) == made


def test_a_sheet_that_did_not_come_back_is_unknown_and_its_people_rest(clinic):
    sheets, made, were_listed = first_week(clinic)
    listed = next_week(clinic, interventions=ticked(sheets, made, only=["Worker 0", "Worker 1"]))
    unknown = {name for name in were_listed if int(name[1:]) % 4 > 1}
    assert f"For {len(unknown)} of the 40 people listed" in said(listed)
    assert "Nothing is ticked on 'Worker 2', 'Worker 3'" in said(listed)
    assert set(remembered(clinic).query("visited == ''")["id"]) == unknown
    assert not unknown & set(listed["id"])


def test_crosses_beside_ticks_added_rows_and_a_further_column(clinic):
    sheets, made, were_listed = first_week(clinic)
    book = openpyxl.load_workbook(ticked(ticked(sheets, were_listed, "x"), made, "✓"))
    extra = min(set(clinic.export(1)["id"]) - were_listed)
    book["Worker 0"].append(["✓", None, extra])
    book["Worker 1"]["M1"], book["Worker 1"]["M2"] = "Notes", "at the market"
    book.save(sheets)
    listed = next_week(clinic, interventions=sheets)
    assert visited(clinic) == made | {extra}
    assert "'x' was read as no visit, beside '✓'" in said(listed)


def test_sheets_that_cannot_be_read_change_nothing(clinic):
    sheets, made, _ = first_week(clinic)
    before, table = clinic.file.read_bytes(), pd.read_excel(ticked(sheets, made), engine="calamine")
    wrong = {
        "'maybe' is neither a tick nor a no": table.assign(Done="maybe"),
        "has no such list": table.assign(**{"List for": "week 3"}),
        "whom the programme lacks": table.assign(Id="X" + table["Id"]),
    }
    for message, sheet in wrong.items():
        with pytest.raises(rmab.InputError, match=message):
            next_week(clinic, interventions=sheet)
    with pytest.raises(rmab.InputError, match="programme is needed to read the workers' sheets"):
        quietly(rmab.plan, clinic.export(), 40, interventions=sheets)
    assert clinic.file.read_bytes() == before


def test_sheets_have_names_and_are_sorted_by_village(clinic):
    sheets = pd.read_excel(first_week(clinic)[0], None, engine="calamine")
    assert list(sheets) == [f"Worker {at}" for at in range(4)]
    for sheet in sheets.values():
        assert list(sheet.columns[:6]) == ["Done", "Rank", "Id", "name", "phone", "village"]
        assert (
            sheet["village"].is_monotonic_increasing and not sheet["Rank"].is_monotonic_increasing
        )
