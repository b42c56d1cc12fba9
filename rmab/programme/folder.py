"""The programmes that a user keeps on their own computer."""

import os
from pathlib import Path

from platformdirs import user_data_path

from rmab.common.errors import InputError
from rmab.common.phrases import file_stem, quoted
from rmab.programme import storage
from rmab.programme.programme import Programme

_OWNER_ONLY = 0o700
_LONGEST_STEM = 60  # characters, which may take four bytes each


def folder() -> Path:
    chosen = os.environ.get("RMAB_PROGRAMMES")
    return Path(chosen) if chosen else user_data_path("rmab", appauthor=False) / "programmes"


def kept() -> dict[Path, str]:
    """Name each kept programme. A file that cannot be read goes by its own name."""
    paths = [
        path
        for path in folder().glob(f"*{storage.SUFFIX}")
        if path.is_file() and path.stat().st_size
    ]
    names = {path: found[0] if (found := storage.peek(path)) else path.name for path in paths}
    return dict(sorted(names.items(), key=lambda pair: pair[1].casefold()))


def file_name(programme: Programme) -> str:
    return f"programme_{file_stem(programme.name)[:_LONGEST_STEM]}".strip("_") + storage.SUFFIX


def keep(programme: Programme) -> tuple[Path, storage.Stored]:
    """Save a programme that was not kept before."""
    path, taken = folder() / file_name(programme), kept()
    if path in taken or programme.name in taken.values():
        name = quoted(taken.get(path, programme.name))
        raise InputError(f"{name} is already kept here. Choose another name, or delete that one.")
    try:
        folder().mkdir(_OWNER_ONLY, parents=True, exist_ok=True)
    except OSError as error:
        text = f"Cannot create {folder()}: {error.strerror}. Download the programme instead."
        raise InputError(text) from None
    return path, storage.save(path, programme, None)


def delete(path: Path) -> None:
    try:
        for each in (path, path.with_name(f"{path.name}-journal")):
            each.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot delete {path}: {error.strerror}. Delete it by hand.") from None
