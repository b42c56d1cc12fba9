"""Noticing that arms have stopped behaving as their histories predict."""

import numpy as np

from rmab.common.arrays import Array
from rmab.policies.base import Transitions

WATCHED_ARMS = 400
_CHANGED_SHARE = 0.8
_ALARM = 10.0  # log-likelihood ratio
_SETTLING_STEPS = 10  # the first forecasts are overconfident, and would raise false alarms


class ChangeWatch:
    """A CUSUM test on evenly spaced arms in each trial.

    It weighs "each arm moves as forecast from its history" against "most arms now move like an
    unknown member of the cohort".
    """

    def __init__(self, trials: int, arms: int) -> None:
        self.stride = max(1, arms // WATCHED_ARMS)
        self._arms = np.arange(trials)[:, None] * arms + np.arange(0, arms, self.stride)
        self._evidence = np.zeros(trials)

    def alarms(self, seen: Transitions, cells: Array, chances: Array, rates: Array) -> Array:
        """Which trials have changed.

        cells: the cell of each transition seen. chances: [trial, type, watched arm].
        rates: [trial, type, cell].
        """
        if seen.step > _SETTLING_STEPS and len(seen.arm):
            at = seen.arm.searchsorted(self._arms)
            observed = seen.arm.take(at, mode="clip") == self._arms
            trials, types, width = rates.shape
            rows = np.arange(trials)[:, None] * width + cells.take(at, mode="clip")
            by_type = rates.swapaxes(1, 2).reshape(-1, types).astype(np.float32)
            own = np.einsum("tak,tka->ta", by_type.take(rows, axis=0), chances)
            usual = np.einsum("tka->tk", chances) / chances.shape[2]
            anyone = (usual[:, None] @ rates).take(rows)
            ratio = np.log(1 - _CHANGED_SHARE + _CHANGED_SHARE * anyone / own)
            self._evidence = np.maximum(0, self._evidence + (ratio * observed).sum(axis=1))
        changed = self._evidence > _ALARM
        self._evidence[changed] = 0
        return changed
