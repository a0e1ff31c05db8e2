"""Writes CSV that is safe to open in a spreadsheet."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

_ROWS_PER_CHUNK = 65_536
_FORMULA_START = r"^([=+\-@\t\r])"
# Spanish-language Excel splits at semicolons, so it never sees our quotes open a cell: for it, a
# cell also starts after any semicolon or line break.
_INNER_FORMULA_START = r'([;\r\n])("*[=+\-@])'


def csv_chunks(table: pa.Table) -> Iterator[str]:
    """Yield a table as CSV text, with NULL as an empty cell.

    Text that a spreadsheet would run as a formula gets an apostrophe in front. Arrow's own writer
    is not used because it quotes every text cell and pads times with zeros.
    """
    yield ",".join(_cells(pa.array(table.column_names)).to_pylist()) + "\n"
    for batch in table.to_batches(_ROWS_PER_CHUNK):
        lines = pc.binary_join_element_wise(*map(_cells, batch.columns), ",")
        yield "".join(line + "\n" for line in lines.to_pylist())


def as_text(column: pa.Array) -> pa.Array:
    """Turn values into text: ISO times without empty fractions, and numbers in full."""
    kind = column.type
    is_opaque = pa.types.is_binary(kind) or isinstance(kind, pa.BaseExtensionType)
    if is_opaque or pa.types.is_nested(kind) or pa.types.is_interval(kind):
        values = column.to_pylist()
        return pa.array([None if value is None else str(value) for value in values], pa.string())
    text = column.cast(pa.string())
    if pa.types.is_temporal(kind):
        return pc.replace_substring_regex(text, r"\.0+$", "")
    return text


def is_number(kind: pa.DataType) -> bool:
    """Tell whether an Arrow type is numeric."""
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    return any(test(kind) for test in tests)


def _cells(column: pa.Array) -> pa.Array:
    text = as_text(column).fill_null("")
    if is_number(column.type):
        return text
    guarded = pc.replace_substring_regex(text, _FORMULA_START, r"'\1")
    guarded = pc.replace_substring_regex(guarded, _INNER_FORMULA_START, r"\1'\2")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(guarded, '"', '""'), '"', "")
    # A semicolon is quoted too: Spanish-language Excel would start a new cell at it.
    return pc.if_else(pc.match_substring_regex(guarded, r'[",;\t\r\n]'), quoted, guarded)
