from dataclasses import replace

import numpy as np
import pytest

from rmab.records.time import dated
from tests.records.samples import history, log


class StrictDates(np.ndarray):
    """NumPy 2.5 warns of adding a bare number to a date. This refuses it under any version."""

    def __array_ufunc__(self, ufunc, method, *inputs, out=(), **options):
        inputs = [np.asarray(each) for each in inputs]
        kinds = {each.dtype.kind for each in inputs}
        assert not (ufunc in (np.add, np.subtract) and kinds & {"M", "m"} and "i" in kinds)
        if out:
            options["out"] = tuple(map(np.asarray, out))
        return np.asarray(getattr(ufunc, method)(*inputs, **options)).view(StrictDates)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("period", "first", "following"),
    [
        ("day", "2025-12-30", "2026-01-01"),
        ("week", "2025-12-28", "the week of 2026-01-05"),
        ("month", "2025-11-30", "2026-01"),
    ],
)
def test_dates_are_grouped_without_a_unitless_timedelta(monkeypatch, period, first, following):
    parse = dated.parse_dates

    def strictly(*arguments):
        dates = parse(*arguments)
        return replace(dates, days=dates.days.view(StrictDates))

    monkeypatch.setattr(dated, "parse_dates", strictly)
    records = log(f"a,{first},0,yes", "a,2025-12-31,1,no", "b,,1,no")
    assert history(records, period=period).following == following
