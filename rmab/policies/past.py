"""Summaries of each person's past, from which the learner with a memory forecasts.

A state's height is its reward, scaled to run from -1 to 1. Arrays are [..., person].
"""

from dataclasses import dataclass, replace

import numpy as np

from rmab.common.arrays import Array, Floats, Integers

LAGS = 3  # periods for which each visit is remembered by itself
_HEIGHT_KEPT = np.array([[0.5], [0.85]], np.float32)  # from one period to the next
_FIRST_HEIGHT = np.array([[1], [0.3]], np.float32)  # how much of it stands in for an unseen past
_VISITS_KEPT = 0.9
_VISITS_UNIT = 1.5  # so that the count spreads about as widely as the other summaries
_PRIOR_VARIANCE = 2.4  # about eight moves with no surprise, toward which each person is shrunk


@dataclass(frozen=True)
class Past:
    heights: Floats  # [2]: a quickly and a slowly fading mean of earlier states
    lags: Integers  # [LAGS]: the actions one, two and three periods ago
    visits: Floats  # a fading count
    # [3]: the sums of how much better the person did than the cohort, in periods with no visit
    # lately, with a visit, and just after one; and the sums of the cohort's variance there.
    surprises: Floats
    variances: Floats
    known: Array  # the person has had a reading

    @classmethod
    def blank(cls, people: int) -> "Past":
        def zeros(rows: int) -> Floats:
            return np.zeros((rows, people), np.float32)

        lags = np.zeros((LAGS, people), np.int8)
        return cls(zeros(2), lags, zeros(1)[0], zeros(3), zeros(3), np.zeros(people, bool))

    def of(self, people: Integers | slice) -> "Past":
        return Past(*(each[..., people] for each in vars(self).values()))

    def put(self, people: Integers | slice, part: "Past") -> None:
        for whole, each in zip(vars(self).values(), vars(part).values(), strict=True):
            whole[..., people] = each

    def begun(self, height: Floats, seen: Array) -> "Past":
        """Start the fading means of those whose first reading this is."""
        heights = np.where(seen & ~self.known, _FIRST_HEIGHT * height, self.heights)
        return replace(self, heights=heights, known=self.known | seen)

    def after(self, height: Floats, action: Integers) -> "Past":
        """Move on by one period, which began at this height."""
        return replace(
            self,
            heights=height + _HEIGHT_KEPT * (self.heights - height),
            lags=np.vstack([action, self.lags[:-1]]),
            visits=_VISITS_KEPT * self.visits + (action > 0),
        )

    def surprised(self, action: Integers, surprise: Floats, variance: Floats) -> "Past":
        """Count how this period's move differed from the cohort's."""
        visited, lately = action > 0, self.lags[:2].any(axis=0)
        occasion = np.stack([~visited & ~lately, visited, ~visited & lately])
        surprises, variances = occasion * surprise, occasion * variance
        return replace(
            self, surprises=self.surprises + surprises, variances=self.variances + variances
        )

    def summaries(self) -> Floats:
        return np.vstack([self.heights, self.visits / _VISITS_UNIT, self.tendencies()])

    def tendencies(self, groups: Floats | None = None) -> Floats:
        """The shrunken surprises of each person, or of each of the `groups` [group, person]."""
        sums = (self.surprises, self.variances)
        surprises, variances = sums if groups is None else (each @ groups.T for each in sums)
        return np.asarray(surprises / (variances + _PRIOR_VARIANCE))
