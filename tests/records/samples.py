from rmab.records.columns.headers import reshaped
from rmab.records.columns.log_file import read_log
from rmab.records.history import read_history
from rmab.records.layout import Layout, guess_columns
from rmab.records.tables.table_file import read_table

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


def history(data, visits=None, **layout):
    sheet = read_table(data.encode() if isinstance(data, str) else data)
    asked, log = Layout(**layout), visits and read_log(visits.encode())
    sheet = reshaped(sheet, asked)
    return read_history(sheet, guess_columns(sheet, asked, log), log)


def moves(found):
    columns = (found.moves.state, found.moves.action, found.moves.next_state)
    return [
        (found.people.ids[person], found.states[state], int(action), found.states[after])
        for person, state, action, after in zip(found.moves.person, *columns, strict=True)
    ]


def log(*rows, header="id,week,state,visited"):
    return "\n".join([header, *rows])
