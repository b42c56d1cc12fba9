"""How to read a programme's records. None means not given: it is then detected or assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Union, get_args

from rmab.common.errors import InputError
from rmab.common.phrases import quoted
from rmab.model.limits import MAX_STEPS
from rmab.model.options import FilePath, Options, option

if TYPE_CHECKING:
    import pandas as pd

Records = Union[FilePath, "pd.DataFrame"]
Grouping = Literal["day", "week", "fortnight", "month", "quarter", "year"]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
CalendarName = Literal[
    "gregorian", "ethiopian", "bikram-sambat", "solar-hijri", "lunar-hijri", "thai-buddhist"
]
Combining = Literal["mean", "max", "sum", "last"]
Direction = Literal["higher", "lower"]
Observation = Literal["always", "on_contact"]

ROLES = ("id", "time", "state", "action")
MARKS = ("priority", "left")  # guessed from their titles; "" says that there is none
DETAILS = ("trait", "keep", "worker", "group")  # never guessed, and may share a column with any
COLUMN_FIELDS = (*ROLES, *MARKS, "lottery", "listed", "eligible", "due", "ends", *DETAILS)
SEVERAL = ("id", "time", "left", "trait", "keep")  # may name more than one column


def _costs(given: object) -> dict[str, int] | None:
    from rmab.records.costs import parse_costs  # it needs pandas, which `--help` does not

    return None if given is None else parse_costs(given)


def _conditions(given: object) -> tuple[str, ...] | None:
    """Parse conditions given as "voided=0", a list of such texts, or {"voided": 0}."""
    if given is None:
        return None
    if isinstance(given, Mapping):
        lists = {k: v if isinstance(v, list | tuple | set) else [v] for k, v in given.items()}
        given = [f"{column}={value}" for column, each in lists.items() for value in each]
    texts = [text for text in (given if isinstance(given, list | tuple) else [given]) if text != ""]
    for text in texts:
        if not isinstance(text, str) or "=" not in text.lstrip()[1:]:
            raise InputError(f"must be COLUMN=VALUE, as in voided=0, but is {quoted(text)}.")
    return tuple(map(str, texts))


@dataclass(frozen=True, kw_only=True)
class RowOptions(Options):
    heading: ClassVar[str] = "The file and its rows"

    id: Sequence[str] | None = option(
        None,
        "Person's id",
        "The id's column. Repeat it if ids start again in each centre.",
        repeated=True,
    )
    where: Sequence[str] | None = option(
        None,
        "Rows that count",
        "Keep only rows with COLUMN=VALUE or COLUMN!=VALUE, in the log of visits too. Repeatable.",
        repeated=True,
        metavar="COLUMN=VALUE",
        parse=_conditions,
    )
    missing: Sequence[str] | None = option(
        None, "Means no answer", 'Codes for no answer, as in 99,-9,UNK. "" says there are none.'
    )
    encoding: str | None = option(None, "Encoding", "Such as cp1251. Detected if not given.")
    sheet: str | None = option(
        None, "Sheet", "A workbook's sheet. By default, the first and those like it."
    )


@dataclass(frozen=True, kw_only=True)
class TimeOptions(Options):
    heading: ClassVar[str] = "The time"

    time: Sequence[str] | None = option(
        None, "Time", "The time's column. Repeat it for a year and a week.", repeated=True
    )
    calendar: CalendarName | None = option(
        None, "Calendar", f"That of the dates: {', '.join(get_args(CalendarName))}.", metavar="NAME"
    )
    period: Grouping | None = option(
        None,
        "Group the time by",
        "Group dates, or days counted from enrolment, by day, week, fortnight, month, quarter or "
        "year. By default it is the usual time between someone's rows.",
        metavar="UNIT",
    )
    week_starts: Weekday | None = option(
        None, "Weeks start on", "By default, monday.", metavar="DAY"
    )
    day_first: bool | None = option(
        None, "Dates such as 01/02", "How to read 01/02/2026.", flag="--day-first/--month-first"
    )
    observed: Observation | None = option(
        None,
        "When a state is seen",
        "on_contact if only a call or visit shows how someone is doing, and else always. By "
        "default it is recognised.",
    )


@dataclass(frozen=True, kw_only=True)
class StateOptions(RowOptions):
    heading: ClassVar[str] = "The state"

    state: str | None = option(
        None,
        "State",
        "The column that says how each person is doing. In a wide table: their stem, or a,b,c.",
    )
    better: Direction | None = option(
        None, "Better end", "Which end of a number is better. By default, higher."
    )
    order: Sequence[str] | None = option(
        None, "States, worst first", "State labels, worst first, as in low,mid,high."
    )
    cuts: Sequence[float] | None = option(
        None, "Cuts between states", "Turn a number into states, as in 5,50."
    )
    rewards: Sequence[float] | None = option(
        None, "Rewards, worst state first", "One for each state, worst first. By default 0,1,2..."
    )
    combine: Combining | None = option(
        None, "Several rows in a period", "For several rows in one period."
    )
    no_row: str | None = option(
        None,
        "State of a period with no row",
        "What a period with no row means: a state's value, such as 0, or unknown, or gone.",
        metavar="VALUE",
    )


@dataclass(frozen=True, kw_only=True)
class VisitOptions(RowOptions, TimeOptions):
    heading: ClassVar[str] = "The visits"

    action: str | None = option(
        None, "Intervention", 'The column that marks the visits. "" says there are none yet.'
    )
    active: str | None = option(
        None, "Means an intervention", "The value that means an intervention."
    )
    costs: Mapping[str, int] | None = option(
        None,
        "Kinds and their costs",
        "If there are several kinds: each with its cost, as in call=1,visit=4.",
        parse=_costs,
    )
    visit_first: bool | None = option(
        None,
        "Timing of visits",
        "Whether a row's visit came before its state. By default it came after.",
        flag="--visit-first/--state-first",
    )
    visit_time: str | None = option(
        None, "Time in the log of visits", "The log's column of times, if it has several."
    )
    lottery: str | None = option(
        None, "Visits drawn by lot", "A yes/no column that marks the visits drawn by lot."
    )
    listed: str | None = option(
        None,
        "Who was on the list",
        "A yes/no column that marks who was on the list, whether or not the visit took place.",
    )
    eligible: str | None = option(
        None, "Who could be visited", "A yes/no column that says who could have been drawn."
    )


@dataclass(frozen=True, kw_only=True)
class MembershipOptions(RowOptions, TimeOptions):
    heading: ClassVar[str] = "Who can be listed"

    absence: int | None = option(
        None,
        "Periods of absence",
        "No row for this many periods means having left. By default, as many as most people do "
        "not come back from.",
        limits={"ge": 1, "le": MAX_STEPS},
    )
    due: str | None = option(
        None,
        "When each is due back",
        "A column that says when each is due back. The overdue stay listed.",
    )
    ends: str | None = option(
        None,
        "When each will leave",
        "A column with each person's last date, such as a due date. The list weighs the time left.",
    )
    stay: int | None = option(
        None,
        "Periods in the programme",
        "How long each person takes part, from their first row. It serves where no end is given.",
        limits={"ge": 1, "le": MAX_STEPS},
    )
    left: Sequence[str] | None = option(
        None,
        "Has left",
        'A column that says who has left: yes or no, a date or a status. "" says there is none.',
        repeated=True,
    )
    exit: Sequence[str] | None = option(
        None, "Means the person is gone", "Values that mean the person is gone, as in dead,moved."
    )
    priority: str | None = option(
        None, "Priority", 'A column that marks those always to be visited. "" says there is none.'
    )
    priority_values: Sequence[str] | None = option(
        None, "Means priority", "Its values that mean priority, if it is not yes or no."
    )


@dataclass(frozen=True, kw_only=True)
class RecordOptions(MembershipOptions, VisitOptions, StateOptions):
    """Everything that saved answers hold."""

    heading: ClassVar[str] = "Other columns"

    trait: Sequence[str] | None = option(
        None,
        "Traits known at enrolment",
        "A column known at enrolment, which may help the list. Repeatable.",
        repeated=True,
    )
    keep: Sequence[str] | None = option(
        None,
        "Columns to keep",
        "A column to carry into the list, such as a phone. Repeatable.",
        repeated=True,
    )
    worker: str | None = option(None, "Worker", "A column that names each person's worker.")
    group: str | None = option(
        None, "Group", "A column that names each person's group, for fair shares."
    )

    def named(self, role: str) -> tuple[str, ...]:
        """The columns that an option names."""
        given = getattr(self, role) or ()
        return tuple(filter(None, (given,) if isinstance(given, str) else given))

    @property
    def used(self) -> set[str]:
        """The columns that any option names."""
        return {name for role in COLUMN_FIELDS for name in self.named(role)}

    @property
    def interpreted(self) -> set[str]:
        """The used columns, without those that only describe people."""
        roles = (role for role in COLUMN_FIELDS if role not in DETAILS)
        return {name for role in roles for name in self.named(role)}


def _as_given(records: Any) -> Any:
    return records


@dataclass(frozen=True)
class RecordsRequest(RecordOptions):
    """The arguments that `fit`, `effect` and `plan` share."""

    heading: ClassVar[str] = "Other files"
    idle: ClassVar[tuple[str, ...]] = ()  # accepted, but of no use to this command

    records: Records | None = option(
        None, "Records", "A path or a DataFrame.", flag="", parse=_as_given
    )
    _: KW_ONLY
    month_first: bool | None = option(None, "Month first", "The opposite of day_first.", flag="")
    interventions: Records | None = option(
        None,
        "Separate log of visits",
        "A separate file, with an id and a time for each visit. With a programme, it may be the "
        "workers' sheets, ticked.",
        parse=_as_given,
    )
    programme: FilePath | None = option(
        None,
        "Programme file",
        "A file that remembers the rules, the history and the lists. The first plan creates it.",
    )
    answers: FilePath | None = option(
        None, "Saved answers", "Read saved answers. Other flags override them."
    )
    save_answers: FilePath | None = option(
        None, "Save these answers", "Save these answers, for next week's export."
    )
