"""A table as a page or a report shows it, with the numbers behind it."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class ShownTable:
    shown: pd.DataFrame  # rounded text
    data: pd.DataFrame  # the numbers behind it, for download

    @classmethod
    def of_text(cls, shown: pd.DataFrame) -> "ShownTable":
        return cls(shown, shown)
