import gc
import weakref

from tests.records.samples import CLEAN


def test_the_session_lets_go_of_removed_records(visit):
    tab = visit("Your data").upload(CLEAN.encode())
    records = weakref.ref(tab.app.session_state["records"])
    assert tab.text("subheader").startswith("Visit")
    tab.click("Remove, or use another file")
    gc.collect()
    assert records() is None
