"""What a sentence calls a kind of intervention from the records."""

import re

from rmab.model.domain import PLAIN_ACTIONS
from rmab.records import vocabulary


def noun(kind: str) -> str:
    """Name a kind of intervention by a noun that takes an s, which a user's label may not."""
    if kind == PLAIN_ACTIONS[1]:
        return "visit"
    return (
        kind.lower()
        if re.fullmatch(vocabulary.COUNTABLE, kind.lower())
        else f"{kind!r} intervention"
    )


def one(kind: str) -> str:
    name = noun(kind)
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}"


def many(kind: str) -> str:
    return f"{noun(kind)}s"


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]
