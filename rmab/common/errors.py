"""Bad input, and other messages about one field of what a user gave.

A field is a scenario's key, such as "change.after_step", or an option, such as "order". Messages
never name it themselves: a command shows it as a flag, and a page as the title of a box.
"""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Message:
    text: str  # in lower case at first if the field is its subject: "must be at least 1."
    field: str | None = None
    warning: bool = False

    def labelled(self, label: str | None) -> str:
        if not label:
            return self.text[:1].upper() + self.text[1:]
        return f"{label}{' ' if self.text[:1].islower() else ': '}{self.text}"


Notes = list[Message]


class InputError(ValueError):
    """Bad input. The message names the cause and the fix, and is safe to show to a user.

    Attributes
    ----------
    field : str or None
        The scenario key or the option that is wrong, or that would settle the matter.

    Examples
    --------
    >>> import rmab
    >>> try:
    ...     rmab.simulate({"domain": "maternal", "arms": 0, "budget": 0})
    ... except rmab.InputError as error:
    ...     print(error.field, "|", error)
    arms | arms must be at least 1, but is 0.
    """

    def __init__(self, text: str = "", field: str | None = None, *others: Message) -> None:
        self.field, self.messages = field, (Message(text, field), *others)
        super().__init__(self.worded(lambda message: message.labelled(message.field)))

    def worded(self, word: Callable[[Message], str]) -> str:
        return "\n".join(map(word, self.messages))


class Question(InputError):
    """Nothing is wrong, but only the user can say what is meant. The field takes the answer."""
