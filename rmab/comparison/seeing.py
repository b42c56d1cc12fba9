"""What seeing everyone would be worth, where a state is seen only on contact."""

from rmab.common.intervals import Estimate, difference
from rmab.comparison.comparison import Source, learners_and_opt
from rmab.comparison.measures import measured
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES


def seeing_everyone(scenario: Scenario) -> Scenario:
    """The scenario with every state seen, for OPT and for its own learners."""
    learners, opt = learners_and_opt(scenario)
    return scenario.with_changes(observed="always", policies=[*learners, opt])


def worth_of_seeing(scenario: Scenario, source: Source) -> dict[str, Estimate] | None:
    """What each of those would gain, by label. Return None while runs are still needed."""
    seeing, gains = seeing_everyone(scenario), {}
    for choice in seeing.policies:
        seen, unseen = source(seeing, choice), source(scenario, choice)
        if seen and unseen:
            samples = (measured(scenario.measure, scenario, each) for each in (seen, unseen))
            gains[choice.label or POLICIES[choice.name].title] = difference(*samples)
    return gains if len(gains) == len(seeing.policies) else None
