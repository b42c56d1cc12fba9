"""A one-file HTML report that opens offline."""

from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go

from rmab.budgets.charts import shares_chart, split_chart, sweep_chart
from rmab.budgets.named import NamedRuns
from rmab.budgets.scaling import scaled, simulated
from rmab.budgets.sensitivity import USUAL_RANGE, Sensitivity, variants
from rmab.budgets.split import Split, runs_alone
from rmab.budgets.sufficient import SufficientBudget, sufficient_budget
from rmab.budgets.sweep import Sweep, at_budget, budget_grid, split_points
from rmab.budgets.text.advice import budget_finding, budget_question, scale_note, spending_note
from rmab.budgets.text.costs import cost_finding, named_budgets_note, named_budgets_table
from rmab.budgets.text.sensitivity import sensitivity_finding, sensitivity_table
from rmab.budgets.text.split import split_finding, split_note, split_table
from rmab.common.phrases import counted
from rmab.comparison.charts.coverage import states_chart, visits_chart
from rmab.comparison.charts.rewards import reward_chart
from rmab.comparison.comparison import Comparison, Source, gather, titled
from rmab.comparison.fairness import FloorCost, floor_runs
from rmab.comparison.text import description, findings, tables
from rmab.comparison.text.doubt import basis, rests_on
from rmab.comparison.text.fairness import floor_finding
from rmab.model.scenario import Scenario
from rmab.policies import POLICIES
from rmab.report.charts import briefing_chart
from rmab.report.glossary import terms
from rmab.report.rendering import embedded, rendered
from rmab.report.text import Briefing, briefing
from rmab.simulation.sizing import estimated_seconds
from rmab.solvers.ceiling import shown_ceiling


def runs_needed(scenario: Scenario) -> list[Scenario]:
    """Most of a report's runs, to estimate its time. The slowest policy stands in for the best."""
    grid = budget_grid(scenario, scenario.most_budget)
    slowest = max(scenario.policies, key=lambda choice: estimated_seconds(scenario, choice))
    quick = [
        *(at_budget(scenario, budget) for budget in grid),
        *runs_alone(split_points(scenario, grid, slowest)),
        *variants(scenario, USUAL_RANGE).values(),
    ]
    return [scenario, *floor_runs(scenario, slowest), *simulated(quick)]


@dataclass(frozen=True)
class Report:
    scenario: Scenario
    comparison: Comparison
    enough: SufficientBudget
    named: NamedRuns
    sensitivity: Sensitivity
    split: Split | None  # with several interventions
    floor: FloorCost | None  # with several categories

    @classmethod
    def of(cls, scenario: Scenario, source: Source) -> "Report | None":
        """Gather a report's results. Return None while runs are still needed."""
        shown, quick = titled(scenario), scaled(source)
        comparison = gather(shown, source)
        sweep = Sweep.over(shown, budget_grid(shown, shown.most_budget), quick)
        sensitivity = Sensitivity.of(shown, USUAL_RANGE, quick)
        if not comparison.complete:
            return None
        choice, several = comparison.focus(), shown.model.payoff.several
        enough = sufficient_budget(sweep, choice, shown.measure, quick)
        if enough and enough.falls and POLICIES[choice.name].learns and not scenario.may_skip:
            # The harm is from spending it all, which no adviser would ask for.
            return cls.of(scenario.with_changes(spend_all=False), source)
        named = NamedRuns.of(shown, choice, quick)
        points, floors = split_points(shown, sweep.points, choice), floor_runs(shown, choice)
        split = Split.of(points, choice, shown.measure, quick) if several else None
        floor = FloorCost.of(floors, source) if floors else None
        waiting = (several and not split) or (floors and not floor)
        if waiting or not (enough and named.sweep.complete and sensitivity.complete):
            return None
        return cls(scenario, comparison, enough, named, sensitivity, split, floor)

    @property
    def briefing(self) -> Briefing:
        return briefing(self.comparison, self.enough, self.named)

    def chart(self) -> go.Figure:
        return briefing_chart(self.enough.sweep, self.named.choice, self.named.present)

    def html(self) -> str:
        return rendered("report.html", self._contents(), self.scenario)

    def _contents(self) -> dict[str, Any]:
        measure, words = self.scenario.measure, self.scenario.model.words
        comparison = self.comparison.by(measure)
        scenario, label = comparison.scenario, comparison.focus().shown_as
        bound = shown_ceiling(scenario) if measure == "reward" else None
        rewards = reward_chart(comparison, ceiling=bound.curve if bound else None)
        notes = [
            findings.exploration_warning(scenario),
            findings.unused_note(comparison),
            findings.gain_share_note(comparison),
            findings.wiql_note(scenario),
            findings.pooled_note(scenario),
        ]
        return {
            "policy": label,
            "briefing": self.briefing,
            "briefing_chart": embedded(self.chart(), "decision"),
            "programme": counted(scenario.arms, words.arm, words.arms),
            "terms": terms(scenario),
            "rests_on": rests_on(scenario) or "",
            "headline": f"{description.setting(scenario)} {basis(scenario)}",
            "finding": findings.finding(comparison),
            "notes": [note for note in notes if note] + findings.model_notes(scenario),
            "reward_chart": embedded(rewards, "rewards"),
            "ceiling_note": findings.ceiling_note(bound, scenario.may_skip) if bound else "",
            "summary": tables.summary_table(comparison).shown,
            "summary_key": tables.SUMMARY_KEY,
            "states_chart": embedded(states_chart(comparison, label), "states"),
            "left_out": tables.left_out_table(comparison, label).shown,
            "visits_chart": embedded(visits_chart(comparison, label), "visits")
            if scenario.model.payoff.several
            else None,
            "floor_finding": floor_finding(scenario, label, self.floor) if self.floor else None,
            "split": self._split_contents(label),
            "spending_note": spending_note(scenario),
            "plans_note": named_budgets_note(self.named),
            "budget_finding": budget_finding(self.enough, label, measure),
            "scale_note": scale_note(scenario) or "",
            "cost_finding": cost_finding(self.named) or "",
            "budget_chart": embedded(sweep_chart(self.enough.sweep, measure), "budgets"),
            "plans": named_budgets_table(self.named).shown,
            "sensitivity_finding": sensitivity_finding(self.sensitivity, label, measure),
            "sensitivity": sensitivity_table(self.sensitivity, label, measure).shown,
            "assumptions": description.assumptions(scenario),
            "settings": description.settings(scenario),
        }

    def _split_contents(self, label: str) -> dict[str, Any] | None:
        scenario, split = self.comparison.scenario, self.split
        if not split or budget_question(self.enough, label, scenario.measure):
            return None
        return {
            "finding": split_finding(scenario, label, split),
            "chart": embedded(split_chart(scenario, label, split), "split"),
            "shares_chart": embedded(shares_chart(scenario, split), "shares"),
            "table": split_table(scenario, split).shown,
            "note": split_note(scenario, label, split),
        }
