import pytest

from rmab.common.errors import InputError
from tests.records.samples import history, log

WEEKS = ("2026-01-06", "2026-01-13", "2026-01-27")


def periods(times, name="date"):
    rows = (f"a,{time},{state},no" for time, state in zip(times, (0, 40, 90), strict=True))
    return history(log(*rows, header=f"id,{name},state,visited")).periods


@pytest.mark.parametrize(
    ("times", "text", "number"),
    [
        (("10", "20", "30"), "20", 1),
        (("Week 3", "Week 4", "Week 5"), " week 5", 2),
        (WEEKS, "2026-01-05", 0),
        (WEEKS, "the week of 2026-01-19", 2),
        (WEEKS, "1 Feb 2026 10:30", 3),
        (("26/01/2026", "02/02/2026", "09/02/2026"), "09/02/2026", 2),
        (("01/26/2026", "02/02/2026", "02/09/2026"), "02/09/2026", 2),
        (("2025-12", "2026-01", "2026-02"), "Feb 2026", 2),
        (("46027", "46034", "46041"), "46034", 1),
    ],
)
def test_a_period_is_found_as_the_records_write_it(times, text, number):
    found = periods(times, "date" if len(times[0]) > 2 else "round")
    assert found.number_of(text) == number
    assert found.number_of(found.last) == found.of_row.max()


@pytest.mark.parametrize("times", [WEEKS, ("1", "2", "3")])
@pytest.mark.parametrize("text", ["", "soon", "4", "2026-01-04", "2026-02-02"])
def test_any_other_text_is_refused_with_the_range(times, text):
    found = periods(times)
    with pytest.raises(InputError, match=f"from {found.first} to {found.last}") as raised:
        found.number_of(text)
    assert raised.value.field == "since"
