"""A DataFrame's cells as text."""

from typing import Any

import numpy as np
import pandas as pd

from rmab.common.arrays import Array
from rmab.common.cells import as_text
from rmab.records.tables.table import Column


def _distinct_texts(cells: "pd.Series[Any]") -> tuple[Array, list[str]]:
    """Each row's position in the distinct texts (-1 if it is empty), and those texts."""
    try:
        codes, values = cells.factorize()
    except (TypeError, NotImplementedError):  # lists and dictionaries
        codes, values = pd.Series([as_text(cell) for cell in cells], dtype=object).factorize()
    # An index would widen a float32 as it hands it out.
    raw = np.asarray(values)
    return codes, [as_text(value) for value in (raw if raw.dtype.kind == "f" else values)]


def column_of(name: str, cells: "pd.Series[Any]") -> Column:
    column = Column.of(name, *_distinct_texts(cells), 1)
    if isinstance(cells.dtype, pd.CategoricalDtype) and cells.dtype.ordered:
        return column.ranked(_distinct_texts(pd.Series(cells.dtype.categories))[1])
    return column
