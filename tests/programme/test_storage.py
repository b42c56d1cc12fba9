"""The programme file: whole or not at all, private, and readable by later releases."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from dataclasses import replace

import pandas as pd
import pytest

import rmab
from rmab.programme import storage
from rmab.programme.tables import to_rows
from tests.helpers import DATA, ROOT
from tests.programme.clinic import RULES, said
from tests.programme.test_exports import remembered

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals, limits and file modes")
KILLED = """
import os, signal
from rmab.programme import storage
write = storage._write
def write_half(database, rows):
    database.execute("PRAGMA cache_size = 1")  # so that the half reaches the disk
    write(database, rows | {"people": [("x" * 99,)] * 5000})
    os.kill(os.getpid(), signal.SIGKILL)
storage._write = write_half
"""
FULL = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))"


def plan_after(code, clinic):
    clinic.export().to_csv(export := clinic.folder / "export.csv", index=False)
    command = ["-B", "-c", f"{code}\nfrom rmab.cli import main; main()", "plan", export]
    command += ["--programme", clinic.file, "--budget", "30", "--policy", "rota"]
    return subprocess.run([sys.executable, *command], cwd=ROOT, capture_output=True, text=True)


@posix
@pytest.mark.parametrize("weeks", [0, 1])
def test_a_kill_in_the_middle(clinic, weeks):
    before = storage.load(clinic.run(weeks, **RULES).file)
    size = clinic.file.stat().st_size if before else 0
    ended = plan_after(KILLED, clinic)
    assert (ended.returncode, ended.stdout) == (-signal.SIGKILL, "")
    assert clinic.file.stat().st_size > size + 100_000
    assert {path.stat().st_mode & 0o777 for path in clinic.folder.glob("clinic.rmab*")} == {0o600}
    after = storage.load(clinic.file)
    assert (after and after.revision) == (before and before.revision)
    assert len(clinic.plan(**RULES)) == 40


@posix
@pytest.mark.parametrize("weeks", [0, 1])
def test_a_full_disk(clinic, weeks):
    before = storage.load(clinic.run(weeks, **RULES).file)
    ended = plan_after(FULL, clinic)
    assert (ended.returncode, ended.stdout) == (2, "")
    assert "The disk is full" in ended.stderr and "Traceback" not in ended.stderr
    after = storage.load(clinic.file)
    assert (after and after.revision) == (before and before.revision)


@pytest.mark.parametrize("is_new", [False, True])
def test_of_several_writers_at_once_one_wins(clinic, is_new):
    stored, results = storage.load(clinic.run(1, **RULES).file), {}
    path, start = clinic.folder / "new.rmab" if is_new else clinic.file, threading.Barrier(4)

    def write(name):
        start.wait()
        try:
            storage.save(
                path, replace(stored.programme, name=name), None if is_new else stored.revision
            )
            results[name] = "saved"
        except rmab.InputError as error:
            results[name] = "refused" if "changed elsewhere" in str(error) else str(error)

    threads = [threading.Thread(target=write, args=[name]) for name in "abcd"]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert sorted(results.values()) == ["refused"] * 3 + ["saved"]
    assert results[storage.load(path).programme.name] == "saved"


def test_damage_is_noticed_or_harmless(clinic):
    data = clinic.run(1, **RULES).file.read_bytes()
    whole, refused = to_rows(storage.from_bytes(data)), 0
    flipped = (
        data[:at] + bytes([data[at] ^ 0x21]) + data[at + 1 :] for at in range(0, len(data), 97)
    )
    for damaged in (*flipped, data[:5000], data[:50]):
        try:
            assert to_rows(storage.from_bytes(damaged)) == whole
        except rmab.InputError:
            refused += 1
    assert refused > 50
    clinic.file.write_bytes(damaged := data.replace(b"M0007", b"M0707"))
    with pytest.raises(rmab.InputError, match="is damaged"):
        clinic.plan()
    assert clinic.file.read_bytes() == damaged


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("PRAGMA user_version = 2", "has the format 2, and this rmab reads up to 1. Upgrade"),
        ("PRAGMA application_id = 7", "not a programme file"),
        ("DROP TABLE people; CREATE VIEW people AS SELECT 1", "is damaged"),
    ],
)
def test_a_newer_or_foreign_file_is_left_alone(clinic, change, message):
    with closing(sqlite3.connect(clinic.run(1, **RULES).file)) as database:
        database.executescript(change)
    before = clinic.file.read_bytes()
    with pytest.raises(rmab.InputError, match=message):
        clinic.plan()
    assert clinic.file.read_bytes() == before


@posix
def test_only_its_owner_can_read_it(clinic):
    assert clinic.run(1, **RULES).file.stat().st_mode & 0o777 == 0o600
    clinic.file.chmod(0o644)
    assert clinic.run(1).file.stat().st_mode & 0o777 == 0o600


def test_it_holds_no_kept_column(clinic):
    data = clinic.run(3, **RULES, group="village", trait=["village"]).file.read_bytes()
    programme = storage.from_bytes(data)
    texts = repr([each.picks.to_pylist() for each in programme.lists]).encode() + data
    assert b"M0007" in texts and b"phone" in texts
    assert not any(value in texts for value in (b"Simulated", b"555-", b"Village ", b"Worker "))


def test_one_person_can_be_erased(cli, clinic):
    before = remembered(clinic.run(3, **RULES))
    person = before.query("by_lot == 'yes'")["id"].iloc[0]
    assert cli("programme", clinic.file, "--erase", person)[0] == 0
    assert person.encode() not in clinic.file.read_bytes()
    others = before[before["id"] != person].reset_index(drop=True)
    pd.testing.assert_frame_equal(remembered(clinic), others)
    assert "Nobody has the id" in cli("programme", clinic.file, "--erase", person)[2]
    assert len(clinic.plan(clinic.export(4).query("id != @person"))) == 40


def test_the_frozen_sample_opens_whole_and_goes_on(clinic):
    frozen = DATA / "programme_v1"
    shutil.copy(frozen / "clinic.rmab", clinic.file)
    expected = pd.read_csv(
        frozen / "history.csv",
        dtype={"state": str},
        keep_default_na=False,
        na_values={"chance": ""},
    )
    pd.testing.assert_frame_equal(remembered(clinic), expected, check_dtype=False)
    programme = storage.load(clinic.file).programme
    assert (programme.name, programme.accounting.currency) == ("Simulated clinic", "KES")
    same = clinic.plan(frozen / "export.csv")
    assert same.to_csv(index=False) == (frozen / "list.csv").read_text()
    listed = clinic.plan(frozen / "next_export.csv")
    assert "12 visits a week, 1 week of rest after each, at most 4 for each worker" in said(listed)


def test_erasing_leaves_nothing_in_the_pages_that_it_frees(cli, clinic):
    long_id = "zq" * 30_000
    clinic.plan(clinic.export().replace({"id": {"M0007": long_id}}), **RULES)
    assert cli("programme", clinic.file, "--erase", long_id)[0] == 0
    assert b"zqzqzq" not in clinic.file.read_bytes()
