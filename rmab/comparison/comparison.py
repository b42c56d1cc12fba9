"""The policies of one scenario side by side, finished or still running."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import Literal

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.intervals import Estimate, Samples, difference, estimate
from rmab.comparison.measures import measured, sampled
from rmab.comparison.settling import guarded
from rmab.model.limits import MAX_POLICIES
from rmab.model.parts import Measure, PolicyChoice
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.simulation.outcome import Outcome

View = Literal["step", "average", "cumulative"]
# Gives a policy's finished outcome in a scenario, or None while it is still being computed.
Source = Callable[[Scenario, PolicyChoice], Outcome | None]


@dataclass(frozen=True, eq=False)
class Comparison:
    scenario: Scenario
    outcomes: Mapping[str, Outcome]  # by label
    measure: Measure = "reward"  # by which the policies are ranked and compared

    def by(self, measure: Measure) -> "Comparison":
        return self if measure == self.measure else replace(self, measure=measure)

    @property
    def complete(self) -> bool:
        finished = sum(outcome.complete for outcome in self.outcomes.values())
        return finished == len(self.scenario.policies)

    @property
    def steps_reached(self) -> int:
        """How far the slowest policy has come, as a mean over its trials."""
        if len(self.outcomes) < len(self.scenario.policies):
            return 0
        return min(int(outcome.steps_done.mean()) for outcome in self.outcomes.values())

    @cached_property
    def means(self) -> dict[str, Samples]:
        """Each finished policy's outcome in an average step of each trial."""
        finished = (label for label, each in self.outcomes.items() if each.complete)
        return {label: self.samples(label, self.measure) for label in finished}

    def label_of(self, name: str) -> str | None:
        labels = (choice.shown_as for choice in self.scenario.policies if choice.name == name)
        return next((label for label in labels if label in self.means), None)

    def ranking(self) -> list[str]:
        """The finished policies that a real programme could follow, best first."""
        usable = [c.shown_as for c in self.scenario.policies if not POLICIES[c.name].knows_model]
        finished = [label for label in usable if label in self.means]
        return sorted(finished, key=lambda label: -self.means[label].mean())

    def samples(self, label: str, measure: Measure) -> Samples:
        return measured(measure, self.scenario, self.outcomes[label])

    def at_the_end(self, label: str) -> Samples:
        last_tenth = -max(1, self.scenario.steps // 10)
        return measured(self.measure, self.scenario, self.outcomes[label], last_tenth)

    def lead(self, label: str, over: str) -> Estimate:
        return difference(self.means[label], self.means[over])

    def leaders(self) -> list[str]:
        """The best usable policy, and those that cannot be told apart from it."""
        ranking = self.ranking()
        return [label for label in ranking if not self.lead(ranking[0], label).sign]

    def recommended(self) -> str:
        """The best usable policy that intervenes, if there is one."""
        idle = {c.shown_as for c in self.scenario.policies if not POLICIES[c.name].intervenes}
        return next(iter([label for label in self.ranking() if label not in idle] or self.means))

    def focus(self) -> PolicyChoice:
        """The policy that advice is for: the one chosen, or the best by the scenario's outcome."""
        if named := _named(self.scenario, self.scenario.chosen_policy):
            return named
        best = self.by(self.scenario.measure).recommended()
        return next(choice for choice in self.scenario.policies if choice.shown_as == best)

    def gain(self, label: str) -> Estimate | None:
        """A policy's lead over no intervention, if that was run."""
        none = self.label_of("none")
        return guarded(self.scenario.fitted, self.lead(label, none)) if none else None

    def gain_over_random(self, label: str) -> Estimate | None:
        random = self.label_of("random")
        return self.lead(label, random) if random else None

    def gain_share(self, label: str) -> Estimate | None:
        """(policy - random) / (opt - random), with the delta method's interval."""
        opt, random = self.label_of("opt"), self.label_of("random")
        if not (opt and random and self.lead(opt, random).sign > 0):
            return None
        gain, possible = (self.means[each] - self.means[random] for each in (label, opt))
        share = gain.mean() / possible.mean()
        return Estimate(share + 0.0, estimate((gain - possible * share) / possible.mean()).margin)

    def summary(self) -> pd.DataFrame:
        rows = []
        for label, means in self.means.items():
            mean = estimate(means)
            gain, share = self.gain_over_random(label), self.gain_share(label)
            rows.append(
                {
                    "policy": label,
                    f"mean_{self.measure}": mean.mean,
                    "ci_low": mean.low,
                    "ci_high": mean.high,
                    f"final_{self.measure}": self.at_the_end(label).mean(),
                    "gain_share": share.mean if share else np.nan,
                    "gain_over_random": gain.mean if gain else np.nan,
                    "unused_visits": self.unused_visits(label),
                }
            )
            if gain := self.gain(label):
                rows[-1] |= {"gain": gain.mean, "gain_low": gain.low, "gain_high": gain.high}
            if fitted := self.scenario.fitted:
                rows[-1] |= {"evidence": fitted.evidence, "supported": fitted.supported}
        return pd.DataFrame(rows)

    def unused_visits(self, label: str) -> float:
        """The budget that a policy leaves unspent in an average step, in units of cost."""
        made = self.outcomes[label].spent.mean() / self.scenario.steps
        return float(self.scenario.budget - made)

    def curve(self, label: str, view: View = "step", per_person: bool = False) -> pd.DataFrame:
        """A policy's outcome at each step, in a column named after the measure, with its band."""
        outcome, read = self.outcomes[label], partial(Outcome.curves, measure=self.measure)
        shown = partial(viewed, self.scenario, view=view, per_person=per_person)
        values = (sampled(outcome, read) if outcome.complete else Samples(read(outcome))).map(shown)
        mean, margin = values.centres(), values.margins()
        limits: tuple[float, float | Array] = (-np.inf, np.inf)
        if self.measure != "reward":  # a fitted model's corrected centre could pass everyone
            limits = (0, shown(enrolled(self.scenario, len(mean))))
        mean = mean.clip(*limits)
        if outcome.refits and not outcome.complete:  # luck alone would look too sure
            margin = np.full_like(mean, np.nan)
        steps = np.arange(1, len(mean) + 1)
        band = {"ci_low": (mean - margin).clip(*limits), "ci_high": (mean + margin).clip(*limits)}
        return pd.DataFrame({"policy": label, "step": steps, self.measure: mean} | band)

    def curves(self, view: View = "step", per_person: bool = False) -> pd.DataFrame:
        curves = [self.curve(label, view, per_person) for label in self.outcomes]
        return pd.concat(curves, ignore_index=True)


def enrolled(scenario: Scenario, steps: int) -> Array:
    """[step]: how many have joined so far, those who left included, unless they were replaced."""
    return scenario.arms + scenario.arrivals * np.arange(steps)


def viewed(scenario: Scenario, values: Array, view: View, per_person: bool) -> Array:
    """Values [..., step] as a chart shows them. Per person counts all who have joined so far."""
    steps = np.arange(1, values.shape[-1] + 1)
    if per_person:
        values = values / enrolled(scenario, len(steps))
    if view == "step":
        return values
    return np.asarray(values.cumsum(axis=-1) / (steps if view == "average" else 1))


def affords_nobody(scenario: Scenario) -> bool:
    return scenario.budget < scenario.model.payoff.cheapest


def affords_everyone(scenario: Scenario) -> bool:
    return scenario.budget >= scenario.most_present * max(scenario.model.payoff.costs)


def has_a_choice(scenario: Scenario) -> bool:
    """Whether one policy that intervenes can differ from another."""
    return not affords_nobody(scenario) and (scenario.may_skip or not affords_everyone(scenario))


def learners_and_opt(scenario: Scenario) -> tuple[list[PolicyChoice], PolicyChoice]:
    """The scenario's learners, and OPT as their yardstick, whether or not it was chosen."""
    learners = [choice for choice in scenario.policies if POLICIES[choice.name].learns]
    opt = next((c for c in scenario.policies if c.name == "opt"), PolicyChoice(name="opt"))
    return learners, opt


def gather(scenario: Scenario, source: Source) -> Comparison:
    """Compare the policies whose runs the source has finished."""
    found = {choice.shown_as: source(scenario, choice) for choice in scenario.policies}
    return Comparison(scenario, {label: each for label, each in found.items() if each})


def _named(scenario: Scenario, name: str | None) -> PolicyChoice | None:
    """Find a policy by its label, or else by its name or title."""
    title = POLICIES[name].title if name in POLICIES else None
    exact = (choice for choice in scenario.policies if choice.shown_as in (name, title))
    return next(chain(exact, (choice for choice in scenario.policies if choice.name == name)), None)


def present_choice(scenario: Scenario) -> PolicyChoice | None:
    """How the programme chooses today. It need not be among the policies compared."""
    if (name := scenario.present_policy) is None:
        return None
    if (choice := _named(scenario, name)) or name not in POLICIES:
        return choice
    return PolicyChoice(name=name, label=POLICIES[name].title)


def stored_name(choice: PolicyChoice) -> str:
    """The name under which a scenario's `chosen_policy` or `present_policy` holds this choice."""
    return choice.name if choice.label == POLICIES[choice.name].title else choice.shown_as


def titled(scenario: Scenario) -> Scenario:
    """Give each unlabelled policy its title as a label, as pages and reports show it.

    A fitted model is always set beside no intervention, as its gain may be nothing.
    """
    choices, policies = list(scenario.policies), []
    taken = {choice.label for choice in choices}
    has_room = len(choices) < MAX_POLICIES and "none" not in taken
    if scenario.fitted and has_room and all(choice.name != "none" for choice in choices):
        choices.append(PolicyChoice(name="none"))
    for choice in choices:
        title = POLICIES[choice.name].title
        keep = choice.label or title in taken
        policies.append(choice if keep else choice.model_copy(update={"label": title}))
    return scenario.with_changes(policies=policies)
