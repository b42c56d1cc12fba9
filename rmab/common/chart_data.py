"""Curves as plain data, for the pages that redraw too often for Plotly."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rmab.common.style import Pen

Json = dict[str, Any]
Line = tuple[str, Pen, pd.DataFrame]  # a name, and a table that may have ci_low and ci_high
_DASHES = {"solid": "none", "dash": "8 6", "dot": "2 4", "dashdot": "8 4 2 4", "longdash": "14 6"}
_LARGEST = 1e30


def lines_data(lines: Sequence[Line], across: str, up: str) -> list[Json]:
    """Describe the lines that have any points. `across` and `up` name their columns."""
    found = []
    for name, pen, table in lines:
        line = {"name": name, "colour": pen.colour, "dashes": _DASHES.get(pen.dash, pen.dash)}
        line |= {"across": numbers(table[across]), "mean": numbers(table[up])}
        if "ci_low" in table and table["ci_low"].notna().all():
            line |= {"low": numbers(table["ci_low"]), "high": numbers(table["ci_high"])}
        if len(table):
            found.append(line)
    return found


def numbers(values: ArrayLike) -> Any:
    """Make numbers fit for JSON, which has no word for a learner's overflow."""
    finite = np.nan_to_num(np.asarray(values, dtype=float)).clip(-_LARGEST, _LARGEST)
    return finite.round(8).tolist()
