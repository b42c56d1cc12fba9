"""Names, counts and lists as a message gives them. Every layer may use these."""

import difflib
import unicodedata
from collections.abc import Iterable, Sequence

MAX_CHOICES = 16


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a huge number"
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(names[:MAX_CHOICES])
    return shown + (", ..." if len(names) > MAX_CHOICES else "")


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that a name is unknown, and which known one is nearest."""
    choices = list(known)
    problem = f"Unknown {kind} {quoted(name)}."
    if not choices:
        return f"{problem} There are none to set here, so remove it."
    typed = str(name)[:80].casefold()

    def likeness(choice: str) -> float:
        """How alike a known name is to the given one: as a whole, and in its start."""
        parts = (choice.casefold(), choice.casefold()[: len(typed)])
        return sum(difflib.SequenceMatcher(None, typed, part).ratio() for part in parts)

    nearest = max(choices, key=likeness)
    return f"{problem} Did you mean {nearest!r}? The choices are {listed(choices)}."


def file_stem(name: str) -> str:
    """Make a name safe for a file on any system. Letters of every script stay."""
    safe = (c if c == "-" or unicodedata.category(c)[0] in "LMN" else " " for c in name.lower())
    return "_".join("".join(safe).split())


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def joined(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
