"""What a sentence calls the states of a programme's records."""

from collections.abc import Iterable

from rmab.common.phrases import quoted
from rmab.model.domain import state_titles
from rmab.records.history import History

_MOST_NAMED = 4
TOLD_BY_ENDS = 3  # with more states, a move can pass neither the worst nor the best


def titles(states: tuple[str, ...]) -> dict[str, str]:
    return dict(zip(states, state_titles(states), strict=True))


def being(states: tuple[str, ...], among: Iterable[str], lettered: bool = False) -> str:
    """Word states to follow "were", as in "listening well" or "in 'high'".

    `lettered` gives "listening well (S)", for a file whose other columns hold the letter alone.
    """
    among = tuple(among)
    if len(among) > _MOST_NAMED and among == states[states.index(among[0]) :][: len(among)]:
        return f"in any of {quoted(among[0])} to {quoted(among[-1])}"
    if state_titles(states) == states:
        return f"in {' or '.join(map(quoted, among))}"
    words = titles(states)
    # Last, or "not listening or listening well" would seem to deny both.
    among = tuple(sorted(among, key=lambda name: words[name].startswith("Not ") and not lettered))
    return " or ".join(words[name].lower() + (f" ({name})" if lettered else "") for name in among)


def people_in(states: tuple[str, ...], among: Iterable[str]) -> str:
    who = "people" if state_titles(states) == states else "people who were"
    return f"{who} {being(states, among)}"


def reward_key(history: History) -> str:
    pay = zip(state_titles(history.states), history.payoff.rewards[0], strict=True)
    return f"Reward is a score for each state: {', '.join(f'{r:g} for {s}' for s, r in pay)}."
