import gc
import weakref

from tests.records.samples import CLEAN


def test_the_session_lets_go_of_removed_records(visit):
    tab = visit("Your data").upload(CLEAN.encode())
    records = weakref.ref(tab.app.session_state["records"])
    assert tab.go("Effect").go("List").text("subheader").startswith("Visit")
    tab.go("Your data").click("Remove, or use another file")
    gc.collect()
    assert records() is None
    assert tab.go("List").text("subheader") == "This step needs your records."
