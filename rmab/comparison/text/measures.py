"""An outcome in words, whether it is measured as a reward or as a count of people."""

from rmab.common.intervals import Estimate
from rmab.common.numbers import FEW_PEOPLE, earned_decimals, head_count, number, with_interval
from rmab.model.domain import Words
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario


def figure(measure: Measure, value: Estimate | float, signed: bool = False) -> str:
    """An outcome, or a change in it, rounded as its measure asks."""
    if measure != "reward":
        return head_count(value, signed)
    return with_interval(value if isinstance(value, Estimate) else Estimate(value, 0), signed)


def more_or_less(change: Estimate, measure: Measure) -> str:
    size = figure(measure, change.absolute)
    return f"{size} {'more' if change.mean >= 0 else 'less' if measure == 'reward' else 'fewer'}"


def span(estimate: Estimate, measure: Measure) -> str:
    """Format an interval as '-12 to 30', rounded as its measure asks."""
    decimals = earned_decimals(estimate.margin)
    if measure != "reward" and abs(estimate.mean) + estimate.margin >= FEW_PEOPLE:
        decimals = min(0, decimals)
    return f"{number(estimate.low, decimals)} to {number(estimate.high, decimals)}"


def measure_title(measure: Measure, words: Words) -> str:
    if measure == "reward":
        return f"reward per {words.step}"
    return f"{words.arms} {words.engaged if measure == 'engaged' else words.best}"


def difference_in(measure: Measure, value: str, words: Words) -> str:
    """Word a change: '5 more in reward per week', or '5 more mothers listening'."""
    return f"{value} {'in ' if measure == 'reward' else ''}{measure_title(measure, words)}"


def average(measure: Measure, found: Estimate, words: Words) -> str:
    """Word a mean: 'a reward of 5 ± 1 a week', or '5 ± 1 mothers listening on average'."""
    said = amount(measure, figure(measure, found), words)
    return said if measure == "reward" else f"{said} on average"


def amount(measure: Measure, value: str, words: Words) -> str:
    """Word an outcome: 'a reward of 5 a week', or '5 mothers listening'."""
    if measure == "reward":
        return f"a reward of {value} a {words.step}"
    return f"{value} {measure_title(measure, words)}"


def outcome_name(scenario: Scenario) -> str:
    words = scenario.model.words
    is_reward = scenario.measure == "reward"
    return f"points a {words.step}" if is_reward else measure_title(scenario.measure, words)


def about(found: Estimate, measure: Measure) -> str:
    """Format a mean alone, with only the digits that its interval earns."""
    return figure(measure, found).partition(" ")[0]


def likely(change: Estimate, measure: Measure) -> str:
    """Format a mean with its interval in words: '390 (likely 330 to 440)'."""
    size = about(change, measure)
    return f"{size} (likely {span(change, measure)})" if change.margin >= 0.5 else size
