from unittest.mock import Mock

import pytest
from streamlit.runtime.uploaded_file_manager import DeletedFile

from rmab.ui import file_memory


@pytest.mark.parametrize("several", [False, True])
def test_a_box_that_is_sent_again_after_it_was_emptied_is_ignored(monkeypatch, several):
    """A browser does that if a button is clicked just as the upload's answer appears."""
    monkeypatch.setattr(file_memory, "st", page := Mock(session_state={}))
    file_memory._box("Records", "box", receive := Mock(), several)
    page.session_state["box 0"] = [DeletedFile("id")] if several else DeletedFile("id")
    page.file_uploader.call_args.kwargs["on_change"]()
    assert (receive.called, page.session_state["box count"]) == (False, 0)
