"""From a file's bytes to a sheet. The kind of file is told from its content, not its name."""

from rmab.model.encoding import require_size
from rmab.model.errors import InputError
from rmab.records.binary_file import read_parquet, read_workbook
from rmab.records.sheet import MAX_FILE_BYTES, Sheet
from rmab.records.text_file import read_text


def read_sheet(data: bytes, encoding: str | None = None, tab: str | None = None) -> Sheet:
    require_size(len(data), MAX_FILE_BYTES)
    if not data or data.isspace():
        raise InputError("The file is empty. Choose one that holds the records.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old or password-protected workbook. Save it as xlsx or CSV.")
    if data.startswith(b"PK\3\4"):
        found = read_workbook(data, tab)
    else:
        found = read_parquet(data) if data.startswith(b"PAR1") else read_text(data, encoding)
    if not found.rows:
        raise InputError("The file has a header but no rows. Add one for each person and period.")
    return found
