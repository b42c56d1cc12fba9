"""A programme on the page: kept on the user's own computer, and never on a shared server."""

import pytest

from rmab.programme import folder, storage
from rmab.ui.programme import keeping, opening
from rmab.ui.programme.own_computer import is_direct
from tests.helpers import AWKWARD_NAMES
from tests.programme.clinic import RULES, Clinic, said, ticked

KEEP = "keep beside the list"


@pytest.fixture
def at_home(monkeypatch):
    for module in (keeping, opening):
        monkeypatch.setattr(module, "is_own_computer", lambda: True)


@pytest.fixture
def clinic(tmp_path, visit):
    """One that a command has kept for two weeks."""
    found = Clinic(tmp_path, "missed")
    folder.folder().mkdir()
    found.file = folder.folder() / "clinic.rmab"
    return found.run(2, **RULES, random_share=0.125, rewards=[0, 1 / 3, 1])


def csv(table):
    return table.to_csv(index=False).encode()


def listed(tab):
    return list(tab.go("List").app.dataframe[0].value["Id"])


def reopened(visit, clinic, export=None):
    tab = visit("Your data").click("clinic").go("Your data")
    return tab.upload(csv(clinic.export(4) if export is None else export))


@pytest.mark.usefixtures("at_home")
def test_nothing_is_saved_unasked_and_a_kept_programme_can_be_deleted(visit, tmp_path):
    export = csv(Clinic(tmp_path).export())
    tab = visit("Your data").upload(export, "north_clinic.csv").go("List")
    assert {"name", "phone", "village", "worker"} <= set(tab.app.dataframe[0].value)
    assert "10% of the list is picked by lot. People who are chosen" in tab.text("caption")
    first = listed(tab.set("number_input", "plan budget", 30).download_list())
    assert "not saved yet" in tab.text("warning") and not folder.kept()
    [(path, name)] = (tab.click(KEEP) and folder.kept()).items()
    assert name == "north clinic" and listed(tab) == first
    assert len(storage.load(path).programme.lists[0].picks) == 30

    other = visit("Your data").upload(export, "north_clinic.csv").go("List").click(KEEP)
    assert "is already kept here" in other.text("error")
    assert tab.click("Delete it for good").text("subheader") == "This step needs your records."
    assert not folder.kept()


@pytest.mark.usefixtures("at_home")
def test_the_page_and_the_command_share_one_programme(visit, clinic):
    before = clinic.file.read_bytes()
    tab = visit("Your data").click("clinic").go("Your data")
    assert "took place" in tab.text("markdown") and clinic.file.read_bytes() == before
    shown = listed(tab.upload(csv(clinic.export(4))))
    assert len(storage.load(clinic.file).programme.lists) == 2
    tab.download_list()
    again = clinic.plan()
    assert list(again["id"]) == shown and "This is the same list" in said(again)

    changed = clinic.plan(budget=25)
    assert listed(tab) == list(changed["id"]) and "changed in another tab" in tab.text("warning")


@pytest.mark.usefixtures("at_home")
def test_a_list_is_replaced_only_when_the_new_one_is_downloaded(visit, clinic):
    tab = reopened(visit, clinic).download_list()
    first = listed(tab)
    assert "replaces the one" in tab.set("number_input", "plan budget", 20).text("warning")
    assert len(storage.load(clinic.file).programme.lists[-1].picks) == 40
    assert listed(tab.set("number_input", "plan budget", 40)) == first and not tab.app.warning
    tab.set("number_input", "plan budget", 20).download_list()
    assert len(storage.load(clinic.file).programme.lists[-1].picks) == 20


@pytest.mark.usefixtures("at_home")
def test_a_wrong_export_changes_nothing_and_can_be_mended(visit, clinic):
    before, export = clinic.file.read_bytes(), clinic.export(4)
    tab = reopened(visit, clinic, export.assign(id="X" + export["id"]))
    assert "another programme's" in tab.text("error") and "was not added" in tab.text("subheader")
    tab.upload(csv(export.rename(columns={"phone": "mobile"})))
    assert "'phone', which has gone" in tab.text("info") and clinic.file.read_bytes() == before
    tab.set("multiselect", "records keep", ["name", "mobile"])
    assert tab.text("subheader").startswith("Visit 40 people")
    assert storage.load(clinic.file).programme.answers.reading.keep == ("name", "mobile")


@pytest.mark.usefixtures("at_home")
def test_ticked_sheets_and_erasing(visit, clinic):
    sheets = clinic.folder / "sheets.xlsx"
    made = clinic.visit(clinic.plan(out=sheets))
    export = clinic.export(2).assign(visited="no")
    tab = reopened(visit, clinic, export)
    assert "do not say whether they were visited" in tab.text("warning")
    tab.upload(ticked(sheets, made).read_bytes())
    assert f"{len(made)} took place" in tab.text("markdown") and not tab.app.warning
    assert sum(map(int, tab.app.table[0].value["Took place"])) == len(made)
    assert len(tab.app.dataframe[0].value) == 40 - len(made)

    assert "Nobody has the id" in tab.click("Erase them for good").text("error")
    tab.set("text_input", "id to erase", "M0007").click("Erase them for good")
    assert b"M0007" not in clinic.file.read_bytes() and "is erased" in tab.text("warning")


@pytest.mark.usefixtures("at_home")
def test_a_damaged_programme_says_so_and_can_be_deleted(visit, clinic):
    clinic.file.write_bytes(clinic.file.read_bytes()[:9000])
    tab = visit("Your data").click("open clinic.rmab")
    assert "is damaged" in tab.text("error")
    assert not (tab.click("Delete it for good") and folder.kept())


@pytest.mark.usefixtures("at_home")
@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "../..", "क्लिनिक"])
def test_any_name_stays_text_and_inside_the_folder(visit, tmp_path, name):
    tab = visit("Your data").upload(csv(Clinic(tmp_path, people=40).export())).go("List")
    tab.set("text_input", "name beside the list", name).click(KEEP)
    assert [(path.parent, kept) for path, kept in folder.kept().items()] == [
        (folder.folder(), name)
    ]
    assert name in [
        each.label.replace("\\", "").replace("\u2060", "") for each in visit("List").app.button
    ]


@pytest.mark.usefixtures("at_home")
def test_a_wrong_export_can_be_taken_back(visit, clinic):
    tab = reopened(visit, clinic, clinic.export(4).replace({"date": {"2026-02-23": "2027-02-22"}}))
    assert "There are no records from" in tab.text("warning")
    tab.click("Forget the later ones for good").upload(csv(clinic.export(4)))
    assert tab.text("subheader").startswith("Visit 40 people in the week of 2026-02-23")


def test_an_export_that_is_dropped_on_the_example_starts_a_programme(visit, clinic):
    tab = visit("Your data").click("Try an example").upload(csv(clinic.export()))
    assert tab.text("subheader").startswith("The records cover 200 people")


def test_a_server_for_others_lists_nothing_and_keeps_nothing(visit, clinic):
    before = clinic.file.read_bytes()
    one = visit("Your data")
    assert "clinic" not in [each.label for each in one.app.button]
    one.upload(before, "mine.rmab").upload(csv(clinic.export(4))).download_list()
    assert one.text("subheader").startswith("Visit 40 people") and "not saved yet" in one.text(
        "warning"
    )
    assert not [each for each in one.go("List").app.button if "Keep" in each.label]
    assert len(one.programme.lists) == 3 and one.find("button", "Close it without saving")
    assert visit("List").text("subheader") == "This step needs your records."
    assert [path.read_bytes() for path in folder.folder().iterdir()] == [before]


HOME = {"Host": "localhost:8501", "Origin": "http://localhost:8501"}


@pytest.mark.parametrize(
    ("address", "headers", "url"),
    [
        (None, {}, "http://localhost:8501/"),
        ("0.0.0.0", {}, "http://localhost:8501/"),
        ("localhost", {"X-Forwarded-For": "203.0.113.5"}, "http://localhost:8501/"),
        ("localhost", {"Forwarded": "for=203.0.113.5"}, "http://localhost:8501/"),
        ("localhost", {"Host": "clinic.example"}, "http://localhost:8501/"),
        ("localhost", {"Origin": "https://clinic.example"}, "http://localhost:8501/"),
        ("localhost", {"Origin": "http://localhost:99999"}, "http://localhost:8501/"),
        ("localhost", {}, "https://clinic.example/"),
        ("localhost", {}, "http://localhost:9000/"),
        ("localhost", {}, None),
    ],
)
def test_only_a_direct_visit_to_a_private_server_is_the_users_own(address, headers, url):
    assert is_direct("localhost", 8501, HOME, "http://localhost:8501/List")
    assert not is_direct(address, 8501, HOME | headers, url)
