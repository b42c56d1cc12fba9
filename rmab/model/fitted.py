"""What a model that was fitted to records carries with it: where it came from, and its doubt."""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.model.fields import Checked, Probability, Whole
from rmab.model.limits import MAX_CATEGORIES, MAX_REFITS

Evidence = Literal["by lot", "chosen", "looks random"]
# For each category: its share, then its rows under each action, end to end, as weights.
Refit = tuple[tuple[Annotated[Whole, Field(ge=0, le=10**9)], ...], ...]

_FEWEST = 30  # people, and visits: resampling fewer understates the doubt


class Fitted(Checked):
    evidence: Evidence
    people: Whole = Field(ge=1, le=10**9)
    periods: Whole = Field(ge=1, le=10**9)  # moves on record for the average person
    visited_share: Probability
    refits: tuple[Refit, ...] = Field((), max_length=MAX_REFITS)  # none, once edited by hand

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
