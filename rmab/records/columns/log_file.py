"""The file of a log of visits, which unlike the records may have only two columns."""

from rmab.common.errors import InputError
from rmab.records.columns.headers import without_extra_headers
from rmab.records.tables.table import NO_TABLE, Table
from rmab.records.tables.table_file import NO_ROWS, read_table

_NO_VISITS = "The log has a header but no rows. Choose one with a row for each visit."
_NO_LOG = "No table was found. It needs a header, and an id and a time in each row."


def read_log(data: bytes, encoding: str | None = None) -> Table:
    # Wider first, so that a workbook's two-column cover is not taken for the log.
    for narrowest in (3, 2):
        try:
            return without_extra_headers(read_table(data, encoding, narrowest=narrowest))
        except InputError as error:
            if (text := error.messages[0].text) != NO_TABLE:
                raise InputError(_NO_VISITS if text == NO_ROWS else text, "interventions") from None
    raise InputError(_NO_LOG, "interventions")
