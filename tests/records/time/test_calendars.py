from datetime import date, timedelta
from typing import get_args

import pytest

from rmab.common.errors import InputError
from rmab.records.options import CalendarName, RecordOptions
from rmab.records.time.calendars import CALENDARS
from tests.records.time.test_times import MONDAYS, column, epoch, in_order, read

# Five Mondays from 5 January 2026, all of which are Gregorian dates too.
ETHIOPIAN = ["2018-04-27", "2018-05-04", "2018-05-11", "2018-05-18", "2018-05-25"]
GREGORIAN = [str(date(2018, 2, 5) + timedelta(7 * week)) for week in range(6)]


def test_every_name_has_a_calendar():
    assert set(CALENDARS) == set(get_args(CalendarName))


@pytest.mark.parametrize(
    ("written", "calendar", "day"),
    [
        ("2081-01-01", "bikram-sambat", "2024-04-13"),
        ("2082-10-01", "bikram-sambat", "2026-01-15"),
        ("2078-10-01", "bikram-sambat", "2022-01-15"),
        ("2072-03-01", "bikram-sambat", "2015-06-16"),
        ("2082-03-32", "bikram-sambat", "2025-07-16"),
        ("1403/12/30", "solar-hijri", "2025-03-20"),
        ("1404/07/01", "solar-hijri", "2025-09-23"),
        ("1405/01/01", "solar-hijri", "2026-03-21"),
        ("2017-13-05", "ethiopian", "2025-09-10"),
        ("2015-13-06", "ethiopian", "2023-09-11"),
        ("1446-09-01", "lunar-hijri", "2025-03-01"),
        ("2567-02-29", "thai-buddhist", "2024-02-29"),
    ],
)
def test_known_dates_are_converted_with_or_without_the_option(written, calendar, day):
    for given in (calendar, None):
        found = read([written], period="day", calendar=given)
        assert (found.first, found.calendar) == (day, CALENDARS[calendar].name)


@pytest.mark.parametrize(
    ("written", "calendar"), [("21/09/82", "bikram-sambat"), ("5/1/69", "thai-buddhist")]
)
def test_a_short_year_is_in_the_calendars_own_century(written, calendar):
    assert read([written], period="day", calendar=calendar, day_first=True).first == "2026-01-05"


def test_a_given_calendar_wins():
    assert read(ETHIOPIAN).calendar == "Gregorian"
    found = read(ETHIOPIAN, calendar="ethiopian")
    assert in_order(found) and found.first == "the week of 2026-01-05"
    assert read(["2082-09-21"], calendar="gregorian", period="day").first == "2082-09-21"
    assert read(["2018-04", "2018-05"], calendar="ethiopian").calendar == "Ethiopian"
    assert read([1, 2], calendar="ethiopian").calendar is None


def test_other_columns_are_in_the_records_calendar():
    given = RecordOptions(calendar="ethiopian")
    found = read(ETHIOPIAN, calendar="ethiopian")
    for cell in ("2018-05-12", epoch(MONDAYS[2])):
        assert found.locate([column("left", [cell])], given).tolist() == [2]
    assert [found.number_of(text) for text in ("2018-05-12", found.name(2))] == [2, 2]
    detected = read(["2017-12-26", "2017-13-03", "2018-01-05"])
    for cell in ("2018-01-06", "2025-09-16"):
        assert detected.locate([column("left", [cell])], RecordOptions()).tolist() == [2]


@pytest.mark.parametrize("period", ["month", None])
def test_another_calendar_keeps_its_own_months(period):
    found = read(["2082-02-15", "2082-03-16", "2082-04-17", "2082-05-16"], period=period)
    assert in_order(found)
    assert found.last == "2082-05"


def test_own_months_are_not_matched_with_gregorian_dates():
    found = read(["2017-12-26", "2017-13-03", "2018-01-05"], period="month")
    with pytest.raises(InputError, match="another calendar"):
        found.locate([column("left", ["2025-09-16"])], RecordOptions())


@pytest.mark.parametrize(
    ("times", "people", "calendar", "words"),
    [
        (["2018-02-23", "2018-03-06"] * 9 + ["2018-02-30"], 1, None, "Row 20.*'2018-02-30'"),
        (GREGORIAN * 9 + ["2018-13-02"], 1, None, "'2018-13-02'"),
        ([*GREGORIAN, "2018-02-30"], 9, None, "'2018-02-30'"),
        (["2017-12", "2018-01"] * 9 + ["2017-13"], 1, None, "'2017-13'"),
        (["2017-12", "2017-13", "2018-01"], 9, "gregorian", "'2017-13'"),
        (["2017-12-26", "2017-13-03"], 9, "gregorian", "'2017-13-03'"),
        (["2017-13-06"], 1, "ethiopian", "not a date in the Ethiopian"),
        (["1404-12-30"], 1, None, "not a date in the Solar Hijri"),
        (["1404-07-31"], 1, None, "not a date in the Solar Hijri"),
        (["2082-09-31"], 1, None, "not a date in the Bikram Sambat"),
        (["2105-01-01"], 1, "bikram-sambat", "from 2000 to 2100"),
    ],
)
def test_a_date_that_the_calendar_lacks_is_named(times, people, calendar, words):
    with pytest.raises(InputError, match=words) as raised:
        read(times, people=people, calendar=calendar)
    assert raised.value.field == "calendar"


def test_a_whole_round_on_the_30th_of_month_2_is_ethiopian():
    found = read(["2018-01-25", "2018-02-02", "2018-02-23", "2018-02-30", "2018-03-07"])
    assert (found.calendar, found.of_row[:5].tolist()) == ("Ethiopian", [0, 1, 4, 5, 6])
