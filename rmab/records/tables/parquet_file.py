"""Parquet. It is packed, so its true size is checked before reading."""

import pyarrow as pa
import pyarrow.parquet as pq

from rmab.common.cells import as_text
from rmab.common.errors import InputError, Message
from rmab.common.phrases import listed
from rmab.records.tables.table import Column, Table, column_names, require_shape, require_unpacked


def read_parquet(data: bytes) -> Table:
    try:
        table = _table(data)
        while any(pa.types.is_struct(kind) for kind in table.schema.types):
            table = table.flatten()
        named = dict(zip(column_names(table.column_names), table.columns, strict=True))
        lists = [name for name, cells in named.items() if pa.types.is_nested(cells.type)]
        columns = {name: _column(name, cells) for name, cells in named.items() if name not in lists}
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, IndexError):
        raise InputError("The Parquet file is damaged. Export it again, or as CSV.") from None
    note = Message(f"Columns that hold lists were left out: {listed(lists)}.")
    return Table(columns, [note] if lists else [])


def _table(data: bytes) -> pa.Table:
    layout = pq.read_metadata(pa.BufferReader(data))
    require_shape(layout.num_rows, layout.num_columns)
    groups = (layout.row_group(at) for at in range(layout.num_row_groups))
    require_unpacked(sum(group.total_byte_size for group in groups))
    # Text stays packed as a dictionary, or one long value in many rows would fill the memory.
    schema = layout.schema.to_arrow_schema()
    kinds = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())
    flat = [field.name for field in schema if field.type in kinds]
    return pq.ParquetFile(pa.BufferReader(data), read_dictionary=flat).read()


def _column(name: str, cells: pa.ChunkedArray) -> Column:
    if isinstance(cells.type, pa.BaseExtensionType):
        cells = pa.chunked_array([part.storage for part in cells.chunks], cells.type.storage_type)
    packed = cells.dictionary_encode().combine_chunks()
    distinct = packed.dictionary
    narrow = pa.types.is_floating(distinct.type)  # NumPy keeps a float32 as short as it was typed
    values = [as_text(each) for each in (distinct.to_numpy() if narrow else distinct.to_pylist())]
    column = Column.of(name, packed.indices.cast(pa.int32()).fill_null(-1).to_numpy(), values, 1)
    return column.ranked(values) if packed.type.ordered else column
