"""The verdicts on the paper's claims, with their evidence."""

import pandas as pd

from rmab.analysis.comparison import Comparison
from rmab.analysis.intervals import Estimate
from rmab.teaching.experiments import WINDOWS, Experiment
from rmab.teaching.verdicts import Judgement
from rmab.text.numbers import number, with_interval


def verdict_table(experiment: Experiment, run: Comparison) -> pd.DataFrame:
    rows = []
    for claim in experiment.claims:
        rows.append(row := {"experiment": experiment.title, "claim": claim.text})
        for name, window in WINDOWS.items():
            judged = claim.judge(run, window)
            row |= {name: judged.verdict.value, f"{name}_evidence": _evidence(judged)}
    return pd.DataFrame(rows)


def _evidence(judged: Judgement) -> str:
    if isinstance(judged.found, Estimate):
        return f"{judged.subject} {with_interval(judged.found, signed='=' in judged.subject)}"
    return f"{judged.subject} {', '.join(number(value, 1) for value in judged.found)}"
