"""A comparison's answer, and its caveats, in plain sentences."""

import numpy as np

from rmab.common.arrays import Array
from rmab.common.intervals import estimate
from rmab.common.numbers import head_count, number, percent
from rmab.common.phrases import counted, joined, listed
from rmab.comparison.comparison import Comparison, affords_everyone, affords_nobody, has_a_choice
from rmab.comparison.text.doubt import open_question
from rmab.comparison.text.measures import average, figure
from rmab.model.domain import Model
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES, resolve
from rmab.policies.wiql import QUICK_EXPLORATION_SCALE, exploration_chance
from rmab.simulation.truth import MAX_GROUPS, solved_indices
from rmab.solvers.ceiling import Ceiling
from rmab.solvers.tableau import FALLBACK_DISCOUNT

_WORTH_A_NOTE = 0.01  # of a budget that need not be spent


def finding(comparison: Comparison) -> str:
    if question := open_finding(comparison):
        return question
    scenario, means, ranking = comparison.scenario, comparison.means, comparison.ranking()
    settled = no_choice(scenario) if _spenders(scenario) or affords_nobody(scenario) else None
    first = ranking[0] if ranking and not settled else comparison.recommended()
    if settled and first == comparison.label_of("none"):  # the others all know the model
        first = next(iter(_spenders(scenario)), first)
    rival = None
    if planner := not settled and len(ranking) < 2 and comparison.label_of("lp"):
        first, rival = planner, comparison.label_of("opt")
    outcome = average(comparison.measure, estimate(means[first]), scenario.model.words)
    if settled:
        opening = f"{settled}: expect {outcome}."
    elif len(ranking) < 2:
        opening = f"{first} gives {outcome}."
    elif scenario.trials == 1 and not scenario.refits:
        return f"One trial cannot tell the policies apart. Add trials. Here {first} had {outcome}."
    elif len(best := comparison.leaders()) > 1:
        opening = f"Too close to call: {joined(best)} each give about {outcome}."
    else:
        which = " of the usable policies" if len(ranking) < len(means) else ""
        opening, rival = f"{first} does best{which}: {outcome}.", ranking[1]
    return opening + _leads(comparison, first, rival)


def _leads(comparison: Comparison, label: str, rival: str | None) -> str:
    """State the clear leads: over the runner-up, and over doing nothing or else Random."""
    none = comparison.label_of("none")
    others = {rival: rival} if rival else {}
    if baseline := none or comparison.label_of("random"):
        others[baseline] = f"with {under_none(comparison.scenario)}" if none else baseline
    leads = [
        f"{figure(comparison.measure, lead)} more than {name}"
        for other, name in others.items()
        if (lead := comparison.lead(label, other)).sign > 0
    ]
    return f" That is {', and '.join(leads)}." if leads else ""


def under_none(scenario: Scenario) -> str:
    """What the policy None comes to. It is not a budget of 0 if there is a priority group."""
    if scenario.priority_size:
        return "the priority group alone"
    return f"no {scenario.model.words.actions}"


def no_choice(scenario: Scenario) -> str | None:
    """Why every policy comes to the same, as the start of a sentence."""
    words = scenario.model.words
    if has_a_choice(scenario):
        return None
    if affords_everyone(scenario):
        return f"The budget covers every {words.arm}, so there is nothing to choose"
    reached = "visited" if words.action == "visit" else "picked"
    return f"With a budget of {scenario.budget:,}, nobody is {reached}"


def _spenders(scenario: Scenario) -> list[str]:
    return [choice.shown_as for choice in scenario.policies if POLICIES[choice.name].intervenes]


def open_finding(comparison: Comparison) -> str | None:
    """Say so if a fitted model's records cannot tell the best policy's gain from nothing."""
    scenario, best = comparison.scenario, comparison.recommended()
    if affords_nobody(scenario) or best == comparison.label_of("none"):
        return None
    gain = comparison.gain(best)
    return open_question(scenario, gain, comparison.measure) if gain else None


def final_exploration(scenario: Scenario, choice: PolicyChoice) -> float:
    """WIQL's chance of picking at random in the last step; 0 for other policies."""
    if choice.name != "wiql":
        return 0.0
    scale = resolve(choice)[1].exploration_scale
    last_step = scenario.warm_up + scenario.steps
    return exploration_chance(scenario.arms if scale is None else scale, last_step)


def quicker_exploration_scale(scenario: Scenario) -> float:
    return min(QUICK_EXPLORATION_SCALE, scenario.steps * 5 // 8)


def exploration_warning(scenario: Scenario) -> str | None:
    choice = max(scenario.policies, key=lambda each: final_exploration(scenario, each))
    if (chance := final_exploration(scenario, choice)) <= 0.5 or not has_a_choice(scenario):
        return None
    return (
        f"{choice.shown_as} would still pick at random {percent(chance)} of the time in the last "
        f"{scenario.model.words.step}, so it hardly uses what it learns."
    )


def ceiling_note(bound: Ceiling, may_skip: bool = False) -> str:
    if bound.mean is None:
        return f"The ceiling is left out: {bound.reason}."
    if may_skip:
        return (
            f"The ceiling averages {number(bound.mean)}. It too may spend less than the budget, so "
            "no policy beats it, but for luck."
        )
    return (
        f"The ceiling averages {number(bound.mean)}. No policy that spends its budget beats that, "
        "but for luck. Spending less can, where acting does harm."
    )


def pooled_note(scenario: Scenario) -> str | None:
    if not any(choice.name == "pooled" for choice in scenario.policies):
        return None
    note = "Pooled is this project's own method, not the paper's."
    if scenario.builtin and len(scenario.model.categories) <= MAX_GROUPS:
        note += " It gains less where everyone differs than with a few categories, as here."
    return note


def wiql_note(scenario: Scenario) -> str | None:
    for choice in scenario.policies:
        scale = choice.options.get("exploration_scale")
        if choice.name == "wiql" and scale not in (None, scenario.arms):
            return f"{choice.shown_as} explores with k = {scale:g} here; the paper has k = N."
    return None


def model_notes(scenario: Scenario) -> list[str]:
    if scenario.has_clock:  # OPT does not use the plain index
        return []
    indices = solved_indices(scenario.model)
    return fallback_notes(scenario.model, indices.indexable, indices.multichain)


def index_unit_note(model: Model) -> str | None:
    if model.payoff.several:
        return (
            "With several interventions, an index is what one is worth for each unit of its cost. "
            "At the price that spends the budget, each person gets the one that gains most."
        )
    each = f"An index is for one whole {model.words.action}, which costs {model.payoff.cheapest:,}."
    return each if model.payoff.priced else None


def unused_note(comparison: Comparison) -> str | None:
    scenario, words = comparison.scenario, comparison.scenario.model.words
    unused = max((comparison.unused_visits(label) for label in _spenders(scenario)), default=0)
    if unused <= (_WORTH_A_NOTE * scenario.budget if scenario.may_skip else 0):
        return None
    payoff, short = scenario.model.payoff, scenario.rest_steps or any(scenario.dropout.values())
    causes = {
        "those not expected to gain are skipped": scenario.may_skip,
        f"too few {words.arms} are eligible at times": short,
        f"what is left is too little for one more {words.action}": any(
            amount % payoff.cheapest for amount in (scenario.budget, *payoff.costs)
        ),
    }
    why = ", or ".join(cause for cause, applies in causes.items() if applies)
    return (
        f"{why.capitalize()}, so up to {head_count(unused)} of the {words.budget(scenario.budget)} "
        "go unused on average."
    )


def fallback_notes(model: Model, indexable: Array, multichain: Array) -> list[str]:
    """Where the plain index does not exist, and what stands in for it."""
    instead = (
        "There a cheaper action can return as the price falls, so OPT's choices are approximate."
        if model.payoff.several
        else "There OPT ranks by the Q difference at the relaxation's price."
    )
    problems = (
        (
            multichain,
            "Several closed classes, and so no average-reward index, in {}. "
            f"A discount of {FALLBACK_DISCOUNT} is used there.",
        ),
        (~indexable, "No Whittle index exists (not indexable) in {}. " + instead),
    )
    names = np.array(model.categories)
    return [
        text.format(
            f"{counted(int(where.sum()), 'category', 'categories')} ({listed(list(names[where]))})"
        )
        for where, text in problems
        if where.any()
    ]


def gain_share_note(comparison: Comparison) -> str | None:
    """Why the gain share is empty, where OPT and Random both ran."""
    opt, random = comparison.label_of("opt"), comparison.label_of("random")
    if not (opt and random) or (sign := comparison.lead(opt, random).sign) > 0:
        return None
    how = "does worse than" if sign else "cannot be told apart from"
    return f"The gain share is empty: {opt} {how} {random}, so there is no gain to share."
