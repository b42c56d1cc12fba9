"""Whether the advice survives our assumptions, as a sentence and a table."""

from itertools import pairwise

import pandas as pd

from rmab.budgets.sensitivity import BASELINE, EFFECT, Sensitivity
from rmab.common.intervals import difference, estimate
from rmab.common.numbers import percent
from rmab.common.phrases import counted, joined
from rmab.common.shown_table import ShownTable
from rmab.comparison.comparison import Comparison, has_a_choice
from rmab.comparison.text.measures import amount, figure, measure_title
from rmab.model.parts import Measure


def sensitivity_finding(sensitivity: Sensitivity, label: str, measure: Measure) -> str:
    base = sensitivity.runs[BASELINE].by(measure)
    outcomes = sensitivity.outcomes(measure).set_index("policy").loc[[label]]
    doubt = outcomes["margin"] if base.scenario.refits else 0
    low, high = (outcomes["outcome"] - doubt).min(), (outcomes["outcome"] + doubt).max()
    span = f"{figure(measure, low)} to {figure(measure, high)}"
    scaled = any(name.startswith(EFFECT) for name in sensitivity.runs)
    opening = (
        f"With {'the effect of acting' if scaled else 'each assumption'} "
        f"{percent(sensitivity.spread)} lower or higher, {label} gives "
        f"{amount(measure, span, base.scenario.model.words)}."
    )
    if len(base.ranking()) < 2 or base.scenario.trials == 1 or not has_a_choice(base.scenario):
        return opening
    if upsets := sensitivity.upsets(best := base.ranking()[0], measure):
        return f"{opening} Another policy clearly beats {best} with {joined(upsets)}."
    cases = counted(len(sensitivity.runs), "case")
    return f"{opening} No usable policy clearly beats {best} in any of the {cases}."


def sensitivity_table(sensitivity: Sensitivity, label: str, measure: Measure) -> ShownTable:
    base, rows = sensitivity.runs[BASELINE], []
    usual = _ranking(base.by(measure))
    for name, run in sensitivity.runs.items():
        samples, ranking = run.samples(label, measure), _ranking(run.by(measure))
        change = figure(measure, difference(samples, base.samples(label, measure)), signed=True)
        cells = ("", usual) if run is base else (change, "same" if ranking == usual else ranking)
        rows.append((name, figure(measure, estimate(samples)), *cells))
    outcome = measure_title(measure, base.scenario.model.words).capitalize()
    shown = pd.DataFrame(rows, columns=["Assumption", outcome, "Change", "Ranking"])
    return ShownTable(shown, sensitivity.outcomes(measure))


def _ranking(run: Comparison) -> str:
    """Rank the policies as 'A > B ≈ C', where ≈ is within noise."""
    labels = sorted(run.means, key=lambda label: -run.means[label].mean())
    links = (f" {'>' if run.lead(a, b).sign else '≈'} {b}" for a, b in pairwise(labels))
    return labels[0] + "".join(links)
