"""Lists as a user types them in a flag or a box."""

from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.model.limits import MAX_MAGNITUDE


def label_list(text: str | None) -> tuple[str, ...] | None:
    """Read text such as "low, mid". Empty text is an empty list."""
    return None if text is None else tuple(filter(None, map(str.strip, text.split(","))))


def number_list(field: str, text: str | None) -> tuple[float, ...] | None:
    """Read text such as "5, 50"."""
    if text is None or not text.strip():
        return None
    try:
        found = tuple(float(part.strip().removesuffix("%")) for part in text.split(","))
    except ValueError:
        found = (float("nan"),)
    if not all(abs(number) <= MAX_MAGNITUDE for number in found):
        raise InputError(f"must be numbers with commas between, but are {quoted(text)}.", field)
    return found
