"""Every step, and a second week, on records at the edge of what can be read."""

import pytest

from rmab.programme import storage
from tests.programme.clinic import Clinic

ODD = {
    "one week": lambda e: e[e["date"] == e["date"].max()],
    "one person": lambda e: e[e["id"] == "M0001"],
    "no visits": lambda e: e.assign(visited="no"),
    "all visited": lambda e: e.assign(visited="yes"),
    "all have left": lambda e: e.assign(left="yes"),
    "all left long ago": lambda e: e.assign(
        left=(e["date"] > "2026-01-05").map({True: "yes", False: "no"})
    ),
    "all come first": lambda e: e.assign(priority="yes"),
    "no latest readings": lambda e: e.assign(state=e["state"].mask(e["date"] == e["date"].max())),
    "no workers named": lambda e: e.assign(worker=""),
    "nobody improves": lambda e: e.assign(state=e["state"].where(e["date"] == "2026-01-05", "0")),
}


@pytest.mark.parametrize("case", ODD)
def test_odd_records_get_an_answer_or_a_message(visit, tmp_path, case):
    clinic = Clinic(tmp_path, people=20, weeks=4)
    export = ODD[case](clinic.export()).to_csv(index=False).encode()
    tab = visit("Your data").upload(export).go("List")
    if tab.app.session_state["records"].opened.offered:
        tab.download_list()
    programme = storage.to_bytes(tab.programme)
    clinic.visit(clinic.export(1)[:4].assign(by_lot="no"))
    later = (
        visit("Your data")
        .upload(programme)
        .upload(ODD[case](clinic.export()).to_csv(index=False).encode())
    )
    for each in (tab, later):
        for step in ("Your data", "Effect", "Budget", "List", "Report"):
            said = " ".join(map(each.go(step).text, ("subheader", "markdown", "error", "caption")))
            assert (each.app.subheader or each.app.error) and "nan" not in said.split()
