"""Formats whose cells have types: Excel and OpenDocument workbooks, and Parquet."""

import io
from datetime import date, datetime, time, timedelta

import numpy as np
import pyarrow as pa
from pyarrow import parquet
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from outagestats.errors import OutagestatsError
from outagestats.ingest.formats.grid import Grid, make_grid

# A time cell of 24:00 or more is stored as a day count, and comes back as a date in 1900.
_EXCEL_DAY_ZERO = datetime(1899, 12, 31)
_ENCRYPTED_STREAM = "EncryptedPackage".encode("utf-16-le")


def read_workbook(content: bytes, file: str) -> list[Grid]:
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            sheet.name: workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
    except BaseException as error:
        # On some damaged files calamine panics, and a Rust panic is not an Exception.
        if not isinstance(error, CalamineError) and type(error).__name__ != "PanicException":
            raise
        if isinstance(error, PasswordError) or _ENCRYPTED_STREAM in content:
            raise OutagestatsError(
                file, "is protected by a password.", "Save a copy without the password."
            ) from error
        raise _damaged(file, "workbook", error) from error
    return [
        make_grid(
            file,
            [pa.array(map(_spell, column), pa.string()) for column in zip(*rows, strict=True)],
            sheet=name,
            is_typed=np.array([[not isinstance(cell, str) for cell in row] for row in rows]),
        )
        for name, rows in sheets.items()
        if rows
    ]


def read_parquet(content: bytes, file: str) -> Grid:
    """The column names become row 1, so that rows are numbered as in a CSV of the same table."""
    try:
        table = parquet.ParquetFile(io.BytesIO(content)).read()
        columns = [
            pa.chunked_array([[name], *_spell_column(column).chunks], pa.large_string())
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError) as error:
        raise _damaged(file, "Parquet file", error) from error
    is_number = [pa.types.is_floating(t) or pa.types.is_decimal(t) for t in table.schema.types]
    return make_grid(file, columns, is_typed=np.tile(is_number, (table.num_rows + 1, 1)))


def _spell_column(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_duration(column.type) or pa.types.is_nested(column.type):
        return pa.chunked_array([map(_spell, column.to_pylist())], pa.large_string())
    return column.cast(pa.large_string())


def _spell(cell: object) -> str:
    match cell:
        case str():
            return cell
        case None:
            return ""
        case float() if cell.is_integer():
            return str(int(cell))
        case date():
            moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
            if moment.year <= 1900:
                return _spell(moment - _EXCEL_DAY_ZERO)
            # A day fraction cannot hold a second exactly: 12:00:59.999 was typed as 12:01:00.
            if moment.microsecond == 999_000 and moment.year < date.max.year:
                moment += timedelta(milliseconds=1)
            return moment.isoformat(" ")
        case timedelta():
            minutes, seconds = divmod(round(abs(cell).total_seconds(), 3), 60)
            sign = "-" if cell < timedelta() else ""
            return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
        case _:
            return str(cell)


def _damaged(file: str, kind: str, error: BaseException) -> OutagestatsError:
    return OutagestatsError(
        file,
        f"looks like a {kind}, but is damaged, cut off or of another kind ({error}).",
        "Export it again, or move it out of the folder.",
    )
