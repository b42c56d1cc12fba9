from rmab.records.options import RecordOptions
from rmab.records.read import read

CLEAN = """id,date,listened,visited
007,2026-01-05,2.5,yes
007,2026-01-13,45,no
007,2026-01-19,80,no
NA,2026-01-05,50,no
NA,2026-01-12,5,yes
NA,2026-01-19,50.5,no
1234567890123456789,2026-01-05,100,no
1234567890123456789,2026-01-12,0,no
Zoë,2026-01-19,10,no
"""


def history(data, visits=None, **options):
    records = data.encode() if isinstance(data, str) else data
    return read(
        records, RecordOptions(**options), visits.encode() if isinstance(visits, str) else visits
    ).history


def moves(found):
    columns = (found.moves.state, found.moves.action, found.moves.next_state)
    return [
        (found.people.ids[person], found.states[state], int(action), found.states[after])
        for person, state, action, after in zip(found.moves.person, *columns, strict=True)
    ]


def log(*rows, header="id,week,state,visited"):
    return "\n".join([header, *rows])
