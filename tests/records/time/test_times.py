from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

from rmab.common.errors import InputError, Question
from rmab.model.scenario import parse_scenario
from rmab.records.options import RecordOptions
from rmab.records.tables.table import Column, Table
from rmab.records.time import clocks
from rmab.records.time.periods import NO_TIME, read_periods

PEOPLE = 6
MONDAYS = [date(2026, 1, 5) + timedelta(7 * week) for week in range(12)]


def column(name, cells):
    return Column.of(name, np.arange(len(cells)), [str(cell) for cell in cells], 2)


def read(times, unused=None, people=PEOPLE, **layout):
    """Every person has these times, given as a list or as a list for each column."""
    times = times if isinstance(times, dict) else {"date": times}
    columns = {n: column(n, list(cells) * people) for n, cells in (times | (unused or {})).items()}
    ids = column("id", np.repeat(range(people), len(next(iter(times.values())))))
    return read_periods(
        [columns[name] for name in times], RecordOptions(**layout), Table(columns), ids
    )


def in_order(found, people=PEOPLE):
    return found.of_row.tolist() == list(range(len(found.of_row) // people)) * people


def warnings(found):
    return [note for note in found.notes if note.warning]


def epoch(day):
    return int(datetime(day.year, day.month, day.day, 9, tzinfo=UTC).timestamp())


ORDINARY = [
    ([epoch(day) for day in MONDAYS], "week"),
    ([epoch(day) * 1000 for day in MONDAYS], "week"),
    ([f"{day}T00:30:00+05:30" for day in MONDAYS], "week"),
    ([f"{day:%a %b %d %Y} 23:10:00 GMT-0800 (Pacific Time)" for day in MONDAYS], "week"),
    ([f"{day:%Y%m%d}093000" for day in MONDAYS], "week"),
    ([f"Week {n} {day} - {day + timedelta(6)}" for n, day in enumerate(MONDAYS)], "week"),
    ([f"{day:%d/%m}/2569" for day in MONDAYS], "week"),
    ([MONDAYS[0] + timedelta(14 * n + n % 3) for n in range(9)], "fortnight"),
    ([date(2025, month, 3 + month) for month in range(1, 13)], "month"),
    ([date(2025, month, 15) for month in (2, 5, 8, 11)], "quarter"),
    ([date(year, 6, 1) for year in range(2020, 2025)], "year"),
    ([f"2026.{n}" for n in range(1, 13)], "period"),
    (["2026.08", "2026.09", "2026.1", "2026.11"], "period"),
    (["2026.19", "2026.2", "2026.21"], "week"),
    (["2025-51", "2025-52", "2026-1", "2026-2"], "week"),
    (["2025-11", "2025-12", "2026-1"], "month"),
    (["2026W52", "2026W53", "2027W1"], "week"),
    (["2025W52", "2025W53", "2026W1"], "week"),
    (["2025SunW52", "2026SunW1"], "week"),
    (["2025BiW26", "2026BiW1"], "fortnight"),
    (["202511", "202512", "202601"], "month"),
    (["202551", "202552", "202601"], "week"),
    (["202505B", "202506B", "202601B"], "period"),
    (["2025S1", "2025S2", "2026S1"], "period"),
    (["2023Q3", "Q4 2023", "2024-Q1", "2nd quarter 2024"], "quarter"),
    (["Nov-25", "Dec-25", "Jan-26"], "month"),
    (["2017-12", "2017-13", "2018-01"], "month"),
    (["2082-11", "2082-12", "2083-01"], "month"),
    ([f"week_{n}_arm_1" for n in range(1, 13)], "week"),
    (["Round 9", "round10", "ROUND_11"], "period"),
    (["baseline", "month 3", "6 months", "endline"], "period"),
    (["baseline_arm_1", "midline_arm_1", "endline_arm_1"], "period"),
    (["January", "Feb", "March"], "month"),
    (["BL", "follow-up", "final follow-up"], "period"),
    (["pre", "post", "FU1", "FU2"], "period"),
    ({"week": [51, 52, 1], "year": [2025, 2025, 2026]}, "week"),
    ({"Jahr": [2020, 2020, 2021], "KW": [52, 53, 1]}, "week"),
    ({"year": [2026, 2026, 2027], "week": [51, 52, 1]}, "week"),
    ({"m": ["Nov", "Dec", "Jan"], "yr": [25, 25, 26]}, "month"),
    ({"day": [22, 29, 5], "year": [2025, 2025, 2026], "month": [12, 12, 1]}, "week"),
    ({"part": ["Q4", "Q1"], "year": [2025, 2026]}, "quarter"),
    ({"wave": [1, 2, 3, 1], "year": [2025, 2025, 2025, 2026]}, "period"),
    ({"year": [2026] * 3, "month": [1, 1, 2], "week": [3, 4, 1]}, "period"),
]


@pytest.mark.parametrize(("times", "unit"), ORDINARY)
def test_ordinary_times_need_no_question(times, unit):
    found = read(times)
    assert in_order(found)
    assert (found.unit, warnings(found)) == (unit, [])
    numbers = range(found.of_row.max() + 1)
    assert [found.number_of(found.name(number)) for number in numbers] == list(numbers)
    assert found.locate(found.columns, RecordOptions()).tolist() == found.of_row.tolist()


@pytest.mark.parametrize(
    ("times", "field", "words"),
    [
        (["2025-5", "2025-6", "2026-1"], "period", "a week, a month"),
        (["clinic", "home", "phone"], "time", "order is not clear"),
        (["visit 1", "follow-up 1"], "time", "order is not clear"),
        (["baseline", "midline", "month 3"], "time", "order is not clear"),
        ([f"2026.{n}".rstrip("0") for n in range(1, 13)], "time", "both 1 and 10"),
        ({"week": [*range(1, 53), 1, 2]}, "time", "two years would be mixed"),
        ({"a": [1, 2], "b": [1, 1]}, "time", "make up one time"),
    ],
)
def test_unclear_times_are_asked_about(times, field, words):
    with pytest.raises(InputError, match=words) as raised:
        read(times)
    assert raised.value.field == field


def test_an_unused_year_column_is_named_only_if_the_numbers_start_again():
    years = {"Yr": [2025, 2025, 2026]}
    with pytest.raises(Question, match="'Yr'"):
        read({"week": [51, 52, 1]}, unused=years)
    assert not read({"week": [51, 52, 53]}, unused=years).notes


@pytest.mark.parametrize("numbers", [[50, 51, 52, 1, 2], [*range(27, 53), *range(1, 27)]])
def test_weeks_that_start_again_are_put_in_order_with_a_warning(numbers):
    found = read({"week": numbers})
    assert in_order(found)
    assert [note.field for note in warnings(found)] == ["time"]
    assert found.last == f"week {numbers[-1]}"


def test_a_year_alone_names_the_week_column():
    (note,) = warnings(read({"year": [2025, 2026]}, unused={"week": [52, 1]}))
    assert "'week'" in note.text


@pytest.mark.parametrize("title", ["day", "time", "round", "month", "week"])
@pytest.mark.parametrize(
    "numbers", [[1, 3, 6, 12], [1, 2, 3, 4, 5, 8, 9, 10, 11, 12], [1, 2, 3, 50, 51, 52]]
)
@pytest.mark.parametrize("order", [int, str, lambda n: -n])
def test_a_gap_in_a_count_is_not_a_new_year(title, numbers, order):
    rows = sorted(numbers, key=order)
    assert read({title: rows}, people=1).of_row.tolist() == list(map(numbers.index, rows))


def test_weeks_start_again_when_the_newest_rows_are_first():
    assert read({"week": [2, 1, 52, 51]}, people=1).of_row.tolist() == [3, 2, 1, 0]


def test_a_first_or_last_week_far_from_the_others_stays_in_its_year():
    found = read({"year": [2025] * 4, "week": [1, 12, 51, 52]}, people=1)
    assert found.of_row.tolist() == [0, 11, 50, 51]
    found = read({"year": [2025, 2026, 2026, 2026], "week": [52, 1, 2, 52]}, people=1)
    assert found.of_row.tolist() == [0, 1, 2, 52]


@pytest.mark.parametrize(
    ("title", "cells", "options"),
    [
        ("y", [2, 2, 1, 1], {}),
        ("years_smoked", [2, 2, 1, 1], {}),
        ("year", [2026, 2026, 2025, 2025], {"state": "year"}),
    ],
)
def test_only_a_spare_column_of_years_is_the_year(title, cells, options):
    assert in_order(read({"week": [1, 2, 3, 4]}, unused={title: cells}, **options))
    with pytest.raises(Question, match="'study_year'"):
        read({"week": [1, 2, 3, 4]}, unused={"study_year": [2, 2, 1, 1]})


@pytest.mark.parametrize(
    ("times", "field", "value", "applies"),
    [
        (MONDAYS, "day_first", True, False),
        (["01/02/2026", "08/02/2026"], "day_first", True, True),
        ([1, 2, 3], "day_first", False, False),
        (MONDAYS, "week_starts", "sunday", True),
        (["2026-01-05", "2026-02-05", "2026-03-05", "2026-04-05"], "week_starts", "sunday", False),
        (["2026-W01", "2026-W02"], "week_starts", "sunday", False),
        (["2026 day 4", "2026 day 11"], "week_starts", "sunday", True),
        (MONDAYS, "calendar", "gregorian", True),
        ([1, 2, 3], "calendar", "ethiopian", False),
        ([epoch(day) for day in MONDAYS], "calendar", "ethiopian", False),
        (MONDAYS, "period", "month", True),
        (["week 50 of 2025", "week 5 of 2026"], "period", "year", True),
        (["2026Q1", "2026Q2"], "period", "week", False),
        (["Week 1", "Week 2"], "period", "month", False),
        (["Week 2", "Week 4"], "period", "week", True),
        (["baseline", "endline"], "period", "week", False),
    ],
)
def test_an_option_that_cannot_apply_says_so(times, field, value, applies):
    idle = [n for n in read(times, **{field: value}).notes if n.text.startswith("has no effect")]
    assert [(note.field, note.warning) for note in idle] == ([] if applies else [(field, False)])


def test_a_week_that_spans_new_year_is_one_week():
    assert in_order(read({"year": [2025, 2025, 2025, 2026], "week": [51, 52, 1, 2]}))
    times = [
        column("year", [2025, 2025, 2026, 2025, 2026, 2026]),
        column("week", [52, 53, 2, 52, 1, 2]),
    ]
    found = read_periods(times, RecordOptions(), Table({}), column("id", "aaabbb"))
    assert in_order(found, people=2)


def test_calls_that_straddle_the_week_name_the_day_that_mends_it():
    days = [day - timedelta(at % 2) for at, day in enumerate(MONDAYS)]
    (note,) = warnings(read(days))
    assert note.field == "week_starts"
    assert "on Sunday to mend" in note.text
    mended = read(days, week_starts="sunday")
    assert in_order(mended)
    assert not mended.notes


@pytest.mark.parametrize("shift", range(14))
def test_fortnights_keep_a_round_whole(shift):
    days = [MONDAYS[0] + timedelta(shift + 14 * n + late) for n in range(5) for late in (0, 3)]
    assert read(days, people=1).of_row.tolist() == np.repeat(range(5), 2).tolist()


@pytest.mark.parametrize(
    ("damaged", "kept"),
    [
        ("%Y-%d-%mT00:00:00", "%d/%m/%Y"),
        ("%Y-%d-%m", "%m/%d/%Y"),
        ("%m/%d/%Y", "%d/%m/%Y"),
    ],
)
def test_half_swapped_dates_are_mended(damaged, kept):
    found = read([day.strftime(damaged if day.day <= 12 else kept) for day in MONDAYS])
    assert in_order(found)
    assert "swapped" in warnings(found)[0].text
    assert found.locate(found.columns, RecordOptions()).tolist() == found.of_row.tolist()


def test_the_spreadsheets_own_order_keeps_its_dates():
    cells = [day.strftime("%Y-%d-%m" if day.day <= 12 else "%d/%m/%Y") for day in MONDAYS]
    assert "the month comes first" in warnings(read(cells))[0].text
    assert in_order(read(cells, day_first=True))
    kept = read(cells, day_first=False, period="day")
    assert kept.name(kept.of_row[0]) == "2026-05-01"
    assert kept.locate(kept.columns, RecordOptions(day_first=False))[0] == kept.of_row[0]


def test_sound_dates_are_never_taken_as_swapped():
    assert in_order(read([f"{day:%d/%m/%Y}" if day.day > 12 else day for day in MONDAYS]))
    rng = np.random.default_rng(0)
    for _ in range(40):
        start, rounds = (
            np.datetime64("2025-01-06") + 7 * np.timedelta64(rng.integers(52), "D"),
            rng.integers(3, 30),
        )
        offsets = 7 * np.arange(rounds) + rng.integers(5, size=(20, rounds))
        days = (start + offsets.astype("timedelta64[D]")).astype(str)
        kept = rng.random(days.shape) < 0.8
        ids = column("id", np.nonzero(kept)[0])
        assert not read_periods([column("date", days[kept])], RecordOptions(), Table({}), ids).notes


def test_other_columns_are_placed_on_the_same_scale():
    exits = column("left", ["2025-12-31", "", "13 Jan 2026 10:00", "n/a", "2026-04-01"])
    assert read(MONDAYS).locate([exits], RecordOptions()).tolist() == [-1, NO_TIME, 1, NO_TIME, 12]
    weeks = column("week", [1, "", "Week 4", 9])
    assert read([3, 4, 5]).locate([weeks], RecordOptions()).tolist() == [-2, NO_TIME, 1, 6]
    for times, other in ((MONDAYS, weeks), ([3, 4, 5], exits)):
        with pytest.raises(InputError, match="cannot be matched"):
            read(times).locate([other], RecordOptions())


@pytest.mark.parametrize(
    "times",
    [
        ["2026-01-06 1:05 PM", "2026-01-06 12:10 AM", "2026-01-05 23:00", "2026-01-06 9:00"],
        [epoch(MONDAYS[0]) + seconds for seconds in (90_000, 10, 0, 20)],
        [46028.75, 46028.25, 46027.9, 46028.5],
        {"date": ["2026-01-06"] * 4, "time": ["14:00", "9:30", "9:00", "10:00"]},
    ],
)
def test_rows_are_ordered_within_a_period(times):
    assert read(times, people=1).day_of_row.argsort().tolist() == [2, 1, 3, 0]


@pytest.mark.parametrize(("period", "version"), [("week", 1), ("fortnight", 2), ("quarter", 2)])
def test_a_new_period_is_saved_as_version_2(period, version):
    domain = parse_scenario({"domain": "maternal", "arms": 9, "budget": 1}).model.document()
    scenario = parse_scenario({"domain": domain | {"period": period}, "arms": 9, "budget": 1})
    assert scenario.document()["version"] == version


def test_counted_and_written_times_can_share_a_column():
    counted = [epoch(day) for day in MONDAYS[:3]]
    mixed = column("date", ["2026-02-02 14:30", *counted, "", "2026-02-09 24:00"])
    days = clocks.without_clock(mixed)
    assert days.values[days.codes].tolist() == (
        ["2026-02-02", *map(str, MONDAYS[:3]), "", "2026-02-09"]
    )
    hours = clocks.time_of_day(mixed) / 3600
    assert hours[:-1].tolist() == [14.5, 9, 9, 9, 0] and 23.9 < hours[-1] < 24
