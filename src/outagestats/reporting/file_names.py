"""The file names of the month's four reports."""

from typing import NamedTuple


class ReportNames(NamedTuple):
    """The name of each report's file."""

    pdf: str
    page: str
    form: str
    workbook: str


def report_names(month: str) -> ReportNames:
    """Name the reports of a month, given as YYYY-MM.

    The names are the same in both languages, so a change of language leaves no stale file.
    """
    return ReportNames(
        f"informe_{month}.pdf",
        f"tablero_{month}.html",
        f"cal060_{month}.xlsx",
        f"analisis_{month}.xlsx",
    )
