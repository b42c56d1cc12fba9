"""Budget advice, as sentences and tables."""

import pandas as pd

from rmab.budgets.scaling import stand_in
from rmab.budgets.sufficient import MOST, SufficientBudget
from rmab.budgets.sweep import Sweep
from rmab.budgets.targets import plausible_budgets, reach
from rmab.common.intervals import difference, estimate
from rmab.common.numbers import rough
from rmab.common.phrases import counted
from rmab.common.shown_table import ShownTable
from rmab.comparison.comparison import Source, affords_everyone, affords_nobody
from rmab.comparison.text.doubt import open_question
from rmab.comparison.text.findings import no_choice
from rmab.comparison.text.measures import average, difference_in, figure, more_or_less
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario

NEARLY_ALL = 0.9


def budget_question(enough: SufficientBudget, label: str, measure: Measure) -> str | None:
    """Say that no budget can be advised, if the records cannot tell any gain from nothing."""
    scenario, samples = enough.sweep.scenario, enough.sweep.samples(label, measure)
    tried = enough.budget or scenario.budget or max(samples)
    gain = difference(samples[tried], samples[0])
    question = open_question(scenario, gain, measure)
    return question and f"{question} No budget can be advised yet."


def budget_finding(enough: SufficientBudget, label: str, measure: Measure) -> str:
    if question := budget_question(enough, label, measure):
        return question
    scenario, samples = enough.sweep.scenario, enough.sweep.samples(label, measure)
    words, budget = scenario.model.words, scenario.budget
    outcome = average(measure, estimate(samples[budget]), words)
    advice, settled = _how_far(enough, measure, max(samples)), no_choice(scenario)
    if affords_nobody(scenario):
        return f"{settled}: expect {outcome}. With {label}, {advice[0].lower()}{advice[1:]}"
    gain = difference(samples[budget], samples[0])
    unclear = gain.low <= 0 <= gain.high or not gain.mean
    change = "no clear change from" if unclear else f"{more_or_less(gain, measure)} than with"
    given = f"With {label} and {'up to ' if scenario.may_skip else ''}{words.budget(budget)},"
    opening = f"{settled}:" if settled else given
    return f"{opening} expect {outcome}, {change} no {words.actions}. {advice}"


def _how_far(enough: SufficientBudget, measure: Measure, largest: int) -> str:
    scenario, words = enough.sweep.scenario, enough.sweep.scenario.model.words
    if not enough.budget:
        return "No budget that was tried brings a clear gain."
    if enough.budget > NEARLY_ALL * largest:
        if affords_everyone(scenario):
            return "A much smaller budget would give less."
        return f"More {words.units} keep adding to it, up to {largest:,}."
    about = f"About {words.budget(rounded_budget(enough.budget))}"
    if enough.falls:
        return f"{about} would get most of what is possible, and a larger budget gives less."
    if scenario.refits and enough.beyond.high > (1 - MOST) * enough.gain.mean:
        gain = difference_in(measure, more_or_less(enough.gain, measure), words)
        return (
            f"{about} would get most of what the records show to be possible: {gain}. A larger "
            f"budget might raise that by up to {rough(enough.beyond.high)}."
        )
    return f"{about} would get most of what is possible."


def rounded_budget(budget: int) -> int:
    """Round to two figures, as the search stops within 5%."""
    return round(budget, min(0, 2 - len(str(budget))))


def spending_note(scenario: Scenario) -> str:
    if scenario.may_skip:
        return (
            "A budget is the most that may be spent. OPT and the learners skip those whom they "
            "expect not to gain. Random and Myopic spend all that the rules allow."
        )
    note = "A policy uses all of the budget that the rules allow, even where that does harm."
    rest = f" With rest, a needless {scenario.model.words.action} can block a useful one later."
    return note + rest if scenario.rest_steps else note


def spend_less_offer(scenario: Scenario, enough: SufficientBudget) -> str | None:
    """Suggest skipping people, where having to spend the whole budget may do harm."""
    if scenario.may_skip or not (enough.falls or scenario.rest_steps):
        return None
    harm = "gives less here" if enough.falls else "can give less when people must rest"
    return (
        f"A larger budget {harm}, as all of it must be spent. OPT and the learners could instead "
        "skip those whom they expect not to gain."
    )


def scale_note(scenario: Scenario, brief: bool = False) -> str | None:
    """Say how a large programme was scaled down. The brief form leaves out the trials."""
    small, words = stand_in(scenario), scenario.model.words
    trials = counted(small.trials, "trial")
    if brief:
        scaled = f"Tried on {small.arms:,} {words.arms}, and scaled up to {scenario.arms:,}."
        return scaled if small.arms < scenario.arms else None
    if small.arms < scenario.arms:
        return (
            f"To be quick, budgets are tried on {small.arms:,} {words.arms} in {trials}, and "
            f"scaled up to {scenario.arms:,}."
        )
    return f"To be quick, each budget gets {trials}." if small.trials < scenario.trials else None


def reach_table(sweep: Sweep, measure: Measure, target: float, source: Source) -> ShownTable | None:
    words, shown, data = sweep.scenario.model.words, [], []
    for choice in sweep.scenario.policies:
        if (found := reach(sweep, choice, measure, target, source)) is None:
            return None
        needed = f"never, up to {max(sweep.points):,} (at best {figure(measure, found.outcome)})"
        if found.budget is not None:
            needed = f"{found.budget:,}"
            if sweep.scenario.refits:
                least, most = plausible_budgets(sweep, choice, measure, target)
                needed += f" (could be {least:,} {'or more' if most is None else f'to {most:,}'})"
            needed += f" (short again at {found.lost_at:,})" if found.lost_at else ""
        shown.append((choice.shown_as, needed))
        data.append((choice.shown_as, target, found.budget, found.outcome.mean, found.lost_at))
    titles = ["Policy", f"{words.units.capitalize()} needed"]
    columns = ["policy", "target", "budget", "outcome", "short_again_at"]
    return ShownTable(pd.DataFrame(shown, columns=titles), pd.DataFrame(data, columns=columns))
