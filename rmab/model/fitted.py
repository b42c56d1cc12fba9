"""What a model that was fitted to records carries with it: where it came from, and its doubt."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.common.intervals import Estimate
from rmab.model.fields import Budget, Checked, Number, Probability, Whole
from rmab.model.limits import MAX_CATEGORIES, MAX_REFITS
from rmab.model.parts import Measure

Evidence = Literal["by lot", "chosen", "incomplete", "looks random"]
# What the lots can show that the model lacks: visits act later than it says, or more briefly, or
# less each time; or behaviour changes over time.
Misfit = Literal["late", "brief", "wear", "drift"]
# For each category: its share, then its rows under each action, end to end, as weights.
Refit = tuple[tuple[Annotated[Whole, Field(ge=0, le=10**9)], ...], ...]

_FEWEST = 30  # people, and visits: resampling fewer understates the doubt


class Measured(Checked):
    """What the lots show, with no model: the gain from one unit of cost, and its 95% margin."""

    budget: Budget  # the usual one in the records
    periods: Whole = Field(ge=1, le=10**9)  # over which the gain is added up
    reward: tuple[Number, Number]
    engaged: tuple[Number, Number]
    best: tuple[Number, Number]

    def gain(self, measure: Measure, budget: int) -> Estimate:
        """The gain in each period, from spending this much in each."""
        mean, margin = getattr(self, measure)
        return Estimate(budget * mean, budget * abs(margin))


class Fitted(Checked):
    evidence: Evidence
    people: Whole = Field(ge=1, le=10**9)
    periods: Whole = Field(ge=1, le=10**9)  # moves on record for the average person
    visited_share: Probability
    refits: tuple[Refit, ...] = Field((), max_length=MAX_REFITS)  # none, once edited by hand
    misfits: tuple[Misfit, ...] | None = Field(None, min_length=1)
    on_contact: Literal[True] | None = None  # the records showed a state only at a contact
    measured: Measured | None = None  # with misfits, in place of the forecast

    @property
    def contradicted(self) -> bool:
        """Whether the records show the model to be wrong, so that its forecast is not given."""
        return bool(self.misfits) or self.evidence == "incomplete"

    @property
    def supported(self) -> bool:
        return not self.contradicted and self.evidence != "chosen"

    @property
    def too_few(self) -> bool:
        visited = min(self.visited_share, 1 - self.visited_share)
        return min(self.people, self.people * self.periods * visited) < _FEWEST

    def unpacked(self, shape: tuple[int, ...]) -> tuple[Array, Array]:
        """Shares [refit, category], and transitions [refit, category, action, state, next]."""
        categories, width = shape[0], 1 + math.prod(shape[1:])
        fix = "Fit the records again, or remove the refits."
        if (
            len(self.refits) == 1
            or len(self.refits) * categories > MAX_CATEGORIES
            or any(len(refit) != categories for refit in self.refits)
            or any(len(row) != width for refit in self.refits for row in refit)
        ):
            raise InputError(f"do not match the states and categories. {fix}", "fitted.refits")
        rows = np.array(self.refits, dtype=float)
        shares, moves = rows[..., 0], rows[..., 1:].reshape(-1, *shape)
        if not (shares.all() and moves.any(axis=-1).all()):
            raise InputError(f"hold a share or a whole row of 0. {fix}", "fitted.refits")
        return shares / shares.sum(axis=1, keepdims=True), moves / moves.sum(-1, keepdims=True)


def packed(shares: Array, transitions: Array, parts: int) -> list[list[list[int]]]:
    """Write refits as `Fitted` holds them: in whole parts, which keep a file and a link short."""
    moves = transitions.reshape(*shares.shape, -1)
    rows = np.concatenate([np.maximum(shares, 1 / parts)[..., None], moves], axis=-1)
    return list((parts * rows).round().astype(int).tolist())
