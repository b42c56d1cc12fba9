"""The programme file: one SQLite database, written whole in one transaction."""

import hashlib
import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import pyarrow as pa

from rmab.common.errors import InputError
from rmab.programme.programme import Programme
from rmab.programme.tables import SCHEMA, Rows, from_rows, to_rows

VERSION = 1
SUFFIX = ".rmab"
SQLITE_START = b"SQLite format 3\0"
_APPLICATION = int.from_bytes(b"rmab")
_OWNER_ONLY = 0o600
_WAIT_SECONDS = 20
_FIELD = "programme"
_TABLES = {
    name: f"CREATE TABLE {name} ({columns})"
    for name, columns in (SCHEMA | {"checksum": "sha256 TEXT"}).items()
}
_NOT_OURS = "This is not a programme file. Choose one that rmab saved, or a new name."
_DAMAGED = (
    "The programme file is damaged, or was changed by another program. Use an earlier copy, or "
    "start a new programme from an export of the whole history."
)
_TROUBLES = {
    "SQLITE_BUSY": "Another program is using it. Wait for that to finish, and try again.",
    "SQLITE_FULL": "The disk is full. Make room, and try again.",
    "SQLITE_IOERR": "The disk is full, or failed. Make room, and try again.",
}


@dataclass(frozen=True)
class Stored:
    programme: Programme
    revision: str  # changes with the contents, so that a write can tell if another came first


def load(path: Path) -> Stored | None:
    """Read a programme file. None if there is none yet, as after a first write that was cut off."""
    if not path.exists():
        return None
    with _opened(path, "read") as database:
        database.execute("BEGIN")
        return _read(database)


def peek(path: Path) -> tuple[str, str] | None:
    """Read only a file's name and revision. None if it holds no programme that can be read."""
    with (
        suppress(InputError, ValueError, LookupError, TypeError),
        _opened(path, "read") as database,
    ):
        if revision := _revision(database):
            [(settings,)] = database.execute("SELECT settings FROM programme")
            return str(json.loads(settings)["name"]), revision
    return None


def save(path: Path, programme: Programme, revision: str | None) -> Stored:
    """Write a programme, if the file is still at `revision`. None says that it must be new."""
    rows = to_rows(programme)
    with _opened(path, "write", create=revision is None) as database:
        database.execute("PRAGMA secure_delete = ON")  # or an erased id would stay in a free page
        database.execute("BEGIN EXCLUSIVE")
        if _revision(database) != revision:
            raise InputError(
                "The programme was changed elsewhere while this was being worked out, so nothing "
                "was saved. Try again.",
                _FIELD,
            )
        with suppress(OSError):  # a memory stick has no permissions
            path.chmod(_OWNER_ONLY)
        revision = _write(database, rows)
        database.execute("COMMIT")
    return Stored(programme, revision)


def to_bytes(programme: Programme) -> bytes:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        _write(database, to_rows(programme))
        return database.serialize()


def from_bytes(data: bytes) -> Programme:
    """Read a programme file's contents, without touching the disk."""
    with _explained("read"), closing(sqlite3.connect(":memory:")) as database:
        if data.startswith(SQLITE_START):
            database.deserialize(data)
        if stored := _read(database):
            return stored.programme
    raise InputError(_NOT_OURS, _FIELD)


@contextmanager
def _opened(path: Path, verb: str, create: bool = False) -> Iterator[sqlite3.Connection]:
    """Connect to a file. Closing it undoes a transaction that was not committed."""
    with _explained(verb):
        if create:  # here, as SQLite would let others read it
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, _OWNER_ONLY))
        address = f"{path.resolve().as_uri()}?mode=rw"
        with closing(sqlite3.connect(address, _WAIT_SECONDS, uri=True, isolation_level=None)) as db:
            yield db


@contextmanager
def _explained(verb: str) -> Iterator[None]:
    unchanged = " It is as it was." if verb == "write" else ""
    try:
        yield
    except OSError as error:
        text = f"Cannot {verb} the programme file: {error.strerror}. Check its folder."
        raise InputError(text, _FIELD) from None
    except sqlite3.Error as error:
        code = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        if code in ("SQLITE_NOTADB", "SQLITE_CORRUPT", "SQLITE_ERROR", ""):
            raise InputError(_NOT_OURS if code == "SQLITE_NOTADB" else _DAMAGED, _FIELD) from None
        trouble = _TROUBLES.get(
            code, "Check the path, and that you may use the file and its folder."
        )
        raise InputError(
            f"Cannot {verb} the programme file. {trouble}{unchanged}", _FIELD
        ) from None


def _revision(database: sqlite3.Connection) -> str | None:
    """Check that a database is ours, and give its revision. None if it is empty."""
    tables = dict(database.execute("SELECT name, sql FROM sqlite_master"))
    if not tables:
        return None
    [(application,)], [(version,)] = (
        database.execute(f"PRAGMA {name}") for name in ("application_id", "user_version")
    )
    if application != _APPLICATION:
        raise InputError(_NOT_OURS, _FIELD)
    if version > VERSION:
        raise InputError(
            f"The programme file has the format {version}, and this rmab reads up to {VERSION}. "
            "Upgrade rmab to open it.",
            _FIELD,
        )
    # Before any table is read, as a view in its place could run for ever.
    revision = tables == _TABLES and database.execute("SELECT sha256 FROM checksum").fetchone()
    if not revision:
        raise InputError(_DAMAGED, _FIELD)
    return str(revision[0])


def _read(database: sqlite3.Connection) -> Stored | None:
    if (revision := _revision(database)) is None:
        return None
    with suppress(ValueError, LookupError, TypeError, pa.ArrowException):
        rows = {n: database.execute(f"SELECT * FROM {n} ORDER BY rowid").fetchall() for n in SCHEMA}
        if _checksum(rows) == revision:
            return Stored(from_rows(rows), revision)
    raise InputError(_DAMAGED, _FIELD)


def _write(database: sqlite3.Connection, rows: Rows) -> str:
    revision = _checksum(rows)
    database.execute(f"PRAGMA application_id = {_APPLICATION}")
    database.execute(f"PRAGMA user_version = {VERSION}")
    for name, each in (rows | {"checksum": [(revision,)]}).items():
        database.execute(f"DROP TABLE IF EXISTS {name}")
        database.execute(_TABLES[name])
        places = ",".join("?" * (_TABLES[name].count(",") + 1))
        database.executemany(f"INSERT INTO {name} VALUES ({places})", each)
    return revision


def _checksum(rows: Rows) -> str:
    """Hash the contents. SQLite itself would not notice a changed byte inside a value."""
    text = json.dumps(rows, default=lambda data: hashlib.sha256(data).hexdigest())
    return hashlib.sha256(text.encode()).hexdigest()
