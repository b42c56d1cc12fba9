import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from rmab.common.errors import InputError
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
    sheet = read(table)
    found = sheet.preview(3).to_dict("list")
    assert len(set(found["id"])) == 3
    assert found["share"] == found["masked"] == ["0.05", "0.5", ""]
    assert found["exact"] == ["0.05", "100", ""]
    assert found["length"] == ["0:01:30", "25:00:00", ""]
    assert sheet.column("level").order == LEVELS
    if read is parquet:
        assert found["place.name"] == ["x", "y", ""]
        assert "tags" in sheet.notes[0].text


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
    sheet = read_table(file.getvalue())
    found = sheet.preview(4).to_dict("list")
    assert found["id"] == ["A (1)", "A (2)", "B", "B"]
    assert [day[:10] for day in found["date"][:2]] == ["2026-01-05", ""]
    assert found["level"] == ["high", "low", "", "mid"]
    assert found["share"] == ["0.05", "1", "", "0"]
    assert sheet.column("level").order == LEVELS
    with pytest.raises(InputError, match="damaged"):
        read_table(file.getvalue()[:300])
