"""The gain that a programme's lots measured, for when the records contradict the fitted model."""

import pandas as pd

from rmab.model.fitted import Measured
from rmab.model.scenario import Scenario

NEAR = 0.25  # of the budget tried; further off, a gain need not stay in proportion


def measured_of(scenario: Scenario) -> Measured | None:
    return scenario.fitted.measured if scenario.fitted else None


def nearby_gains(scenario: Scenario, measured: Measured) -> pd.DataFrame:
    """Tabulate the gain at the budget tried, at the ends of its range, and at M if within it."""
    least, most = (round(measured.budget * (1 + side * NEAR)) for side in (-1, 1))
    wanted = {least, measured.budget, most, scenario.budget}
    budgets = sorted(budget for budget in wanted if least <= budget <= most)
    gains = [measured.gain(scenario.measure, budget) for budget in budgets]
    return pd.DataFrame(
        [(b, g.mean, g.low, g.high) for b, g in zip(budgets, gains, strict=True)],
        columns=["budget", "gain", "gain_low", "gain_high"],
    )
