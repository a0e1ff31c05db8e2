"""Writes all that goes into reports/YYYY-MM/."""

from pathlib import Path

from outagestats.language import speaking
from outagestats.reporting.edition import Edition
from outagestats.reporting.exports import write_exports
from outagestats.reporting.figures import read_figures
from outagestats.reporting.form import make_form
from outagestats.reporting.page import make_page
from outagestats.reporting.pdf import make_pdf
from outagestats.reporting.summary import read_aliases_to_add
from outagestats.reporting.workbook import make_workbook
from outagestats.settings import default_language
from outagestats.warehouse.builder import Warehouse


def write_month(warehouse: Warehouse, folder: Path, edition: Edition) -> None:
    """Write the exports and the four reports. The form waits if an alias seems to be lacking."""
    write_exports(warehouse, folder)
    figures = read_figures(warehouse, edition)
    names = figures.names
    with speaking(edition.about.language or default_language()):
        if read_aliases_to_add(warehouse) is None:
            (folder / names.form).write_bytes(make_form(figures))
        (folder / names.pdf).write_bytes(make_pdf(figures))
        (folder / names.page).write_bytes(make_page(figures))
        (folder / names.workbook).write_bytes(make_workbook(figures))
