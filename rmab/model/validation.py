"""Pydantic's findings, reworded so that each names its field and the fix."""

from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from rmab.common.errors import InputError, Message
from rmab.common.phrases import quoted

T = TypeVar("T", bound=BaseModel)
MAX_PROBLEMS = 3

_EXPECTED = {
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "bool_type": "must be true or false",
    "string_type": "must be text in quotes",
    "tuple_type": "must be a list in [ ]",
    "dict_type": "must be an object in { }",
    "model_type": "must be an object in { }",
}

_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


def _explained(error: ValidationError, within: str) -> InputError:
    problems = error.errors(include_url=False)
    # A list whose entries are wrong is also reported as too short, which would mislead.
    causes = [problem for problem in problems if problem["type"] != "too_short"] or problems
    first, *others = (_message(problem, within) for problem in causes[:MAX_PROBLEMS])
    if len(causes) > MAX_PROBLEMS:
        others.append(Message(f"There are {len(causes) - MAX_PROBLEMS:,} more problems."))
    return InputError(first.text, first.field, *others)


def _message(problem: ErrorDetails, within: str) -> Message:
    place, text = problem["loc"], _text(problem)
    if isinstance(raised := problem.get("ctx", {}).get("error"), InputError):
        place, text = (*place, raised.field or ""), raised.messages[0].text
    parts = (f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in place)
    if field := (within + "".join(parts)).strip("."):
        return Message(text, field)
    return Message(f"The scenario {text}" if text[:1].islower() else text)


def _text(problem: ErrorDetails) -> str:
    code, context = problem["type"], problem.get("ctx", {})
    if code == "missing":
        return "is missing. Add it."
    if code == "too_long":
        return f"has too many entries. The limit is {context['max_length']:,}."
    if code == "too_short":
        return f"needs at least {context['min_length']} entry. Add one."
    expected = _EXPECTED.get(code, problem["msg"].replace("Input should", "must"))
    for bound, words in _BOUNDS.items():
        if bound in context:
            expected = f"must be {words} {context[bound]:,.15g}"
    return f"{expected}, but is {quoted(problem['input'])}."


def checked(schema: type[T], document: object, within: str = "") -> T:
    try:
        return schema.model_validate(document)
    except ValidationError as error:
        raise _explained(error, within) from None
