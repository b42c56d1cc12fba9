import gc
import importlib
import sys
import weakref

import pytest

from rmab.ui import file_memory
from tests.records.samples import CLEAN


def test_the_session_lets_go_of_removed_records(visit):
    tab = visit("Your data").upload(CLEAN.encode())
    records = weakref.ref(tab.app.session_state["records"])
    assert tab.go("Effect").go("List").text("subheader").startswith("Visit")
    tab.go("Your data").click("Remove, or use another file")
    gc.collect()
    assert records() is None
    assert tab.go("List").text("subheader") == "This step needs your records."


@pytest.mark.parametrize(
    "name",
    [
        "starlette.formparsers",
        "starlette.formparsers.MultiPartParser",
        "starlette.formparsers.MultiPartParser.spool_max_size",
        "streamlit.runtime.scriptrunner.get_script_run_ctx",
        "streamlit.runtime.memory_uploaded_file_manager.MemoryUploadedFileManager.remove_file",
    ],
)
def test_uploads_work_without_a_private_name(visit, monkeypatch, name):
    assert "on the disk" not in visit("Your data").text("warning")
    if name == "starlette.formparsers":
        monkeypatch.setitem(sys.modules, name, None)
    else:
        monkeypatch.delattr(name)
    importlib.reload(file_memory)
    tab = visit("Your data")
    assert ("on the disk" in tab.text("warning")) == name.startswith("starlette")
    assert tab.upload(CLEAN.encode()).go("List").text("subheader").startswith("Visit")
