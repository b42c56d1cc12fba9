import datetime
import io
import struct
from decimal import Decimal

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from rmab.common.errors import InputError
from rmab.records.tables import labelled_file
from rmab.records.tables import table as limits
from rmab.records.tables.table_file import read_table, table_of

LEVELS = ("low", "mid", "high")


def parquet(table):
    return read_table(table.to_parquet(row_group_size=2))


@pytest.mark.parametrize("read", [table_of, parquet])
def test_cells_of_every_type(read):
    table = pd.DataFrame(
        {
            "id": [bytes([first]) * 16 for first in (0xFE, 0xFF, 0)],
            "share": np.array([0.05, 0.5, np.nan], "float32"),
            "masked": pd.array([0.05, 0.5, None], "Float32"),
            "exact": [Decimal("0.050"), Decimal("100"), None],
            "length": pd.to_timedelta([90, 90_000, None], unit="s"),
            "level": pd.Categorical(["high", "low", "mid"], LEVELS, ordered=True),
            "nothing": [None] * 3,
            "place": [{"name": "x"}, {"name": "y"}, None],
            "tags": [["a"], [], None],
        }
    )
    parsed = read(table)
    found = parsed.preview(3).to_dict("list")
    assert len(set(found["id"])) == 3
    assert found["share"] == found["masked"] == ["0.05", "0.5", ""]
    assert found["exact"] == ["0.05", "100", ""]
    assert found["length"] == ["0:01:30", "25:00:00", ""]
    assert parsed.column("level").order == LEVELS
    if read is parquet:
        assert found["place.name"] == ["x", "y", ""]
        assert "tags" in parsed.notes[0].text


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata(version):
    table = pd.DataFrame(
        {
            "id": [1, 2, 3, 3],
            "date": pd.to_datetime(["2026-01-05", None, "2026-01-12", "2026-01-19"]),
            "level": [3, 1, np.nan, 2],
            "share": np.array([0.05, 1, np.nan, 0], "float32"),
        }
    )
    labels = {"id": {1: "A", 2: "A", 3: "B"}, "level": dict(enumerate(LEVELS, 1))}
    options = {"convert_dates": {"date": "td"}, "value_labels": labels, "version": version}
    table.to_stata(file := io.BytesIO(), write_index=False, **options)
    parsed = read_table(file.getvalue())
    found = parsed.preview(4).to_dict("list")
    assert found["id"] == ["A (1)", "A (2)", "B", "B"]
    assert [day[:10] for day in found["date"][:2]] == ["2026-01-05", ""]
    assert found["level"] == ["high", "low", "", "mid"]
    assert found["share"] == ["0.05", "1", "", "0"]
    assert parsed.column("level").order == LEVELS
    with pytest.raises(InputError, match="damaged"):
        read_table(file.getvalue()[:300])


def test_statas_own_dates_missing_values_and_badly_encoded_labels(tmp_path):
    frame = pd.DataFrame({"id": [1, 2, 3], "month": [792, 793, 794], "level": [1, "a", 2]})
    pyreadstat.write_dta(
        frame,
        path := tmp_path / "records.dta",
        variable_format={"month": "%tm"},
        variable_value_labels={"level": {1: "bas", 2: "XlevX", "a": "Refused"}},
        missing_user_values={"level": ["a"]},
    )
    table = read_table(path.read_bytes().replace(b"XlevX", "élevé".encode("latin1")))
    assert table.preview(3)["level"].tolist() == ["bas", "", "élevé"]
    assert table.preview(3)["month"][1].startswith("2026-02-01")
    assert "'level'" in table.notes[0].text and "Refused" in table.notes[0].text


@pytest.fixture
def spss(tmp_path):
    def saved(**options):
        frame = pd.DataFrame(
            {
                "id": ["007", "Zoë", "x", "?"],
                "date": [datetime.date(2026, 1, 5), None, *[datetime.date(2026, 1, 12)] * 2],
                "length": [90, 90_000, np.nan, 0],
                "level": [3, 1, 99, 2],
                "score": [0.5, -8, -9, 12],
                "letter": list("HLMH"),
            }
        )
        pyreadstat.write_sav(
            frame,
            path := tmp_path / "records.sav",
            variable_format={"length": "TIME8"},
            variable_value_labels={
                "level": {3: "high", 1: "low", 2: "mid", 99: "Refused"},
                "letter": {level[0].upper(): level for level in LEVELS},
            },
            missing_ranges={"id": ["?"], "level": [99], "score": [{"lo": -9, "hi": -1}]},
            **options,
        )
        return path.read_bytes()

    return saved


def claiming(data, rows):
    """The same SPSS file with another count of rows, which it states in up to two places."""
    data = data[:80] + struct.pack("<i", rows) + data[84:]
    return data.replace(struct.pack("<2q", 1, 4), struct.pack("<2q", 1, rows))


@pytest.mark.parametrize("options", [{}, {"row_compress": True}, {"compress": True}])
def test_spss(spss, options):
    table = read_table(spss(**options))
    assert table.preview(9).to_dict("list") == {
        "id": ["007", "Zoë", "x", ""],
        "date": ["2026-01-05T00:00:00", "", "2026-01-12T00:00:00", "2026-01-12T00:00:00"],
        "length": ["0:01:30", "25:00:00", "", "0:00:00"],
        "level": ["high", "low", "", "mid"],
        "score": ["0.5", "", "", "12"],
        "letter": ["high", "low", "mid", "high"],
    }
    assert (table.column("level").order, table.column("letter").order) == (LEVELS, ())
    assert ["Refused" in note.text for note in table.notes] == [True]


def test_spss_in_another_encoding_than_it_says(spss):
    data = spss().replace("Zoë".encode(), "Zoë!".encode("cp1252"))
    assert "Zoë!" in read_table(data, "cp1252").column("id").values


def test_a_damaged_spss_file_is_refused_even_if_it_crashes_the_reader(spss, monkeypatch):
    with pytest.raises(InputError, match="SPSS file is damaged"):
        read_table(spss()[:-20])
    monkeypatch.setattr(labelled_file, "_READSTAT", "import os; os.abort()")
    with pytest.raises(InputError, match="SPSS file is damaged"):
        read_table(spss())


def test_the_limits_hold_for_spss(spss, monkeypatch):
    with pytest.raises(InputError, match="20,000,000 rows"):
        read_table(claiming(spss(), 20_000_000))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to"):
        read_table(spss(compress=True))
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="3 rows, past the limit of 2"):
        read_table(claiming(spss(), -1))
