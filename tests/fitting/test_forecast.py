from dataclasses import replace

import numpy as np
import pytest

from benchmarks import control as worlds
from benchmarks.simulated_records import STATES
from rmab.common.errors import InputError
from rmab.fitting import forecast
from rmab.fitting.charts.forecast import forecast_chart
from rmab.fitting.forecast import check_model
from rmab.fitting.text.forecast import check_caption, check_notes


def warnings(check):
    return " ".join(note.text for note in check_notes(check, STATES) if note.warning)


@pytest.mark.parametrize("domain", ["maternal", "maternal_varied"])
def test_visits_chosen_on_the_state_raise_no_alarm(domain):
    for seed in range(3):
        records = worlds.programme(400, 12, seed, worlds.persuadable_first, domain=domain)
        (note,) = check_notes(check_model(records, 1, seed), STATES)
        assert not note.warning


def test_the_forecast_follows_the_visits_and_does_not_peek():
    def more_from_week_nine(states, visits, rng):
        return rng.permutation(2000)[: 2000 if len(states) >= 9 else 200]

    records = worlds.programme(2000, 13, 0, more_from_week_nine)
    check = check_model(records, 1)
    model, unchanged = check.errors
    assert model < unchanged / 3
    assert check.periods.tolist() == list(range(2, 14))
    moves = records.moves
    state = (moves.state + (moves.period > 8)) % 3
    other = replace(moves, state=state, next_state=(moves.next_state + (moves.period >= 8)) % 3)
    blind = check_model(replace(records, moves=other), 1)
    assert blind.happened[-1] != pytest.approx(check.happened[-1], abs=0.1)
    assert blind.forecast == pytest.approx(check.forecast)
    lines = {trace.name: trace for trace in forecast_chart(check).data}
    assert lines["Forecast"].x.tolist() == [9, 10, 11, 12, 13]
    assert lines["Nothing changes"].y == pytest.approx([check.happened[7]] * 5)


def test_drift_is_caught_and_not_called_memory():
    check = check_model(worlds.programme(4000, 12, 0, twist=worlds.drifting), 1)
    assert check.off_course
    assert "lower than forecast" in warnings(check)
    assert check.memory is None


def test_visits_that_stop_working_are_caught():
    records = worlds.programme(1500, 12, 0)
    idle = worlds.programme(1500, 12, 0, visits_work=False).moves
    moves, late = records.moves, records.moves.period >= 8
    spliced = {
        name: np.where(late, getattr(idle, name), getattr(moves, name))
        for name in ("state", "action", "next_state")
    }
    check = check_model(replace(records, moves=replace(moves, **spliced)), 1)
    assert "For people who were listening a little with a visit" in warnings(check)


def test_a_second_order_chain_is_caught():
    check = check_model(worlds.programme(400, 12, 0, twist=worlds.second_order))
    assert "The state before last matters" in warnings(check)


def test_people_may_join_and_leave_and_are_capped(monkeypatch):
    monkeypatch.setattr(forecast, "_MOST_PEOPLE", 900)
    records = worlds.programme(1500, 16, 0)
    joined = records.moves.period - records.moves.person % 12
    check = check_model(replace(records, moves=records.moves.only((joined >= 0) & (joined < 6))), 1)
    assert not warnings(check)
    assert "uses 900 people" in check_caption(check)


@pytest.mark.parametrize(("people", "weeks"), [(400, 6), (20, 12), (400, 1)])
def test_too_few_records_are_not_checked(people, weeks):
    assert check_model(worlds.programme(people, weeks, 0)) is None
    assert "too few" in check_notes(None, STATES)[0].text


def test_a_bad_number_of_types_is_refused():
    with pytest.raises(InputError, match="types must be from 1"):
        check_model(worlds.programme(400, 12, 0), 0)
