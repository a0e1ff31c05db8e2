"""CSV and its kin."""

import csv
import io
import re
from itertools import zip_longest

import pyarrow as pa
from pyarrow import csv as arrow_csv

from outagestats.encoding import decode
from outagestats.errors import OutagestatsError
from outagestats.ingest.formats.grid import Grid, make_grid

DELIMITERS = ";\t|,"
_SAMPLE_CHARACTERS = 65_536
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s', re.IGNORECASE)


def read_delimited(content: bytes, file: str) -> Grid:
    text, encoding = decode(content, file)
    delimiter = _find_delimiter(text[:_SAMPLE_CHARACTERS])
    columns = _read_rectangle(text, delimiter) or _read_ragged(text, delimiter, file)
    return make_grid(file, columns, encoding=encoding)


def _find_delimiter(sample: str) -> str:
    """The mark that cuts some line into the most words: that line is the headings.

    Counting words, not cells, keeps decimal commas from outvoting the real delimiter.
    """
    if (hint := _EXCEL_HINT.match(sample)) and hint[1] in DELIMITERS:
        return hint[1]
    lines = sample.splitlines()[:50]

    def most_words(delimiter: str) -> int:
        rows = (next(csv.reader([line], delimiter=delimiter), []) for line in lines)
        words = (sum(not any(map(str.isdigit, cell)) and bool(cell) for cell in r) for r in rows)
        return max(words, default=0)

    return max(DELIMITERS, key=most_words)


def _read_rectangle(text: str, delimiter: str) -> list[pa.Array] | None:
    """The fast way, for files with one row a line and the same number of cells in each."""
    width = text[:_SAMPLE_CHARACTERS].partition("\n")[0].count(delimiter) + 1
    names = [str(number) for number in range(width)]
    try:
        table = arrow_csv.read_csv(
            io.BytesIO(text.encode()),
            read_options=arrow_csv.ReadOptions(column_names=names),
            parse_options=arrow_csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            convert_options=arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string())
            ),
        )
    except pa.ArrowInvalid:
        return None
    # Arrow lets an unclosed quote swallow the rows after it.
    line_count = text.count("\n") + (not text.endswith("\n"))
    return list(table.columns) if table.num_rows == line_count else None


def _read_ragged(text: str, delimiter: str, file: str) -> list[pa.Array]:
    rows: list[list[str]] = []
    try:
        for row in csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
        ):
            rows.append(row)
    except csv.Error as error:
        raise OutagestatsError(
            f"{file}, row {len(rows) + 1}",
            f"has a quotation mark that is not closed where its cell ends ({error}).",
            "Close or remove the quotation mark. If the file was cut off, export it again.",
        ) from error
    return [pa.array(column, pa.large_string()) for column in zip_longest(*rows)]
