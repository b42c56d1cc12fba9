"""A QR code of the scenario's link, for a room of phones."""

import re
from ipaddress import ip_address
from urllib.parse import urlsplit

import segno
import streamlit as st
from streamlit.net_util import get_internal_ip

from rmab.ui import show

_LONGEST_LINK = 900  # characters; a denser code cannot be read from across a room
_WIDTH = 260
_HOST = re.compile(r"[a-z\d][a-z\d.-]*", re.IGNORECASE)


def draw(link: str) -> None:
    if not (address := _for_others(link)):
        return
    if len(address) > _LONGEST_LINK:
        st.caption("This link is too long for a QR code. Send the link or the file.")
        return
    # Black on white in a dark theme too, as many cameras read no other.
    code = segno.make_qr(address, error="l").svg_inline(light="#fff", omitsize=True)
    svg = code.replace("<svg ", '<svg xmlns="http://www.w3.org/2000/svg" ', 1)
    st.image(svg, width=_WIDTH, alt="A QR code of the link")
    show.caption(f"Scan it to open this scenario at {urlsplit(address).netloc}.")


def _for_others(link: str) -> str | None:
    """The link as another device must give it, or None if no other can reach this server."""
    parts, listening_on = urlsplit(link), st.get_option("server.address")
    if not is_local(parts.hostname):
        return link
    if listening_on and is_local(listening_on, or_unspecified=False):
        st.caption(
            "Only this computer can reach this server. For a QR code that a class can scan, start "
            "it with `--server.address 0.0.0.0`."
        )
        return None
    guess = "" if is_local(own := get_internal_ip()) else own
    host = st.text_input("This computer's address on the network", guess, width=_WIDTH) or ""
    if is_local(host := host.strip()) or not _HOST.fullmatch(host):
        st.caption("For a QR code, give the address alone, such as 192.168.1.20.")
        return None
    return parts._replace(netloc=f"{host}:{st.get_option('server.port')}").geturl()


def is_local(host: str | None, or_unspecified: bool = True) -> bool:
    """Whether a host stands for whichever computer uses it. To a server, 0.0.0.0 does not."""
    try:
        address = ip_address(host or "127.0.0.1")
    except ValueError:
        return f".{host}".lower().endswith(".localhost")
    return address.is_loopback or (or_unspecified and address.is_unspecified)
