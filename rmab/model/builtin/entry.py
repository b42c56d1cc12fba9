"""What a built-in domain declares, and the pieces from which several are built."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from rmab.common.arrays import Array
from rmab.model.domain import Payoff, Words

Values = Mapping[str, float]
Shift = tuple[int, int, float]  # from category, to category, share of the first


@dataclass(frozen=True)
class Parameter:
    """A probability that a scenario may override."""

    label: str
    default: float
    assumed: bool = False  # ours, and not the paper's


def half_to_second(sizes: Array) -> list[Shift]:
    return [(0, 1, 0.5)] if len(sizes) > 1 else []


@dataclass(frozen=True)
class BuiltinDomain:
    title: str
    story: str  # one line
    source: str  # where its numbers come from
    about: str
    states: tuple[str, ...]
    payoff: Payoff
    words: Words
    shares: Mapping[str, float]
    transitions: Callable[[Values], Array]
    assumptions: tuple[str, ...]
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    category_notes: Mapping[str, str] = field(default_factory=dict)
    default_shifts: Callable[[Array], list[Shift]] = half_to_second
    usual_steps: int = 80
    on_contact: bool = False  # by default, a state is seen only on contact
    format_version: int = 3  # of the first scenario files that could name it


def shifted(states: int, by: int) -> Array:
    """Move everyone `by` states, stopping at the ends."""
    return np.eye(states)[np.clip(np.arange(states) + by, 0, states - 1)]


def numbered(states: int, first: int = 0) -> tuple[str, ...]:
    return tuple(str(first + state) for state in range(states))


def two_state_rows(second: list[list[list[float]]]) -> Array:
    """Complete the rows of two states, from the chances [category, action, state] of the second."""
    return np.stack([1 - np.array(second), np.array(second)], axis=-1)
