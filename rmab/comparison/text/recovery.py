"""What a change of behaviour cost each learner, in plain sentences."""

from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined
from rmab.comparison.recovery import RECOVERED, ChangeCost
from rmab.comparison.text.measures import amount, figure
from rmab.model.scenario import Scenario


def change_finding(scenario: Scenario, costs: dict[str, ChangeCost]) -> str:
    assert scenario.change
    words = scenario.model.words
    change = f"the change after {words.step} {scenario.change.after_step:,}"
    if scenario.trials == 1 and not scenario.refits:
        return f"One trial cannot tell what {change} cost. Add trials."
    losers = {label: each for label, each in costs.items() if each.is_a_cost}
    gainers = {label: each for label, each in costs.items() if each.result == "closer"}
    unmoved = [label for label, each in costs.items() if each.result == "no difference"]
    effects = [
        losers and f"cost {_amounts(scenario, losers)}.{_recoveries(scenario, losers)}",
        gainers and f"gained {_amounts(scenario, gainers)}.",
        unmoved and f"made no clear difference to {joined(unmoved)}.",
    ]
    return f"Against OPT, {change} " + " The change ".join(map(str, filter(None, effects)))


def _amounts(scenario: Scenario, costs: dict[str, ChangeCost]) -> str:
    """List each learner's amount. The first carries the unit."""
    first, *others = (figure(scenario.measure, each.cost.absolute) for each in costs.values())
    sizes = [amount(scenario.measure, first, scenario.model.words), *others]
    return joined([f"{label} {size}" for label, size in zip(costs, sizes, strict=True)])


def _recoveries(scenario: Scenario, costs: dict[str, ChangeCost]) -> str:
    step, said = scenario.model.words.step, ""
    recovered = {label: each.steps for label, each in costs.items() if each.result == "recovered"}
    for label, steps in recovered.items():
        said += f" {label} mostly recovered in about {counted(steps, step)}."
    if lasting := [label for label, each in costs.items() if each.result == "not recovered"]:
        said += f" {joined(lasting)} had not clearly recovered by {step} {scenario.steps:,}."
    return said


def cost_key(costs: dict[str, ChangeCost]) -> str | None:
    """Say what a cost is, as a learner can lose ground while its own curve does not fall."""
    if not any(each.is_a_cost for each in costs.values()):
        return None
    key = "A cost is ground lost to OPT, compared with no change, so a curve need not fall."
    if labels := [label for label, each in costs.items() if each.is_opts_gain]:
        return f"{key} For {joined(labels)}, it is mostly that OPT gained."
    return key


def change_note(scenario: Scenario) -> str:
    step = scenario.model.words.step
    return (
        "The cost of the change is how much further a learner is behind OPT than in the same "
        f"trials without it, in an average {step} until it recovers. It has recovered once that "
        f"stays under {percent(RECOVERED)} of its worst."
    )
