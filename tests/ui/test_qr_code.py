from unittest.mock import Mock

import pytest
import segno

from rmab.ui import qr_code, state

BOX = "This computer's address on the network"


@pytest.fixture
def share(visit, monkeypatch):
    """Opens Share at an address. Gives the tab, and the links that are drawn as codes."""
    monkeypatch.setattr(qr_code, "get_internal_ip", lambda: "192.168.1.20")
    monkeypatch.setattr(segno, "make_qr", made := Mock(wraps=segno.make_qr))

    def opened(origin, listening_on, token="abc"):
        options = {"server.address": listening_on, "server.port": 8501}
        monkeypatch.setattr(qr_code.st, "get_option", options.get)
        monkeypatch.setattr(state, "link", lambda: f"{origin}/?s={token}")
        return visit("Share"), lambda: [call.args[0] for call in made.call_args_list]

    return opened


@pytest.mark.parametrize(
    "origin", ["http://localhost:8501", "http://127.0.0.1:8501", "http://[::1]:8501"]
)
def test_no_code_where_nobody_else_could_open_it(share, origin):
    tab, coded = share(origin, "localhost")
    assert not coded() and "--server.address 0.0.0.0" in tab.text("caption")


@pytest.mark.parametrize("listening_on", ["0.0.0.0", "localhost"])  # directly, or through a proxy
def test_the_code_holds_the_link(share, listening_on):
    tab, coded = share("https://class.example/rmab", listening_on)
    assert coded() == ["https://class.example/rmab/?s=abc"] and tab.app.get("image")


@pytest.mark.parametrize("listening_on", ["0.0.0.0", None])
def test_a_teacher_on_localhost_gets_the_networks_address(share, listening_on):
    tab, coded = share("http://localhost:8501", listening_on)
    tab.set("text_input", BOX, " 10.0.0.7 ")
    assert coded() == ["http://192.168.1.20:8501/?s=abc", "http://10.0.0.7:8501/?s=abc"]
    for wrong in ("http://10.0.0.7", "localhost", ""):
        assert "give the address alone" in tab.set("text_input", BOX, wrong).text("caption")
    assert len(coded()) == 2


def test_a_long_link_gets_a_message(share):
    tab, coded = share("http://10.0.0.7:8501", "0.0.0.0", "x" * 4000)
    assert not coded() and "too long for a QR code" in tab.text("caption")
