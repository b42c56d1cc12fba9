"""The verdicts on the paper's claims, with their evidence."""

import pandas as pd

from rmab.common.intervals import Estimate
from rmab.common.numbers import number, percent, with_interval
from rmab.common.phrases import counted, joined
from rmab.comparison.comparison import Comparison
from rmab.teaching.experiments import EXPERIMENTS, WINDOWS, Experiment
from rmab.teaching.verdicts import SMALLEST_LEAD, Judgement, Verdict

SMALL_LEAD_RULE = (
    "A lead is real but too small to matter if its whole interval is above zero and under "
    f"{percent(SMALLEST_LEAD)} of OPT's lead over Random."
)
_TALLIED = {
    Verdict.HOLDS: "confirmed",
    Verdict.FAILS: "not confirmed",
    Verdict.SMALL: "too small to matter",
    Verdict.CLOSE: "too close to call",
}


def verdict_table(experiment: Experiment, run: Comparison) -> pd.DataFrame:
    rows = []
    for claim in experiment.claims:
        rows.append(row := {"experiment": experiment.title, "claim": claim.text})
        for name, window in WINDOWS.items():
            judged = claim.judge(run, window)
            row |= {name: judged.verdict.value, f"{name}_evidence": _evidence(judged)}
    return pd.DataFrame(rows)


def finding(verdicts: pd.DataFrame) -> str:
    """Say how many of one experiment's claims are confirmed."""
    whole, last = (int((verdicts[window] == Verdict.HOLDS).sum()) for window in WINDOWS)
    if len(verdicts) == 1 and whole == last:
        said = f"The paper's claim is {'' if whole else 'not '}confirmed here."
    else:
        both = f" over the whole run, and {last or 'none'} in its last tenth"
        claims, late = counted(len(verdicts), "claim"), both if whole != last else ""
        said = f"Of the paper's {claims} here, we confirm {whole or 'none'}{late}."
    is_small = (verdicts[list(WINDOWS)] == Verdict.SMALL).to_numpy().any()
    return f"{said} One lead is real, but too small to matter." if is_small else said


def verdict_counts(verdicts: "pd.Series[str]") -> str:
    found = {words: int((verdicts == verdict).sum()) for verdict, words in _TALLIED.items()}
    return joined([f"{count} {words}" for words, count in found.items() if count])


def tally_finding(verdicts: pd.DataFrame) -> str:
    """Count the verdicts of all the experiments that have been computed."""
    whole, last = (verdict_counts(verdicts[window]) for window in WINDOWS)
    return (
        f"{verdicts['experiment'].nunique()} of {len(EXPERIMENTS)} experiments computed, with "
        f"{counted(len(verdicts), 'claim')}. Over the whole run: {whole}. "
        f"In the last tenth: {last}."
    )


def _evidence(judged: Judgement) -> str:
    if not isinstance(judged.found, Estimate):
        return f"{judged.subject} {', '.join(number(value, 1) for value in judged.found)}"
    said = f"{judged.subject} {with_interval(judged.found, signed='=' in judged.subject)}"
    if judged.share is None:
        return said
    return f"{said}, or {percent(judged.share)} of OPT's lead over Random"
