import pandas as pd
import pytest

from rmab.common.errors import InputError, Question
from rmab.records import answers
from rmab.records.columns.detect import detect_columns
from rmab.records.options import RecordOptions
from rmab.records.tables.table_file import table_of
from tests.records.samples import history

COSTS = "visit=4,call=1"
PLAIN = pd.DataFrame({"id": list("aaabbb"), "week": [1, 2, 3] * 2, "state": [0, 1, 0, 1, 1, 0]})
KINDS = PLAIN.assign(contact=["Call", "none", "visit", "", "VISIT", "no"])


def read(table, log=None, **given):
    return history(table, log, **given)


def warned(history, field):
    return " ".join(note.text for note in history.notes if note.warning and note.field == field)


@pytest.mark.parametrize("costs", [COSTS, {"visit": 4.0, "call": 1}, " visit = 4 , call=1,"])
def test_kinds_are_numbered_as_given_whatever_their_case(costs):
    found = read(KINDS, costs=costs)
    assert (found.payoff.actions, found.payoff.costs) == (("passive", "visit", "call"), (0, 4, 1))
    assert found.moves.action.tolist() == [2, 0, 0, 1]
    assert found.people.visits_since[:, :3].tolist() == [[1, 0, 2], [0, 1, 0]]
    assert found.usual_visits == 3
    assert read(KINDS, costs=costs, visit_first=True).moves.action.tolist() == [0, 1, 1, 0]


def test_two_kinds_in_a_period_count_as_the_dearer():
    extra = KINDS.iloc[[0, 4, 5]].assign(contact=["visit", "call", "call"])
    found = read(pd.concat([KINDS, extra]), costs=COSTS)
    assert found.moves.action.tolist() == [1, 0, 0, 1]
    assert any("2 times" in note.text and "dearer" in note.text for note in found.notes)


def test_a_log_may_hold_the_kinds():
    log = pd.DataFrame({"id": list("aabb"), "week": [1, 1, 1, 2], "how": ["visit", *["call"] * 3]})
    assert read(PLAIN, log, costs=COSTS).moves.action.tolist() == [1, 0, 2, 2]
    done = log.assign(visit_done=["yes", "yes", "no", "yes"])
    assert read(PLAIN, done, costs=COSTS).moves.action.tolist() == [1, 0, 0, 2]
    assert "'how' holds call, visit" in warned(read(PLAIN, log), "costs")
    with pytest.raises(Question, match="Which column holds the kind"):
        read(PLAIN, log.assign(how="x"), costs=COSTS)


def test_kinds_are_never_silently_read_as_something_else():
    with pytest.raises(Question) as asked:
        read(KINDS, action="contact")
    assert [message.field for message in asked.value.messages] == ["active", "costs"]
    assert "'Call' was read as no" in warned(read(KINDS, action="contact", active="visit"), "costs")
    assert not warned(read(KINDS, action="contact", active="visit", costs="none"), "costs")
    both = KINDS.assign(visited=[1, 0, 1, 0, 1, 0])
    assert "'contact' holds" in warned(read(both), "costs")
    assert read(both, costs=COSTS).payoff.several
    trial = PLAIN.assign(treatment=["drug"] * 3 + ["placebo"] * 3)
    assert not warned(read(trial, active="drug"), "costs")


def test_a_code_for_no_answer_leaves_the_move_out():
    table = KINDS.replace("none", "UNK")
    with pytest.raises(Question, match="'UNK'"):
        read(table, costs=COSTS)
    assert read(table, costs=COSTS, missing=["UNK"]).moves.action.tolist() == [2, 0, 1]


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        *((f"call={cost},visit=4", "cost of 'call'") for cost in ("0", "-1", "0.5", "x", "1001")),
        ({"call": True}, "cost of 'call'"),
        ("call,visit", "each kind and its cost"),
        (4, "each kind and its cost"),
        ("call=1,CALL=2", "twice"),
        ("none=1", "means no intervention"),
        ("a=1,b=1,c=1,d=1,e=1,g=1", "6 kinds"),
        ("visit=4", "holds 'Call'"),
    ],
)
def test_bad_costs_name_the_cause(costs, cause):
    with pytest.raises(InputError, match=cause) as refused:
        read(KINDS, costs=costs)
    assert refused.value.field == "costs"


def test_costs_and_details_are_saved_with_the_answers():
    sheet = table_of(KINDS.assign(village="x"))
    layout = detect_columns(
        sheet, RecordOptions(costs=COSTS, keep=["id", "Village"], worker="village"), None, ()
    )
    saved = answers.answers_json(sheet, layout, None)
    assert answers.parse_answers(saved).reading == layout
    assert (layout.id, layout.keep) == (("id",), ("id", "village"))


def test_details_take_the_first_and_latest_text():
    table = KINDS.assign(age=["99", "20", "21", "", "", ""], phone=["", "1", "", "99", "", ""])
    enrolled = pd.DataFrame({"id": ["a"], "phone": ["0"]})
    table = pd.concat([table[::-1], enrolled])
    found = read(table, costs=COSTS, trait="age", keep="phone", missing=["99"]).details
    assert (found["age"].first.tolist(), found["age"].latest.tolist()) == (["20", ""], ["21", ""])
    assert found["phone"].first.tolist() == ["0", "99"]
    assert found["phone"].latest.tolist() == ["1", "99"]


def test_a_wide_table_has_kinds_and_details():
    wide = KINDS.pivot(index="id", columns="week")
    wide.columns = [f"{stem}_week_{week}" for stem, week in wide.columns]
    found = read(wide.reset_index().assign(village=["x", ""]), costs=COSTS, group="village")
    assert found.moves.action.tolist() == [2, 0, 0, 1]
    assert found.details["village"].latest.tolist() == ["x", ""]


def test_a_kept_column_still_says_who_has_left():
    table = KINDS.assign(left=[0, 0, 1, 0, 0, 0])
    assert read(table, costs=COSTS, keep="left").people.left.tolist() == [True, False]
