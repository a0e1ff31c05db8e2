"""Writes the regulator's monthly form, cell for cell as reports/cal060.toml lays it out."""

import tomllib
from collections.abc import Iterator
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol
from xlsxwriter.worksheet import Worksheet

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.language import capital, is_missing, say, speaking, term
from outagestats.reporting.excel import HEADING, Book
from outagestats.reporting.figures import Figures, Scope
from outagestats.reporting.form_notes import FormRows, form_notes
from outagestats.reporting.form_status import status_line
from outagestats.reporting.wording import Row

_SHEET_NAME = "CAL-060"
_NOTE_WIDTHS = (24, 120)
_CENTRED = {"align": "center"}
# The heavy border and the bold type tell a breach in a black and white print too.
_BREACH = {"bold": True, "bg_color": "#f4b6b0", "border": 2}
_TWO_DECIMALS = ("whole_feeder_h", "fmik_excess_pct", "ttik_excess_pct")
_STYLES: dict[str, dict[str, Any]] = {
    **{name: {"text_wrap": True} for name in ("substation", "scope_id", "remarks")},
    **{name: {"num_format": "0.0000"} for name in ("fmik_regulated", "ttik_regulated_h")},
    **{name: {"num_format": "#,##0.0"} for name in ("installed_kva", "ens_kwh")},
    **{name: {"num_format": "0.00"} for name in _TWO_DECIMALS},
    **dict.fromkeys(("is_fmik_within_limit", "is_ttik_within_limit", "position"), _CENTRED),
}


def make_form(figures: Figures) -> bytes:
    """Return the form as an Excel file, with a second sheet of notes."""
    layout = tomllib.loads((TEMPLATES_DIR / "cal060.toml").read_text(encoding="utf-8"))
    sources = {letter: source for letter, (_, _, source) in layout["columns"].items()}
    book = Book(f"{_SHEET_NAME} {figures.month:%Y-%m}", figures.month)
    with speaking("es"):
        rows = _form_rows(figures, layout)
        sheet = book.add_sheet(_SHEET_NAME, (width for _, width, _ in layout["columns"].values()))
        _write_headings(book, sheet, layout, figures)
        sheet.set_header(f"&C&B{status_line(figures)}", {"scale_with_doc": False})
    for number, cells in rows.items():
        plain = {"border": 1, "bold": number == layout["network_row"]}
        for column, source in enumerate(sources.values()):
            if source in cells:
                style = _STYLES.get(source.rpartition(".")[2], {})
                marks = _BREACH if source in cells["in_breach"] else plain
                book.write(sheet, (number - 1, column), cells[source], **marks, **style)
    # Sixteen frozen rows would fill a laptop's screen.
    sheet.freeze_panes(0, 3)
    sheet.repeat_rows(layout["network_row"] + 1, layout["numbers_row"] - 1)

    notes = book.add_sheet(say("Notes"), _NOTE_WIDTHS)
    for row, (place, note) in enumerate(form_notes(figures, FormRows(sources, rows))):
        if note:
            book.write_prose(notes, row, [place, note], _NOTE_WIDTHS)
        else:
            book.write(notes, (row, 0), place, bold=True)
    return book.finish()


def _write_headings(book: Book, sheet: Worksheet, layout: dict[str, Any], figures: Figures) -> None:
    for cell, text in layout["titles"].items():
        title = text.format(distributor=figures.about.distributor or "").strip()
        book.write(sheet, xl_cell_to_rowcol(cell), title, bold=True)
    month = capital(term("short_month", str(figures.month.month)))
    for key, value in (("year", figures.month.year), ("month", month)):
        book.write(sheet, xl_cell_to_rowcol(layout["period"][key]), value, border=1, **_CENTRED)
    heading = book.format(**HEADING, **_CENTRED)
    for cells, text in layout["headings"].items():
        if ":" in cells:
            sheet.merge_range(cells, text, heading)
        else:
            sheet.write_string(cells, text, heading)
    numbers = [number for number, _, _ in layout["columns"].values()]
    sheet.write_row(layout["numbers_row"] - 1, 0, numbers, heading)


def _form_rows(figures: Figures, layout: dict[str, Any]) -> dict[int, dict[str, Any]]:
    """Return the values of each row, by its number and by the layout's sources."""
    network = _cells(figures.network, layout) | {"feeder_class": layout["network_label"]}
    for source in ("substation", "scope_id", "remarks"):
        del network[source]
    rows = {layout["network_row"]: network}
    for position, feeder in enumerate(sorted(figures.feeders, key=_form_order)):
        cells = _cells(feeder, layout) | {"position": position + 1}
        rows[layout["first_feeder_row"] + position] = cells
    return rows


def _form_order(feeder: Scope) -> tuple[bool, str, str]:
    substation = feeder.form["substation"]
    return is_missing(substation), str(substation), feeder.form["scope_id"]


def _cells(scope: Scope, layout: dict[str, Any]) -> dict[str, Any]:
    cells = {str(column): value for column, value in scope.form.items()}
    for row in scope.form_origins:
        cells |= {f"{row['origin']}.{column}": value for column, value in row.items()}
    for column in ("is_fmik_within_limit", "is_ttik_within_limit"):
        cells[column] = layout["within_limit"].get(str(cells[column]).lower())
    return cells | {
        "feeder_class": layout["types"].get(cells["feeder_class"]),
        "remarks": "; ".join(_remarks(scope.form)),
        "in_breach": list(_sources_in_breach(scope.form)),
    }


def _sources_in_breach(form_row: Row) -> Iterator[str]:
    """Name the cells that show a breach. FMIk and TTIk are only the month's, so they do not."""
    for metric in ("fmik", "ttik"):
        is_within = form_row[f"is_{metric}_within_limit"]
        if not is_missing(is_within) and not is_within:
            name = "feeder_class" if form_row["scope"] == "network" else "scope_id"
            yield from (name, f"is_{metric}_within_limit", f"{metric}_excess_pct")


def _remarks(form_row: Row) -> Iterator[str]:
    """Count the interruptions that the form has no column for."""
    if count := form_row["unknown_origin_interruptions"]:
        yield say("{count:,} of unknown origin, as unplanned", count=count)
    if count := form_row["interruptions_as_transmitter"]:
        yield say("{count:,} external of another or unstated kind, under transmitter", count=count)
    if count := form_row["excused_interruptions"]:
        yield say("{count:,} of force majeure, outside the indices", count=count)
    if count := form_row["open_interruptions"]:
        yield say("{count:,} with no end, outside TTIk", count=count)
    if count := form_row["rows_without_kva"]:
        yield say("{count:,} with no kVA, outside the indices", count=count)
