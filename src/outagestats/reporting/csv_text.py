"""Writes CSV that is safe to open in a spreadsheet."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from outagestats.language import spoken

_ROWS_PER_CHUNK = 65_536
_FORMULA_START = r"^([=+\-@\t\r])"
# Spanish-language Excel splits at semicolons, so it never sees our quotes open a cell: for it, a
# cell also starts after any semicolon or line break.
_INNER_FORMULA_START = r'([;\r\n])("*[=+\-@])'
_COMMA_FORMULA_START = r'(,)("*[=+\-@])'


def excel_marks() -> tuple[str, str]:
    """Return the delimiter and the decimal mark that Excel expects in the current language."""
    return (";", ",") if spoken() == "es" else (",", ".")


def excel_csv(table: pa.Table) -> bytes:
    """Return a CSV file that the Excel of the current language opens with a double click."""
    # Without the byte-order mark, Excel garbles accents.
    return "".join(csv_chunks(table, *excel_marks())).encode("utf-8-sig")


def csv_chunks(table: pa.Table, delimiter: str = ",", decimal_mark: str = ".") -> Iterator[str]:
    """Yield a table as CSV text, with NULL as an empty cell.

    Text that a spreadsheet would run as a formula gets an apostrophe in front. Arrow's own writer
    is not used because it quotes every text cell and pads times with zeros.
    """
    names = _cells(pa.array(table.column_names), delimiter, decimal_mark)
    yield delimiter.join(names.to_pylist()) + "\n"
    for batch in table.to_batches(_ROWS_PER_CHUNK):
        columns = (_cells(column, delimiter, decimal_mark) for column in batch.columns)
        lines = pc.binary_join_element_wise(*columns, delimiter)
        yield "".join(line + "\n" for line in lines.to_pylist())


def as_text(column: pa.Array) -> pa.Array:
    """Turn values into text: ISO times without empty fractions, and numbers in full."""
    kind = column.type
    is_opaque = pa.types.is_binary(kind) or isinstance(kind, pa.BaseExtensionType)
    if is_opaque or pa.types.is_nested(kind) or pa.types.is_interval(kind):
        values = column.to_pylist()
        return pa.array([None if value is None else str(value) for value in values], pa.string())
    if pa.types.is_duration(kind):
        seconds = [None if span is None else span.total_seconds() for span in column.to_pylist()]
        return pa.array(map(_as_clock, seconds), pa.string())
    text = column.cast(pa.string())
    if pa.types.is_temporal(kind):
        return pc.replace_substring_regex(text, r"\.0+$", "")
    return text


def is_number(kind: pa.DataType) -> bool:
    """Tell whether an Arrow type is numeric."""
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    return any(test(kind) for test in tests)


def is_text(kind: pa.DataType) -> bool:
    """Tell whether a column of this type holds text."""
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


def _as_clock(seconds: float | None) -> str | None:
    """Write a duration as Excel reads one: 26:30:00."""
    if seconds is None:
        return None
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}:{second:02}"


def _cells(column: pa.Array, delimiter: str, decimal_mark: str) -> pa.Array:
    text = as_text(column).fill_null("")
    if is_number(column.type):
        return text if decimal_mark == "." else pc.replace_substring(text, ".", decimal_mark)
    guarded = pc.replace_substring_regex(text, _FORMULA_START, r"'\1")
    guarded = pc.replace_substring_regex(guarded, _INNER_FORMULA_START, r"\1'\2")
    if delimiter != ",":
        # The same holds for a comma, if such a file is opened in an English Excel.
        guarded = pc.replace_substring_regex(guarded, _COMMA_FORMULA_START, r"\1'\2")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(guarded, '"', '""'), '"', "")
    # A semicolon is quoted too: Spanish-language Excel would start a new cell at it.
    return pc.if_else(pc.match_substring_regex(guarded, r'[",;\t\r\n]'), quoted, guarded)
