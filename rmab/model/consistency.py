"""The checks that weigh a scenario's keys against each other."""

from collections.abc import Iterable, Mapping, Sequence

from rmab.common.errors import InputError
from rmab.common.phrases import unknown
from rmab.model import limits
from rmab.model.domain import Payoff
from rmab.model.parts import Change


def check_budget(budget: int, arms: int, priority_size: int, payoff: Payoff) -> None:
    least, most = priority_size * payoff.cheapest, arms * max(payoff.costs)
    if payoff.priced and budget > most:
        raise InputError(
            f"The budget (M = {budget:,}) is more than the dearest intervention for "
            f"everyone would cost ({most:,}). Lower M or raise N.",
            "budget",
        )
    if budget > most:
        raise InputError(
            f"The budget (M = {budget:,}) is larger than the number of people "
            f"(N = {arms:,}). Lower M or raise N.",
            "budget",
        )
    if least > budget:
        too_much = f"who would cost {least:,}, more" if payoff.priced else "larger"
        raise InputError(
            f"makes a group of {priority_size:,}, {too_much} than the budget of "
            f"{budget:,}. Lower the share or raise the budget.",
            "priority_share",
        )


def check_capacity(capacity: int, by_stay: bool) -> None:
    if capacity > limits.MAX_ARMS:
        fix = "Lengthen the stay" if by_stay else "Have fewer join"
        raise InputError(
            f"would bring the total to {capacity:,} people, past the limit of "
            f"{limits.MAX_ARMS:,}. {fix}, lower N or shorten the run.",
            "stay" if by_stay else "arrivals",
        )


def check_stay(arrivals: int) -> None:
    if arrivals:
        raise InputError(
            "cannot be combined with arrivals, as a newcomer already takes each leaver's place. "
            "Remove one of the two.",
            "stay",
        )


def check_on_contact(payoff: Payoff, has_trait: bool) -> None:
    if has_trait:
        raise InputError(
            "cannot be combined with states that are seen only on contact. Remove one of the two.",
            "trait_accuracy",
        )
    if payoff.several:
        raise InputError(
            "cannot be on_contact with several interventions, as it is not known which of them "
            "show the state. Keep one intervention, or let the state always be seen.",
            "observed",
        )
    if payoff.states > limits.MAX_UNSEEN_STATES:
        raise InputError(
            f"cannot be on_contact with {payoff.states} states. Use {limits.MAX_UNSEEN_STATES} at "
            "most, or let the state always be seen.",
            "observed",
        )


def check_trait(categories: Sequence[str]) -> None:
    if len(categories) > limits.MAX_TRAIT_VALUES:
        raise InputError(
            f"needs a model with at most {limits.MAX_TRAIT_VALUES} categories, as the answer "
            "names one. Remove it, or choose another model.",
            "trait_accuracy",
        )


def check_change(change: Change, steps: int, categories: Sequence[str]) -> None:
    if change.after_step > steps:
        raise InputError(
            f"is {change.after_step:,}, past the last step ({steps:,}). Lower it or "
            "lengthen the run.",
            "change.after_step",
        )
    if change.moves is None and len(categories) == 1:
        raise InputError(
            "needs a second category to move to. Add one, or remove the change.", "change"
        )
    moved = dict.fromkeys(categories, 0.0)
    for move in change.moves or ():
        require_known("change.moves", "category", (move.source, move.target), categories)
        moved[move.source] += move.share
    source = max(moved, key=moved.__getitem__)
    if moved[source] > 1 + 1e-9:
        raise InputError(
            f"The shares from {source!r} sum to {moved[source]:g}. Make them sum to 1 at most.",
            "change.moves",
        )


def require_known(field: str, noun: str, names: Iterable[str], known: Iterable[str]) -> None:
    allowed = dict.fromkeys(known)
    for name in names:
        if name not in allowed:
            raise InputError(unknown(noun, name, allowed), field)


def check_weights(
    field: str, noun: str, weights: Mapping[str, float] | None, known: Sequence[str]
) -> None:
    if weights is not None:
        require_known(field, noun, weights, known)
        if not any(weights.values()):
            raise InputError(f"Every weight is 0. Give at least one {noun} more than 0.", field)
