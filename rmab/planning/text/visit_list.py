"""The visit list as a table with reasons, and as a sentence."""

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.phrases import counted, joined
from rmab.effects.text.effect import moving
from rmab.model.domain import Payoff
from rmab.planning.handout import Handout
from rmab.planning.replay import period_title
from rmab.planning.text.reasons import reasons
from rmab.planning.visit_list import VisitList

_RULES = {
    "slipped": "Those who just got worse come first, and then the worst off.",
    "rota": "Those who have waited longest come first.",
}


def handout_of(found: VisitList) -> Handout:
    history, chosen = found.history, found.chosen
    picks = {
        "person": chosen,
        "action": found.picks.actions[chosen],
        "by_lot": found.picks.by_lot[chosen],
        "state": pd.Categorical(np.array([*history.states, ""])[history.people.state[chosen]]),
        "index": found.scores[chosen].astype(float).round(4) + 0.0,
        "reason": pd.Categorical(np.array(reasons(found), dtype=str)),
    }
    period, reach = period_title(history), found.valuation.reach
    return Handout(history, found.roster, period, pd.DataFrame(picks), reach)


def whom_to_visit(payoff: Payoff, actions: Array, period: str) -> str:
    """Open a list's finding, as in "Visit 80 people in week 9". `actions` are those listed."""
    listed = f"{counted(len(actions), 'person', 'people')} in {period}"
    heads = np.bincount(actions, minlength=len(payoff.actions))
    mix = [f"{name} for {n:,}" for name, n in zip(payoff.actions, heads, strict=True)][1:]
    return f"Reach {listed}: {joined(mix)}" if payoff.several else f"Visit {listed}"


def list_finding(found: VisitList) -> str:
    actions, period = found.picks.actions[found.chosen], period_title(found.history)
    opening = whom_to_visit(found.history.payoff, actions, period)
    if found.valuation.blind:
        lack = "is too little" if found.history.on_contact else "are no visits"
        return f"{opening}. This list is a lottery, as there {lack} to learn from yet."
    if found.valuation.is_rule:
        return f"{opening}. {_RULES[found.valuation.learner]}"
    finding = f"{opening}. The list aims at {moving(found.history, 1)}."
    if count := int(found.useless[found.chosen].sum()):
        finding += f" Little or no gain is expected for {count:,} of these people."
    return finding
