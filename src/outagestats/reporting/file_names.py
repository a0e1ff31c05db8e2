"""What the month's four reports are called."""

from typing import NamedTuple


class ReportNames(NamedTuple):
    pdf: str
    page: str
    form: str
    workbook: str


def report_names(month: str) -> ReportNames:
    """The same in both languages, so that a change of language leaves no stale file behind."""
    return ReportNames(
        f"informe_{month}.pdf",
        f"tablero_{month}.html",
        f"cal060_{month}.xlsx",
        f"analisis_{month}.xlsx",
    )
