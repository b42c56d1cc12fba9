"""A one-file HTML report that opens offline."""

from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from rmab.analysis.budget.named import budgets_to_simulate
from rmab.analysis.budget.sensitivity import BASELINE, USUAL_RANGE, Sensitivity, variants
from rmab.analysis.budget.sweep import Sweep, at_budget, budget_grid
from rmab.analysis.comparison import Source, titled
from rmab.charts.budget import sweep_chart
from rmab.charts.coverage import states_chart
from rmab.charts.rewards import reward_chart
from rmab.files.scenario_file import to_json
from rmab.model.scenario import Scenario
from rmab.solvers.ceiling import ceiling
from rmab.text import description, findings, tables
from rmab.text.budget import budget_finding, named_budgets_table
from rmab.text.sensitivity import sensitivity_finding, sensitivity_table

_MAX_PRINTED_LINES = 150


def _budgets(scenario: Scenario) -> list[int]:
    return sorted({*budget_grid(scenario, scenario.arms), *budgets_to_simulate(scenario)})


def runs_needed(scenario: Scenario) -> list[Scenario]:
    swept = [at_budget(scenario, budget) for budget in _budgets(scenario)]
    return [*swept, *variants(scenario, USUAL_RANGE).values()]


@dataclass(frozen=True)
class Report:
    scenario: Scenario
    sweep: Sweep
    sensitivity: Sensitivity

    @classmethod
    def of(cls, scenario: Scenario, source: Source) -> "Report":
        shown = titled(scenario)
        sweep = Sweep.over(shown, _budgets(shown), source)
        return cls(scenario, sweep, Sensitivity.of(shown, USUAL_RANGE, source))

    @property
    def complete(self) -> bool:
        return self.sweep.complete and self.sensitivity.complete

    def html(self) -> str:
        templates = Environment(
            loader=PackageLoader("rmab.report", "."), autoescape=True, undefined=StrictUndefined
        )
        return templates.get_template("report.html").render(self._contents())

    def _contents(self) -> dict[str, Any]:
        comparison = self.sensitivity.runs[BASELINE]
        scenario, label = comparison.scenario, comparison.recommended()
        bound, file = ceiling(scenario), to_json(self.scenario)
        notes = [
            findings.exploration_warning(scenario),
            findings.unused_note(comparison),
            findings.gain_share_note(comparison),
            findings.wiql_note(scenario),
            findings.pooled_note(scenario),
        ]
        return {
            "words": scenario.model.words,
            "name": scenario.model.name,
            "policy": label,
            "headline": description.headline(scenario),
            "finding": findings.finding(comparison),
            "notes": [note for note in notes if note] + findings.model_notes(scenario),
            "reward_chart": _embedded(reward_chart(comparison, ceiling=bound.curve), "rewards"),
            "ceiling_note": findings.ceiling_note(bound),
            "summary": tables.summary_table(comparison).shown,
            "summary_key": tables.SUMMARY_KEY,
            "states_chart": _embedded(states_chart(comparison, label), "states"),
            "left_out": tables.left_out_table(comparison, label).shown,
            "budget_finding": budget_finding(self.sweep, label, "reward"),
            "budget_chart": _embedded(sweep_chart(self.sweep, "reward", {}), "budgets"),
            "plans": named_budgets_table(self.sweep, label).shown,
            "sensitivity_finding": sensitivity_finding(self.sensitivity, label, "reward"),
            "sensitivity": sensitivity_table(self.sensitivity, label, "reward").shown,
            "assumptions": description.assumptions(scenario),
            "settings": description.settings(scenario),
            "file": file,
            "file_is_short": file.count("\n") <= _MAX_PRINTED_LINES,
            "plotly": Markup(get_plotlyjs()),
        }


def _embedded(chart: go.Figure, name: str) -> Markup:
    """Plotly's JSON escapes angle brackets, so no name can close the script."""
    chart.update_layout(template="plotly_white", font_size=13)
    config = {"displayModeBar": False, "responsive": True}
    return Markup(chart.to_html(config, full_html=False, include_plotlyjs=False, div_id=name))
