"""Which version of the scenario format first held what."""

from collections.abc import Set

from rmab.model.builtin.entry import BuiltinDomain
from rmab.model.domain import PLAIN_ACTIONS, Model

VERSION = 3
NEW_ADVICE = ("cost_per_worker", "currency", "chosen_policy", "present_policy", "outcome")
_SINCE_VERSION_2 = (*NEW_ADVICE, "spend_all", "fair_share", "trait_accuracy")
_PERIODS_SINCE_VERSION_2 = ("fortnight", "quarter", "year")
_SINCE_VERSION_3 = ("random_share", "observed", "stay")


def lowest_version(keys: Set[str], model: Model, builtin: BuiltinDomain | None) -> int:
    """The first format that holds a scenario, so that older releases open all that they can."""
    payoff, fitted = model.payoff, model.fitted
    is_refuted = fitted and (fitted.contradicted or fitted.measured)
    if is_refuted or payoff.ordered or not keys.isdisjoint(_SINCE_VERSION_3):
        return 3
    is_new = (
        fitted
        or payoff.actions != PLAIN_ACTIONS
        or payoff.priced
        or not keys.isdisjoint(_SINCE_VERSION_2)
        or model.words.step in _PERIODS_SINCE_VERSION_2
    )
    return max(2 if is_new else 1, builtin.format_version if builtin else 1)
