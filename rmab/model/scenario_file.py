"""A scenario as a JSON file, and as the token in a shared link."""

import base64
import json
import re
import zlib
from typing import Any

from rmab.common.encoding import decode, require_size
from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.model.scenario import Scenario

MAX_TOKEN_LENGTH = 6_000  # leaves room under the 8 kB that common proxies allow a request line
_MAX_UNPACKED_TOKEN = 2_000_000
_FLAT_LIST = re.compile(r"\[\n[-+.,\deE\s]+\]")


def parse_json(data: bytes) -> object:
    require_size(len(data))
    text, _ = decode(data)
    if not text.strip():
        raise InputError("The scenario file is empty. It needs domain, arms and budget.")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"The scenario is not valid JSON at line {error.lineno}, column {error.colno}: "
            f"{error.msg}. Check the commas, straight quotes and brackets there."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            "The scenario's JSON is nested too deeply or holds an endless number. "
            "Check that this is a scenario file."
        ) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise InputError(f"The key {quoted(key)} appears twice. Keep one.")
        document[key] = value
    return document


def to_json(scenario: Scenario) -> str:
    """Indented JSON, with each row of numbers on one line. Plain ASCII survives any console."""
    text = json.dumps(scenario.document(), indent=2)
    return _FLAT_LIST.sub(lambda row: json.dumps(json.loads(row[0])), text) + "\n"


def to_token(scenario: Scenario) -> str | None:
    """The link's token, or None if the scenario is too large for a URL."""
    text = json.dumps(scenario.document(), separators=(",", ":")).encode()
    if len(text) > _MAX_UNPACKED_TOKEN:
        return None
    token = base64.urlsafe_b64encode(zlib.compress(text)).decode().rstrip("=")
    return token if len(token) <= MAX_TOKEN_LENGTH else None


def parse_token(token: str) -> object:
    damaged = InputError("The link is damaged or cut short. Ask for it again, or for the file.")
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(token + "=="), _MAX_UNPACKED_TOKEN)
    except (ValueError, zlib.error):
        raise damaged from None
    if not unpacker.eof:  # the checksum comes last, so this also catches a changed character
        raise damaged
    return parse_json(text)
