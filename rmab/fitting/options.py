"""The arguments of `fit`."""

from dataclasses import KW_ONLY, dataclass
from typing import ClassVar

from rmab.effects.options import Design
from rmab.model.options import FilePath, option
from rmab.records.options import RecordsRequest


@dataclass(frozen=True)
class FitRequest(Design, RecordsRequest):
    heading: ClassVar[str] = "The model"
    idle: ClassVar[tuple[str, ...]] = ("keep", "worker", "group", "ends", "stay")

    _: KW_ONLY
    types: int | None = option(None, "Types", "How many types. By default the data choose.")
    table: FilePath | None = option(None, "Table", "Save the counts and intervals as CSV.")
