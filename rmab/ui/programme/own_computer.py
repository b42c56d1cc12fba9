"""Whether the visitor sits at the computer that serves the app. If in doubt, they do not."""

from collections.abc import Mapping
from urllib.parse import urlsplit

import streamlit as st

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_FROM_A_PROXY = (
    "forwarded",
    "x-forwarded-",
    "via",
    "x-real-ip",
    "x-original-",
    "cf-",
    "tailscale-",
)


def is_own_computer() -> bool:
    address, port = (st.get_option(f"server.{name}") for name in ("address", "port"))
    context = st.context
    return not context.ip_address and is_direct(address, port, context.headers, context.url)


def is_direct(address: str | None, port: int, headers: Mapping[str, str], url: str | None) -> bool:
    """Whether a server listens to its own computer alone, and a browser came straight to it.

    A proxy connects from that computer too, but it adds headers, or has an address of its own.
    """
    named = {name.lower(): value for name, value in headers.items()}
    if address not in _LOOPBACK or any(name.startswith(_FROM_A_PROXY) for name in named):
        return False
    try:
        seen = [
            urlsplit(each or "") for each in (f"//{named.get('host')}", named.get("origin"), url)
        ]
        return all(each.hostname in _LOOPBACK and (each.port or 80) == port for each in seen)
    except ValueError:
        return False
