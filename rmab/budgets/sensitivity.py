"""Does the advice survive our assumptions? Each is varied alone, on the same draws."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rmab.common.intervals import estimate
from rmab.comparison.comparison import Comparison, Source, gather
from rmab.model.cohort import cohort_paths
from rmab.model.edits import with_scaled_effect
from rmab.model.parts import Measure
from rmab.model.scenario import Scenario

USUAL_RANGE = 0.5
BASELINE = "As assumed"
EFFECT = "Effect of acting"


def variants(scenario: Scenario, spread: float) -> dict[str, Scenario]:
    """Scale each assumed probability by 1 ± spread or, if none matters, the effect of acting."""
    found, paths = {BASELINE: scenario}, cohort_paths(scenario, scenario.shares)
    used = np.union1d(paths.before[paths.chances > 0], paths.after[paths.chances > 0])
    for key, parameter in (scenario.builtin.parameters if scenario.builtin else {}).items():
        for factor in (1 - spread, 1 + spread) if parameter.assumed else ():
            value = min(1.0, round(scenario.probabilities.get(key, parameter.default) * factor, 6))
            varied = scenario.with_changes(probabilities=scenario.probabilities | {key: value})
            if (varied.model.transitions[used] != scenario.model.transitions[used]).any():
                found[f"{parameter.label}: {value:g}"] = varied
    if len(found) == 1:
        for factor in (1 - spread, 1 + spread):
            found[f"{EFFECT} × {factor:g}"] = with_scaled_effect(scenario, factor)
    return found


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
            (name, label, (found := estimate(run.samples(label, measure))).mean, found.margin)
            for name, run in self.runs.items()
            for label in run.outcomes
        ]
        return pd.DataFrame(rows, columns=["variant", "policy", "outcome", "margin"])

    def upsets(self, label: str, measure: Measure) -> list[str]:
        """The variants in which another usable policy clearly beats this one."""
        return [name for name, run in self.runs.items() if label not in run.by(measure).leaders()]
