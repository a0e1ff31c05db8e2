"""Writes a network model as workbooks, in which no number or name can be misread."""

from outagestats.ingest.tables.layouts import shipped_layout
from outagestats.network.model import Network, tables_of
from outagestats.reporting.excel import HEADING, Book

_WIDTH = 18


def model_files(network: Network) -> dict[str, bytes]:
    """Return a model's workbooks, by file name.

    What the log or the typical values gave is left empty, to be looked up again.
    """
    tables = tables_of(network)
    sections = tables["sections"]
    for column, origin in (("failures_per_year", "rate_from"), ("repair_h", "repair_from")):
        sections[column] = sections[column].where(sections[origin] == "model")
    files = {}
    for name, rows in tables.items():
        if len(rows):
            columns = list(shipped_layout(name).columns)
            book = Book(name)
            page = book.add_sheet(name, [_WIDTH] * len(columns))
            page.write_row(0, 0, columns, book.format(**HEADING))
            page.freeze_panes(1, 0)
            for row, values in enumerate(rows.sort_index()[columns].to_numpy(object), start=1):
                for position, value in enumerate(values):
                    book.write(page, (row, position), value)
            files[f"{name}.xlsx"] = book.finish()
    return files
