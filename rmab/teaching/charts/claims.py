"""The chart beside the paper's claims. It shows the very figures that they are judged on."""

import numpy as np
import plotly.graph_objects as go

from rmab.common import style
from rmab.common.intervals import Samples, estimate
from rmab.common.numbers import with_interval
from rmab.comparison.charts.pens import mark_change, policy_pens
from rmab.comparison.comparison import Comparison
from rmab.teaching.experiments import Experiment


def claims_chart(experiment: Experiment, run: Comparison) -> go.Figure:
    """The mean reward in each tenth of the run, so that the last point is the final reward."""
    scenario, step = run.scenario, run.scenario.model.words.step
    chart = style.figure(step.capitalize(), f"Reward per {step}", xaxis_range=[0, scenario.steps])
    middles = (np.arange(10) + 0.5) * scenario.steps / 10
    for label, pen in policy_pens(scenario).items():
        by_step = run.outcomes[label].rewards  # every experiment's steps divide by 10
        rewards = Samples(by_step.reshape(len(by_step), 10, -1).mean(axis=2))
        mean, margin = rewards.centres(), rewards.margins()
        chart.add_trace(style.band(label, middles, mean - margin, mean + margin, pen))
        chart.add_trace(style.line(label, middles, mean, pen, mode="lines+markers"))
    shade = {"fillcolor": style.NEUTRAL, "opacity": 0.15, "line_width": 0}
    chart.add_vrect(0.9 * scenario.steps, scenario.steps, **shade)
    for label in filter(None, (claim.final_reward_of for claim in experiment.claims)):
        final = estimate(run.at_the_end(label))
        chart.add_annotation(
            x=middles[-1],
            y=final.mean,
            text=f"{label} ends at {with_interval(final)}",
            font_color="#10141A",
            bgcolor="#FFFFFF",
            bordercolor=style.NEUTRAL,
            arrowcolor=style.NEUTRAL,
            xanchor="right",
            ax=-20,
            ay=-55,
        )
    mark_change(chart, scenario)
    return chart
