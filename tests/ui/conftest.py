import json
from unittest.mock import Mock

import pytest
from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from rmab.model.scenario_file import to_token
from rmab.ui import sidebar
from rmab.ui.menu import PAGES
from tests.helpers import ROOT, scenario
from tests.jobs.conftest import computed  # noqa: F401


class Visitor:
    """One browser tab. Every action checks that the page raised nothing."""

    def __init__(self, page, token):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        self.tabs = {}
        if token is not None:
            self.app.query_params["s"] = token
        self.go(page)

    def run(self):
        """With every fold of the sidebar open, and the chosen tabs."""
        for key, value in (dict.fromkeys(sidebar._FOLDED, True) | self.tabs).items():
            self.app.session_state[key] = value
        self.app.run()
        assert not self.app.exception
        return self

    def go(self, page):
        self.app.switch_page(PAGES[page])
        return self.run()

    def find(self, kind, name):
        return next(each for each in getattr(self.app, kind) if name in (each.key, each.label))

    def set(self, kind, name, value):
        self.find(kind, name).set_value(value)
        return self.run()

    def click(self, name):
        self.find("button", name).click()
        return self.run()

    def upload(self, data, name="file"):
        self.app.file_uploader[0].upload(name, data)
        return self.run()

    def download_list(self):
        """As a click on a download button does. The browser tests make the real click."""
        opened = self.app.session_state["records"].opened
        opened.issued = opened.offered
        return self.run()

    def text(self, kind):
        shown = " ".join(each.value for each in getattr(self.app, kind))
        return shown.replace("\\", "").replace("\u00a0", " ")

    @property
    def chart(self):
        """What the page's live chart was given."""
        found = self.app.get("bidi_component")
        [data] = [each.proto.json for each in found if each.proto.component_name == "live_chart"]
        return json.loads(data)

    @property
    def programme(self):
        return self.app.session_state["records"].opened.latest

    @property
    def scenario(self):
        return self.app.session_state["state"].scenario


@pytest.fixture
def visit(monkeypatch, tmp_path):
    monkeypatch.setenv("RMAB_PROGRAMMES", str(tmp_path / "kept"))
    # The app's components are its own, and looking for others reads every installed package.
    monkeypatch.setattr(BidiComponentManager, "discover_and_register_components", Mock())

    def open_page(page="Compare", token="small", **keys):
        return Visitor(page, to_token(scenario(**keys)) if token == "small" else token)

    return open_page
