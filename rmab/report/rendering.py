"""Filling a report's template, so that the file needs nothing else."""

from typing import Any

import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from rmab.model.scenario import Scenario
from rmab.model.scenario_file import to_json


def rendered(template: str, contents: dict[str, Any], scenario: Scenario | None = None) -> str:
    """Fill a template. With a scenario, it gets that name, and the file that reproduces it."""
    templates = Environment(
        loader=PackageLoader("rmab.report", "."), autoescape=True, undefined=StrictUndefined
    )
    frame: dict[str, Any] = {"plotly": Markup(get_plotlyjs()), "file": None}
    if scenario:
        frame |= {"name": scenario.model.name, "file": to_json(scenario)}
    return templates.get_template(template).render(frame | contents)


def embedded(chart: go.Figure, name: str) -> Markup:
    """A chart as HTML. Plotly escapes angle brackets, so no name can close the script."""
    chart.update_layout(template="plotly_white", font_size=13)
    config = {"displayModeBar": False, "responsive": True}
    return Markup(chart.to_html(config, full_html=False, include_plotlyjs=False, div_id=name))
