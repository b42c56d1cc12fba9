"""What a sentence calls the states of a programme's records."""

from collections.abc import Iterable

from rmab.common.phrases import quoted
from rmab.model.domain import state_titles
from rmab.records.history import History


def titles(states: tuple[str, ...]) -> dict[str, str]:
    return dict(zip(states, state_titles(states), strict=True))


def being(states: tuple[str, ...], among: Iterable[str]) -> str:
    """To follow "were": "listening well (S)", or with a user's own labels, "in 'high'"."""
    if state_titles(states) == states:
        return f"in {' or '.join(map(quoted, among))}"
    return " or ".join(
        title[0].lower() + title[1:] for title in map(titles(states).__getitem__, among)
    )


def people_in(states: tuple[str, ...], among: Iterable[str]) -> str:
    return f"people {'who were ' * (state_titles(states) != states)}{being(states, among)}"


def reward_key(history: History) -> str:
    pay = zip(state_titles(history.states), history.payoff.rewards[0], strict=True)
    return f"Reward is a score for each state: {', '.join(f'{r:g} for {s}' for s, r in pay)}."
