import numpy as np
import pytest

from rmab.teaching.experiments import Experiment
from rmab.teaching.verdicts import beats, ends_near
from rmab.text.claims import verdict_table
from tests.analysis.staged import LUCK, NOISE, earning, staged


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
