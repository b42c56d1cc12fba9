"""Does the advice survive our assumptions? Each is varied alone, on the same draws."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from rmab.analysis.comparison import Comparison, Source, gather
from rmab.analysis.findings import leaders
from rmab.analysis.intervals import difference, estimate
from rmab.analysis.measures import Measure
from rmab.analysis.tables import Table
from rmab.analysis.wording import counted, joined, number, percent, with_interval
from rmab.model.cohort import cohort_paths
from rmab.model.edits import model_document, with_edited_model
from rmab.model.scenario import Scenario

USUAL_RANGE = 0.5
BASELINE = "As assumed"
_EFFECT = "Effect of acting"


def variants(scenario: Scenario, spread: float) -> dict[str, Scenario]:
    """Each assumed probability times 1 ± spread. If none matters here, the effect of acting."""
    found, paths = {BASELINE: scenario}, cohort_paths(scenario)
    used = np.union1d(paths.before[paths.chances > 0], paths.after[paths.chances > 0])
    for key, parameter in (scenario.builtin.parameters if scenario.builtin else {}).items():
        for factor in (1 - spread, 1 + spread) if parameter.assumed else ():
            value = min(1.0, round(scenario.probabilities.get(key, parameter.default) * factor, 6))
            varied = scenario.but(probabilities=scenario.probabilities | {key: value})
            if (varied.model.transitions[used] != scenario.model.transitions[used]).any():
                found[f"{parameter.label}: {value:g}"] = varied
    if len(found) == 1:
        for factor in (1 - spread, 1 + spread):
            found[f"{_EFFECT} × {factor:g}"] = _scaled_effect(scenario, factor)
    return found


def _scaled_effect(scenario: Scenario, factor: float) -> Scenario:
    passive, active = scenario.model.transitions.swapaxes(0, 1)
    scaled = (passive + factor * (active - passive)).clip(0, 1)
    scaled /= scaled.sum(axis=-1, keepdims=True)
    document = model_document(scenario)
    for category, matrix in zip(document["categories"], scaled.tolist(), strict=True):
        category["active"] = matrix
    return with_edited_model(scenario, document)


@dataclass(frozen=True)
class Sensitivity:
    runs: dict[str, Comparison]
    spread: float

    @classmethod
    def of(cls, scenario: Scenario, spread: float, source: Source) -> "Sensitivity":
        varied = variants(scenario, spread)
        return cls({name: gather(each, source) for name, each in varied.items()}, spread)

    @property
    def complete(self) -> bool:
        return all(run.complete for run in self.runs.values())

    def outcomes(self, measure: Measure) -> pd.DataFrame:
        rows = [
            (name, label, (found := estimate(measure.of(run.scenario, each))).mean, found.margin)
            for name, run in self.runs.items()
            for label, each in run.outcomes.items()
        ]
        return pd.DataFrame(rows, columns=["variant", "policy", "outcome", "margin"])

    def table(self, label: str, measure: Measure) -> Table:
        words = self.runs[BASELINE].scenario.model.words
        samples = {name: measure.of(r.scenario, r.outcomes[label]) for name, r in self.runs.items()}
        rows = [
            {
                "Assumption": name,
                measure.title(words).capitalize(): with_interval(estimate(samples[name])),
                "Change": with_interval(difference(samples[name], samples[BASELINE]), signed=True),
                "Ranking by reward": _ranking(run),
            }
            for name, run in self.runs.items()
        ]
        return Table(pd.DataFrame(rows), self.outcomes(measure))

    def finding(self, label: str, measure: Measure) -> str:
        base = self.runs[BASELINE]
        outcomes = self.outcomes(measure).set_index("policy").loc[[label], "outcome"]
        span = f"{number(outcomes.min())} to {number(outcomes.max())}"
        scaled = any(name.startswith(_EFFECT) for name in self.runs)
        opening = (
            f"With {'the effect of acting' if scaled else 'each assumption'} "
            f"{percent(self.spread)} lower or higher, {label} gives "
            f"{measure.amount(span, base.scenario.model.words)}."
        )
        if len(base.ranking()) < 2 or base.scenario.trials == 1:
            return opening
        best = base.ranking()[0]
        upsets = [name for name, run in self.runs.items() if best not in leaders(run)]
        if upsets:
            return f"{opening} Another policy clearly beats {best} with {joined(upsets)}."
        cases = counted(len(self.runs), "case")
        return f"{opening} No usable policy clearly beats {best} in any of the {cases}."


def _ranking(run: Comparison) -> str:
    """'A > B ≈ C', where ≈ is within noise."""
    labels = sorted(run.means, key=lambda label: -run.means[label].mean())
    text = labels[0]
    for better, worse in pairwise(labels):
        text += f" {'>' if difference(run.means[better], run.means[worse]).sign else '≈'} {worse}"
    return text
