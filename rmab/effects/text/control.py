"""The test of the list against lots, as a table and in words."""

import math

import pandas as pd

from rmab.common.numbers import number, with_interval
from rmab.common.phrases import counted, joined
from rmab.common.shown_table import ShownTable
from rmab.effects.contrast import FEWEST_PEOPLE
from rmab.effects.control import Fault, Gap, GroupComparison
from rmab.effects.text.effect import moving
from rmab.model.domain import PLAIN_ACTIONS, Payoff
from rmab.records.text.kinds import noun
from rmab.records.text.states import titles

_CHECK = "Check that the share, the seed and the first {step} are those of the lists."
_FAULTS: dict[Fault, str] = {
    "lots chosen": "Visits in the lot group depend on people's states, so they were not all drawn "
    f"by lot. {_CHECK} Name the priority column, if there is one.",
    "unequal visits": f"One group got {{more}} per person than the other. {_CHECK}",
    "no visits": "Nobody was visited in this time. Give an earlier first {step}.",
}
_LEFT_OUT = " Left out {} made before the person could first be visited."
_LIKE_LOTS = (
    " Visits in the list group look drawn by lot too: either the lists found little to go on, or "
    "they were not followed."
)


def control_table(found: GroupComparison) -> pd.DataFrame:
    """Tabulate the list group's reward less the lot group's, per person and period."""
    payoff = found.history.payoff

    def row(state: str, gap: Gap) -> dict[str, object]:
        return {
            "state": state,
            "visits": sum(gap.visits),
            "effect": gap.effect.mean,
            "ci_low": gap.effect.low,
            "ci_high": gap.effect.high,
            "evidence": "groups not kept" if found.fault else "by lot",
            "list_people": gap.people[0],
            "control_people": gap.people[1],
            "list_visits": gap.visits[0],
            "control_visits": gap.visits[1],
            "list_reward": gap.rewards[0],
            "control_reward": gap.rewards[1],
        } | (_spending(payoff, gap) if payoff.actions != PLAIN_ACTIONS else {})

    gaps = [*found.by_state.items(), ("all", found.overall)]
    return pd.DataFrame([row(*each) for each in gaps]).round(4)


def _spending(payoff: Payoff, gap: Gap) -> dict[str, object]:
    costs = gap.given @ payoff.costs
    return {"list_cost": int(costs[0]), "control_cost": int(costs[1])} | {
        f"{group}_got_{kind}": int(counts[at])
        for at, kind in enumerate(payoff.actions[1:], 1)
        for group, counts in zip(("list", "control"), gap.given, strict=True)
    }


def _mix(found: GroupComparison) -> str:
    """What each group got, if there are several kinds."""
    if not found.history.payoff.several:
        return ""
    kinds = [noun(kind) for kind in found.history.payoff.actions[1:]]
    on_list, by_lot = (
        joined([counted(int(count), kind) for count, kind in zip(counts[1:], kinds, strict=True)])
        for counts in found.overall.given
    )
    return f" The list group got {on_list}, and the lot group {by_lot}."


def shown_groups(found: GroupComparison) -> ShownTable:
    def row(state: str, gap: Gap) -> dict[str, str]:
        sides = zip(("List group", "Lot group"), gap.rewards, gap.people, strict=True)
        told = not math.isnan(gap.effect.margin)
        return {
            "State at the start": state,
            **{
                name: f"{number(reward, 2)} ({counted(people, 'person', 'people')})".strip()
                for name, reward, people in sides
            },
            "Difference": with_interval(gap.effect, signed=True) if told else "Too few people",
        }

    gaps = [(titles(found.history.states)[state], gap) for state, gap in found.by_state.items()]
    gaps.append(("Everyone", found.overall))
    return ShownTable(pd.DataFrame([row(*each) for each in gaps]), control_table(found))


def control_finding(found: GroupComparison) -> str:
    step, effect = found.history.words.step, found.overall.effect
    if found.fault:
        more = "a much larger budget" if found.history.payoff.priced else "many more visits"
        fault = _FAULTS[found.fault].format(step=step, more=more)
        return f"These records are not a fair test of the list. {fault}"
    on_list, by_lot = found.overall.people
    if math.isnan(effect.margin):
        return (
            "These records cannot tell whether the list beats visits by lot. The list group has "
            f"{counted(on_list, 'person', 'people')} and the lot group {by_lot:,}. Each needs at "
            f"least {FEWEST_PEOPLE} who began in the same states."
        )
    verdict = {
        1: f"The list did better than visits by lot, by {moving(found.history, 1)}.",
        0: "These records cannot tell whether the list beats visits by lot.",
        -1: f"The list did worse than visits by lot, by {moving(found.history, -1)}.",
    }[effect.sign]
    return (
        f"{verdict} Over {counted(found.periods, step)}, it changed the reward per person and "
        f"{step} by {with_interval(effect, signed=True)} (95% interval; {on_list:,} people in the "
        f"list group, {by_lot:,} in the lot group).{_mix(found)}"
        + (_LIKE_LOTS if found.list_like_lots else "")
        + (_LEFT_OUT.format(counted(found.left_out, "move")) if found.left_out else "")
    )
