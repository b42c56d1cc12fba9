"""What a tab holds of a programme. Every upload is one, whether or not it is ever kept."""

from dataclasses import dataclass, field
from pathlib import Path

from rmab.common.errors import Notes
from rmab.programme import example
from rmab.programme.programme import Programme


@dataclass
class OpenProgramme:
    base: Programme | None = None  # as it was before this export; None for a first export
    latest: Programme | None = None  # as last shown; None while the export cannot be read
    offered: Programme | None = None  # the same, with the list that is shown
    issued: Programme | None = None  # the same, when a list was last downloaded
    path: Path | None = None  # if it is kept on this computer
    revision: str | None = None  # of that file
    version: object = None  # changes whenever `latest` does
    written: object = None  # that value, when it was last saved or downloaded
    news: Notes = field(default_factory=list)  # what sheets, or an erasure, did to `base`
    update: Notes | None = None  # what the export did, before `base` came to hold it

    @property
    def programme(self) -> Programme | None:
        return self.latest or self.base

    @property
    def is_example(self) -> bool:
        return self.base is not None and self.base.name == example.NAME and not self.path
