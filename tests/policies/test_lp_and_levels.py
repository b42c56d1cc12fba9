"""Following the ceiling's plan, sharing across ordered states, and the other fields."""

import numpy as np
import pytest

import rmab
from benchmarks.models import ladder
from rmab.common.intervals import estimate
from rmab.comparison.opt_gap import OptGap, may_fall_short
from rmab.solvers.ceiling import ceiling
from rmab.solvers.mixture import Types
from tests.helpers import compared

THOUSAND = {"arms": 1000, "steps": 80, "trials": 12}
CONVEYOR = THOUSAND | {"domain": "conveyor", "budget": 500}


@pytest.mark.parametrize(
    ("domain", "budget", "lp", "random", "bound"),
    [("three", 400, 122.0, 68.3, 124.0), ("conveyor", 500, 12.0, 1.7, 13.1)],
)
def test_lp_nears_the_ceiling_where_opt_does_not(domain, budget, lp, random, bound):
    run = compared(**THOUSAND, domain=domain, budget=budget, policies=["opt", "lp", "random"])
    assert run.means["lp"].mean() >= lp
    assert run.means["random"].mean() == pytest.approx(random, abs=0.3)
    solved = ceiling(run.scenario)
    assert solved.mean == pytest.approx(bound, abs=0.05)
    gap = OptGap.of(run, solved)
    assert may_fall_short(run) and gap.opt.high < 0.9 < gap.lp.low


@pytest.mark.parametrize(
    "keys",
    [
        {"domain": "maternal_calls"},
        {"change": {"after_step": 10}},
        {"domain": "sensors", "steps": 150},
    ],
)
def test_lp_follows_other_plans(keys):
    run = compared(
        **{"arms": 600, "budget": 100, "trials": 2, "policies": ["opt", "lp", "random"]} | keys
    )
    assert run.gain_share("lp").mean > 0.85


@pytest.mark.parametrize("policies", [["opt"], ["opt", "random"]])
def test_lp_is_offered_where_opt_falls_short(policies):
    said = " ".join(rmab.simulate(CONVEYOR | {"policies": policies}).notes)
    assert "OPT gets only" in said and 'Add "lp"' in said


@pytest.mark.parametrize(
    "keys",
    [{}, {"domain": "adherence"}, {"probabilities": {"recovery": 0, "slip": 0}, "start": {"L": 1}}],
)
def test_nothing_is_said_where_opt_does_well_or_nothing_can_be_gained(keys):
    usual = {"domain": "maternal", "arms": 500, "budget": 50, "steps": 20, "policies": ["opt"]}
    assert "OPT gets" not in " ".join(rmab.simulate(usual | keys).notes)


def test_a_gap_that_the_rules_make_is_put_down_to_them():
    keys = {"domain": "maternal", "arms": 500, "budget": 50, "random_share": 0.5}
    assert "ignores the programme's rules" in " ".join(
        rmab.simulate(keys | {"policies": ["opt"]}).notes
    )


@pytest.mark.parametrize("domain", ["ladder", ladder(12, (0.85, 0.55, 0.38), 0.35, 0.55)])
def test_pooled_climbs_a_ladder(domain):
    run = compared(
        **THOUSAND | {"trials": 8}, domain=domain, budget=100, policies=["opt", "pooled", "random"]
    )
    assert run.gain_share("pooled").mean >= 0.45


def test_a_level_that_was_never_seen_takes_the_steps_of_the_others_clipped_at_the_ends():
    moves = np.zeros((1, 8, 2, 8))
    for level in (2, 3, 4):
        moves[0, level, :, [level - 1, level + 1]] = [[100], [300]]
    rates = Types(np.ones(1), moves, ordered=True).rates[0, :, 0]
    np.testing.assert_allclose(
        rates[[6, 6, 0, 0, 7], [5, 7, 0, 1, 7]], [0.25, 0.75, 0.25, 0.75, 0.75], atol=0.01
    )


@pytest.mark.parametrize(
    ("domain", "expected"),
    [
        ("machines", {"random": (-680, 8), "opt": (-134, 3)}),
        ("sensors", {"random": (-4869, 16), "opt": (-3772, 14)}),
    ],
)
def test_the_other_fields_match_the_reference(domain, expected):
    run = compared(domain=domain, arms=300, budget=30, steps=80, trials=30, policies=list(expected))
    for name, (mean, margin) in expected.items():
        found = estimate(run.means[name])
        assert abs(found.mean - mean) < 2 * np.hypot(found.margin, margin)
