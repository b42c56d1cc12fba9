"""The gain that a programme's lots measured, for when the records contradict the fitted model."""

import numpy as np
import pandas as pd

from rmab.common.intervals import Estimate
from rmab.model.fitted import Measured
from rmab.model.scenario import Scenario

NEAR = 0.25  # of the budget tried; further off, a gain need not stay in proportion


def measured_of(scenario: Scenario) -> Measured | None:
    return scenario.fitted.measured if scenario.fitted else None


def gain_at(scenario: Scenario, measured: Measured, budget: int) -> Estimate:
    """The gain from a budget, whose range cannot pass what all the people could give."""
    most = scenario.arms * float(np.ptp(1.0 * scenario.model.payoff.counted(scenario.measure)))
    gain = measured.gain(scenario.measure, budget)
    return Estimate(float(np.clip(gain.mean, -most, most)), gain.margin, (-most, most))


def nearby_gains(scenario: Scenario, measured: Measured) -> pd.DataFrame:
    """Tabulate the gain at the budget tried, at the ends of its range, and at M if within it."""
    least, most = (round(measured.budget * (1 + side * NEAR)) for side in (-1, 1))
    wanted = {least, measured.budget, most, scenario.budget}
    budgets = sorted(budget for budget in wanted if least <= budget <= most)
    gains = [gain_at(scenario, measured, budget) for budget in budgets]
    return pd.DataFrame(
        [(b, g.mean, g.low, g.high) for b, g in zip(budgets, gains, strict=True)],
        columns=["budget", "gain", "gain_low", "gain_high"],
    )
