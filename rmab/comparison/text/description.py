"""A scenario in words: what was set, and what we assumed."""

import numpy as np

from rmab.common.numbers import number, percent
from rmab.common.phrases import counted, joined, listed
from rmab.comparison.text.measures import measure_title
from rmab.model.builtin.entry import BuiltinDomain
from rmab.model.domain import PLAIN_ACTIONS, Payoff
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies.base import Policy
from rmab.simulation.truth import MAX_GROUPS

_ASSUMED = {
    "pooled": "Pooled is this project's own method. It is not in the paper.",
    "memory": "Memory is this project's own method. It is not in the paper.",
    "lp": "LP is the ID policy of Hong et al. (2024), on a plan that is made once. It is not in "
    "the paper.",
    "ab": "AB's step sizes and exploration are ours. The paper lists none.",
    "thompson": "Thompson is the usual rival in this field. It is not in the paper.",
    "fu": "Fu's step size, discount and grid are ours. The paper lists none.",
}
_IN_BRIEF = {
    "opt": "knows everyone's true behaviour, as no programme can",
    "lp": "knows that behaviour, and follows the ceiling's plan",
    "pooled": "learns from those who are alike",
    "wiql": "learns each one alone",
    "greedy": "goes for the quickest gain",
    "myopic": "picks the worst off first",
    "memory": "learns from each one's recent past",
    "slipped": "picks those who just got worse",
    "rota": "takes everyone in turn",
    "random": "is a lottery",
    "thompson": "learns by trying its guesses",
    "ab": "is an earlier learner",
    "fu": "is an earlier learner",
}


def setting(scenario: Scenario, trials: int | None = None) -> str:
    words = scenario.model.words
    costs = f" ({intervention_costs(scenario.model.payoff)})" if words.priced else ""
    return (
        f"{scenario.model.name}: {counted(scenario.arms, words.arm, words.arms)}, "
        f"{words.budget(scenario.budget)}{costs}, "
        f"{counted(scenario.steps, words.step)}. "
        f"Simulated {counted(trials or scenario.trials, 'time')}."
    )


def domain_notes(builtin: BuiltinDomain) -> list[str]:
    return [builtin.story, builtin.about, f"Source: {builtin.source}"]


def clock_notes(scenario: Scenario) -> list[str]:
    """What it means for the figures that states are unseen, or that stays are limited."""
    words, notes = scenario.model.words, []
    if scenario.on_contact:
        notes.append(f"Policies see a state only when they pick that {words.arm}.")
    if scenario.stay:
        notes.append(
            f"Each {words.arm} is replaced after {counted(scenario.stay, words.step)}, and any "
            "benefit after leaving counts as zero."
        )
    return notes


def policy_key(scenario: Scenario) -> str:
    """What the names in a legend stand for."""
    known = (choice for choice in scenario.policies if choice.name in _IN_BRIEF)
    return " ".join(f"{choice.shown_as} {_IN_BRIEF[choice.name]}." for choice in known)


def outcome_note(scenario: Scenario) -> str:
    """What is counted, and that the policies aim at the reward whatever is shown."""
    model, payoff = scenario.model, scenario.model.payoff
    titles = np.array(model.state_titles)
    worst, best = (listed(list(titles[where])) for where in (payoff.worst, payoff.best))
    engaged, top = (measure_title(key, model.words).capitalize() for key in ("engaged", "best"))
    return (
        f'"{engaged}" counts those in any state but {worst}. "{top}" counts those in {best}. '
        "The reward adds up the points that each state earns. Policies aim at the reward, so on a "
        f"count of {model.words.arms} OPT need not be first, and there is no ceiling."
    )


def intervention_costs(payoff: Payoff) -> str:
    if payoff.actions == PLAIN_ACTIONS:
        return f"each costs {payoff.cheapest:,}"
    each = zip(payoff.actions[1:], payoff.costs[1:], strict=True)
    return joined([f"{name} costs {cost:,}" for name, cost in each])


def head_counts(scenario: Scenario) -> str:
    names, sizes = scenario.model.categories, scenario.sizes
    if len(names) > MAX_GROUPS:
        span = " to ".join(f"{size:,}" for size in sorted({sizes.min(), sizes.max()}))
        return f"{len(names):,} categories, of {span} each"
    return ", ".join(f"{name}: {size:,}" for name, size in zip(names, sizes, strict=True))


def settings(scenario: Scenario) -> dict[str, str]:
    words = scenario.model.words
    parameters = scenario.builtin.parameters if scenario.builtin else {}
    own = "" if scenario.builtin else f" (own model {scenario.model.digest[:6]})"
    titles = dict(zip(scenario.model.states, scenario.model.state_titles, strict=True))
    starts = zip(titles.values(), scenario.start_shares, strict=True)
    accuracy = scenario.trait_accuracy
    leaving = [f"{titles[at]}: {chance:g}" for at, chance in scenario.dropout.items() if chance]
    return {
        "Domain": scenario.model.name + own,
        "People (N)": f"{scenario.arms:,}",
        "Budget (M)": words.budget(scenario.budget),
        **({"Interventions": intervention_costs(scenario.model.payoff)} if words.priced else {}),
        "Length": counted(scenario.steps, words.step),
        "Mix": head_counts(scenario),
        "Start": listed([f"{state}: {percent(share)}" for state, share in starts]),
        "Behaviour": _behaviour(scenario),
        **{p.label: f"{scenario.probabilities.get(k, p.default):g}" for k, p in parameters.items()},
        "Priority group": f"{scenario.priority_size:,}",
        "Rest": counted(scenario.rest_steps, words.step),
        "Drop-out": listed(leaving) or "none",
        "Arrivals": f"{scenario.arrivals:,} a {words.step}",
        "Stay": counted(scenario.stay, words.step) if scenario.stay else "no limit",
        "The state is seen": "only on contact" if scenario.on_contact else "always",
        "Fair share": percent(scenario.fair_share) if scenario.fair_share else "no floor",
        "Picked by lot": percent(scenario.random_share) if scenario.random_share else "none",
        "Spending": "may be less than the budget" if scenario.may_skip else "the whole budget",
        "Answer at enrolment": "none" if accuracy is None else f"right for {percent(accuracy)}",
        "Policies": ", ".join(_with_options(choice) for choice in scenario.policies),
        "Trials": f"{scenario.trials:,}, seed {scenario.seed}",
    }


def shifts(scenario: Scenario) -> str:
    names = scenario.model.categories
    if len(scenario.shifts) > MAX_GROUPS:
        return f"{len(scenario.shifts):,} categories become others"
    parts = [
        f"{percent(share)} of {names[a]} become {names[b]}"
        for a, b, share in scenario.shifts
        if share
    ]
    return joined(parts) if parts else "nobody moves"


def assumptions(scenario: Scenario) -> list[str]:
    """The assumptions behind a scenario that are ours, and not the paper's."""
    found = list(scenario.builtin.assumptions) if scenario.builtin else []
    if scenario.start is None:
        found.append("Start states are drawn uniformly. The paper does not say.")
    if steps := scenario.warm_up:
        found.append(
            f"Learners start from {counted(steps, scenario.model.words.step)} of simulated records "
            "like yours, as the visit list starts from the real ones."
        )
    found += clock_notes(scenario)
    if scenario.fair_share:
        found.append("The floor is by category, so the programme must know who is in which.")
    if scenario.trait_accuracy is not None:
        found.append(
            "Each person's answer at enrolment names their category, or else another at random. "
            "Only Pooled uses it."
        )
    chosen = {choice.name for choice in scenario.policies}
    return found + [sentence for name, sentence in _ASSUMED.items() if name in chosen]


def about(policy: type[Policy]) -> str:
    return " ".join((policy.__doc__ or "").split())


def _behaviour(scenario: Scenario) -> str:
    if not (change := scenario.change):
        return "static"
    until = f" to {number(change.after_step + change.spread, 0)}" if change.spread else ""
    return f"after {scenario.model.words.step} {change.after_step:,}{until}, {shifts(scenario)}"


def _with_options(choice: PolicyChoice) -> str:
    given = {key: value for key, value in choice.options.items() if value is not None}
    options = ", ".join(f"{k} {v:{'g' if isinstance(v, float) else ''}}" for k, v in given.items())
    return f"{choice.shown_as} ({options})" if options else choice.shown_as
