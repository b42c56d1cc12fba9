"""The one error that bad input raises, and the wording of its messages."""

import difflib
from collections.abc import Iterable, Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

MOST_PROBLEMS = 3
MOST_CHOICES = 16

_EXPECTED = {
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "string_type": "must be text in quotes",
    "tuple_type": "must be a list in [ ]",
    "dict_type": "must be an object in { }",
    "model_type": "must be an object in { }",
}
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class InputError(ValueError):
    """Bad input. The message names the cause and the fix, and is safe to show to a user."""


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) > 10**30:
        return "a huge number"
    text = repr(str(value)) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def listed(names: Sequence[str]) -> str:
    shown = ", ".join(names[:MOST_CHOICES])
    return shown + (", ..." if len(names) > MOST_CHOICES else "")


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Say that a name is unknown, and which known one is nearest."""
    choices = list(known)
    problem = f"unknown {kind} {quoted(name)}."
    if not choices:
        return f"{problem} There are none to set here, so remove it."
    typed = str(name)[:80].casefold()

    def likeness(choice: str) -> float:
        """To the whole name, and to its start."""
        parts = (choice.casefold(), choice.casefold()[: len(typed)])
        return sum(difflib.SequenceMatcher(None, typed, part).ratio() for part in parts)

    nearest = max(choices, key=likeness)
    return f"{problem} Did you mean {nearest!r}? The choices are {listed(choices)}."


def explain(error: ValidationError, within: str = "") -> InputError:
    """Reword pydantic's findings so that each names its field."""
    problems = error.errors(include_url=False)
    # A list whose entries are wrong is also reported as too short, which would mislead.
    causes = [problem for problem in problems if problem["type"] != "too_short"] or problems
    lines = [_sentence(problem, within) for problem in causes[:MOST_PROBLEMS]]
    if len(causes) > MOST_PROBLEMS:
        lines.append(f"There are {len(causes) - MOST_PROBLEMS:,} more problems.")
    return InputError("\n".join(lines))


def _sentence(problem: ErrorDetails, within: str) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in problem["loc"])
    field = (within + "".join(parts)).lstrip(".")
    kind, context = problem["type"], problem.get("ctx", {})
    if kind == "value_error":
        return f"{field}: {context['error']}" if field else str(context["error"])
    if kind == "missing":
        return f"{field} is missing. Add it."
    if kind == "too_long":
        return f"{field} has too many entries. The limit is {context['max_length']:,}."
    if kind == "too_short":
        return f"{field} needs at least {context['min_length']} entry. Add one."
    expected = _EXPECTED.get(kind, problem["msg"].replace("Input should", "must"))
    for bound, words in _BOUNDS.items():
        if bound in context:
            expected = f"must be {words} {context[bound]:,.15g}"
    return f"{field or 'The scenario'} {expected}, but is {quoted(problem['input'])}."
