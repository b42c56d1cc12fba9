"""A proposed budget beside today's: what was observed, and the forecast going on from it."""

import math
from dataclasses import dataclass, replace

import pandas as pd

from rmab.budgets.sufficient import SufficientBudget, sufficient_budget
from rmab.budgets.sweep import Sweep, budget_grid
from rmab.common.intervals import Estimate, Samples, estimate
from rmab.comparison.comparison import Source
from rmab.comparison.settling import cannot_tell, guarded
from rmab.effects.effect import Effect
from rmab.effects.evidence import Assessment, assess
from rmab.effects.options import Design
from rmab.fitting.fit import Fit
from rmab.model.parts import PolicyChoice
from rmab.model.scenario import Scenario
from rmab.planning.options import ListOptions
from rmab.programme.issuing import shaping_rules
from rmab.programme.programme import Programme
from rmab.programme.progress import Observed

_THE_LIST = PolicyChoice(name="pooled")
_HALF_A_YEAR = {"day": 182, "week": 26, "fortnight": 13, "month": 6, "quarter": 2, "year": 1}
_UNDATED_HORIZON = 12
_ENOUGH_LOTS = 300
_SETTLING = 13  # periods
_LITTLE = 0.05  # of a budget


def usual_horizon(programme: Programme) -> int:
    return _HALF_A_YEAR.get(programme.periods.unit, _UNDATED_HORIZON)


def before_the_lists(
    assessment: Assessment, effects: list[Effect], past: Design
) -> Assessment | None:
    """Offer the visits before the first list to fit, while they look random and lots are few.

    Otherwise a first handful of lots would take away the forecast that those visits gave.
    """
    records = assessment.records
    few = sum(each.overall.visits for each in effects) < _ENOUGH_LOTS
    refuted = any(each.result in ("nothing", "harms") for each in effects)
    if refuted or not (few and records.visits_before_lots):
        return None
    found = assess(records.unmarked_before(records.events.first_list or 0), past)
    return found if found.verdict == "looks random" else None


def forecast_scenario(fit: Fit, programme: Programme, observed: Observed, steps: int) -> Scenario:
    """Make the scenario of following the list under the programme's rules.

    Those who would gain nothing are skipped. Were the whole budget forced on them, a needless visit
    and its rest would block a useful one, and a larger budget would seem to do harm.
    """
    rules = programme.list_options
    named = replace(fit, model=replace(fit.model, name=programme.name))
    return named.scenario(rules.budget, rules.rest, priority=True).with_changes(
        **programme.accounting.model_dump() | {"outcome": observed.measure},
        steps=steps,
        policies=[_THE_LIST],
        spend_all=False,
        random_share=1 - (1 - rules.random_share) * (1 - rules.control_share),
    )


def can_forecast(scenario: Scenario) -> bool:
    return bool(scenario.fitted and scenario.fitted.supported and not scenario.fitted.too_few)


def budgets_to_try(scenario: Scenario) -> list[int]:
    """Span the budgets up to the most that people who must rest could take."""
    most = scenario.least_budget + scenario.most_budget // (scenario.rest_steps + 1)
    return budget_grid(scenario, max(scenario.budget, min(most, scenario.most_budget)))


@dataclass(frozen=True)
class Forecast:
    """Outcomes count only the share of people who have a reading, as the observed ones do."""

    enough: SufficientBudget
    sweep: Sweep  # with the proposed budget too
    share_read: float

    @classmethod
    def of(
        cls, scenario: Scenario, proposed: int, share_read: float, source: Source
    ) -> "Forecast | None":
        """Gather the runs. Return None while some are still needed."""
        own = Sweep.over(scenario, [min(proposed, scenario.most_budget)], source)
        sweep = Sweep.over(scenario, budgets_to_try(scenario), source)
        enough = sufficient_budget(sweep, _THE_LIST, scenario.measure, source)
        if not (enough and own.complete):
            return None
        points = dict(sorted((enough.sweep.points | own.points).items()))
        return cls(enough, Sweep(scenario, points), share_read)

    @property
    def scenario(self) -> Scenario:
        return self.sweep.scenario

    @property
    def is_clear(self) -> bool:
        """Whether the records show that the list gains anything."""
        budget = self.enough.budget
        return bool(budget) and not cannot_tell(self.scenario.fitted, self.gain(budget, 0))

    def _capped(self, budget: int) -> int:
        return min(budget, self.scenario.most_budget)

    def _samples(self, budget: int) -> Samples:
        samples = self.sweep.samples(_THE_LIST.shown_as, self.scenario.measure)
        return samples[self._capped(budget)]

    def _as_read(self, found: Estimate) -> Estimate:
        share, (least, most) = self.share_read, found.limits
        return Estimate(share * found.mean, share * found.margin, (share * least, share * most))

    def outcome(self, budget: int) -> Estimate:
        return self._as_read(estimate(self._samples(budget)))

    def gain(self, budget: int, over: int) -> Estimate:
        gain = self._as_read(estimate(self._samples(budget) - self._samples(over)))
        return gain if over else guarded(self.scenario.fitted, gain)

    @property
    def beyond(self) -> Estimate:
        """What the best budget above the sufficient one adds."""
        return self._as_read(self.enough.beyond)

    def used(self, budget: int) -> int:
        """How much of a budget the list finds a use for, in an average period."""
        budget = self._capped(budget)
        return round(budget - self.sweep.points[budget].unused_visits(_THE_LIST.shown_as))

    def by_period(self, budget: int) -> pd.DataFrame:
        measure, point = self.scenario.measure, self.sweep.points[self._capped(budget)]
        curve = point.by(measure).curve(_THE_LIST.shown_as).rename(columns={measure: "outcome"})
        return curve.set_index("step")[["outcome", "ci_low", "ci_high"]] * self.share_read

    def by_budget(self) -> pd.DataFrame:
        curves = self.sweep.curves(self.scenario.measure).set_index("budget")
        return curves[["outcome", "ci_low", "ci_high"]] * self.share_read


@dataclass(frozen=True)
class Proposal:
    programme: Programme
    observed: Observed
    budget: int  # proposed
    scenario: Scenario | None = None  # None if no model could be fitted
    obstacle: str = ""  # why not
    forecast: Forecast | None = None  # only one that the records support

    @property
    def rules(self) -> ListOptions:
        """Today's."""
        return self.programme.list_options

    @property
    def is_settled(self) -> bool:
        """Whether lists under today's rules have run for long enough to show their level."""
        lists, rules = self.programme.lists[-_SETTLING:], shaping_rules(self.programme)
        return len(lists) == _SETTLING and all(issued.rules == rules for issued in lists)

    def workers_for(self, budget: int) -> int:
        """Today's workers, and as many more as their limit calls for."""
        limit = self.rules.per_worker
        return max(self.programme.workers, math.ceil(budget / limit) if limit else 0)

    def cost(self, budget: int, workers: int) -> float | None:
        """The money that a budget and these workers cost in each period, if prices are given."""
        prices = self.programme.accounting
        wage = prices.cost_per_worker if self.programme.workers else None
        if prices.cost_per_visit is None and wage is None:
            return None
        return (prices.cost_per_visit or 0) * budget + (wage or 0) * workers

    @property
    def must_skip(self) -> bool:
        """Whether filling this budget would make needless visits, whose rest blocks useful ones."""
        forced = self.rules.spend_all and not self.observed.history.payoff.several
        return bool(forced and self.rules.rest and self.unused)

    @property
    def unused(self) -> int:
        """The part of the proposed budget that would help nobody, if that is worth a mention."""
        spare = self.budget - self.forecast.used(self.budget) if self.forecast else 0
        return spare if spare > _LITTLE * self.budget else 0
