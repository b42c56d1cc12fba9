import numpy as np
import pandas as pd
import pytest

from rmab.teaching.experiments import Experiment
from rmab.teaching.text.claims import finding, tally_finding, verdict_table
from rmab.teaching.verdicts import beats, ends_near
from tests.comparison.staged import LUCK, NOISE, earning, staged


def judged(claim, run):
    return verdict_table(Experiment("", run.scenario, [claim], ""), run).iloc[0]


def test_a_late_learner_loses_the_whole_run_and_wins_the_last_tenth():
    wiql = np.where(np.arange(20) < 18, 90, 140) + (LUCK + NOISE)[:, None]
    row = judged(beats("", ["wiql"], ["random"]), staged(wiql=wiql, random=100 + LUCK))
    assert (row["whole_run"], row["last_tenth"]) == ("does not hold", "holds")
    assert row["whole_run_evidence"] == "wiql − random = -5.0 ± 1.8"
    assert row["last_tenth_evidence"] == "wiql − random = +40.0 ± 1.8"


def test_the_evidence_is_the_narrowest_win():
    run = earning(wiql=130, random=100, greedy=120)
    row = judged(beats("", ["wiql"], ["random", "greedy"]), run)
    assert row["whole_run_evidence"] == "wiql − greedy = +10.0"


def test_one_clear_loss_outweighs_a_larger_one_within_noise():
    run = staged(wiql=100 + LUCK, greedy=110 + LUCK + 20 * NOISE, random=101 + LUCK)
    assert judged(beats("", ["wiql"], ["greedy", "random"]), run)["whole_run"] == "does not hold"


@pytest.mark.parametrize(
    ("end", "verdict"),
    [(53, "holds"), (54, "too close to call"), (56, "too close to call"), (43, "does not hold")],
)
def test_ending_near_a_value_is_judged_by_the_whole_interval(end, verdict):
    wiql = np.where(np.arange(20) < 18, 0, end) + NOISE[:, None]
    assert judged(ends_near("", "wiql", 50, 5), staged(wiql=wiql))["whole_run"] == verdict


@pytest.mark.parametrize(
    ("lead", "verdict"),
    [(1, "too close to call"), (3, "too small to matter"), (4, "holds"), (-3, "does not hold")],
)
def test_a_lead_is_too_small_if_its_whole_interval_is_under_a_twentieth_of_opts(lead, verdict):
    run = staged(opt=200 + LUCK, wiql=100 + lead + LUCK + NOISE, random=100 + LUCK)
    row = judged(beats("", ["wiql"], ["random"]), run)
    assert row["whole_run"] == verdict
    assert row["whole_run_evidence"].endswith("3% of OPT's lead over Random") == (lead == 3)


def test_the_sentences_count_the_verdicts():
    verdicts = pd.DataFrame(
        {
            "experiment": ["a", "a", "b"],
            "whole_run": ["holds", "does not hold", "too small to matter"],
            "last_tenth": ["holds", "holds", "too close to call"],
        }
    )
    assert finding(verdicts[:1]) == "The paper's claim is confirmed here."
    assert finding(verdicts[:2]).endswith("confirm 1 over the whole run, and 2 in its last tenth.")
    assert finding(verdicts[2:]).endswith(
        "not confirmed here. One lead is real, but too small to matter."
    )
    assert tally_finding(verdicts) == (
        "2 of 13 experiments computed, with 3 claims. Over the whole run: 1 confirmed, 1 not "
        "confirmed and 1 too small to matter. "
        "In the last tenth: 2 confirmed and 1 too close to call."
    )
