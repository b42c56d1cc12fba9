"""Turning numbers into states."""

from itertools import pairwise

import numpy as np

from rmab.common.arrays import Array
from rmab.common.errors import InputError
from rmab.model.limits import MAX_STATES
from rmab.records.tables.table import Column

PAPER_CUTS = (5.0, 50.0)
_STRAY_SHARE = 0.1


def cut(numbers: Array, cuts: tuple[float, ...]) -> Array:
    """Band each number. As in the paper, one on the first cut goes up, and on a later one down."""
    numbers = numbers.round(9)
    above = (numbers >= cuts[0]) + np.searchsorted(cuts[1:], numbers)
    return np.where(np.isnan(numbers), -1, above).astype(np.int8)


def reject_stray_shares(column: Column, found: Array) -> None:
    """Refuse a stray value above 1, which would turn a column of shares into tiny percentages."""
    rows = np.bincount(column.codes, minlength=len(found))
    if rows[found > 1].sum() < _STRAY_SHARE * rows[found > 0].sum():
        problem = "is above 1, though nearly all the others are shares from 0 to 1."
        column.reject(found > 1, f"{problem} Fix it, or give cuts such as 0.05,0.5.", "cuts")


def check_cuts(cuts: tuple[float, ...]) -> None:
    if len(cuts) >= MAX_STATES or any(low >= high for low, high in pairwise(cuts)):
        raise InputError(f"must rise, as in 5,50, and make {MAX_STATES} states at most.", "cuts")


def state_names(cuts: tuple[float, ...], listening: bool) -> tuple[str, ...]:
    """Name the bands, lowest first. With the paper's cuts, listening has the paper's names."""
    if listening and cuts == PAPER_CUTS:
        return ("L", "P", "S")
    shown = [f"{cut:.15g}" for cut in cuts]
    top = f"over {shown[-1]}" if len(cuts) > 1 else f"{shown[0]} or more"
    return (f"under {shown[0]}", *(f"{low} to {high}" for low, high in pairwise(shown)), top)
