"""Writes the compliance report, which Typst typesets from reports/compliance.typ."""

import json
from pathlib import Path
from typing import Any

import matplotlib
import typst

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.language import spoken, terms
from outagestats.reporting.content.answers import answers, title_block
from outagestats.reporting.content.blocks import Charts
from outagestats.reporting.content.logo import read_logo, unreadable_logo
from outagestats.reporting.content.outline import pdf_annexes, pdf_body
from outagestats.reporting.content.statement import statement
from outagestats.reporting.content.status import status_of
from outagestats.reporting.figures import Figures
from outagestats.reporting.pdf_charts import draw_svg

# Typst brings no sans-serif font. Matplotlib's also has the marks of the verdicts.
_FONTS_DIR = Path(matplotlib.get_data_path(), "fonts", "ttf")


def make_pdf(figures: Figures) -> bytes:
    """Return the PDF. All text goes in as data, so Typst never reads it as markup."""
    logo = figures.edition.logo
    report = {
        "language": spoken(),
        "words": dict(terms("report")),
        "title_block": title_block(figures),
        "status": status_of(figures),
        "logo": logo and logo_data(logo),
        "answers": list(answers(figures)),
        "body": list(pdf_body(figures)),
        "statement": statement(figures),
        "annexes": list(pdf_annexes(figures)),
    }
    return _typeset(TEMPLATES_DIR / "compliance.typ", report)


def _typeset(template: Path, report: object) -> bytes:
    return typst.compile(
        str(template),
        font_paths=[str(_FONTS_DIR)],
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(report, allow_nan=False, default=_as_data)},
    )


def logo_data(path: Path) -> dict[str, Any]:
    """Read the logo, and typeset it alone, so that a failure is known to be its own."""
    content = read_logo(path)
    logo = {"bytes": list(content), "format": "png" if content.startswith(b"\x89PNG") else "svg"}
    try:
        _typeset(TEMPLATES_DIR / "logo.typ", logo)
    except typst.TypstError as error:
        raise unreadable_logo(path) from error
    return logo


def _as_data(part: Any) -> dict[str, Any]:
    """Return a block or a cell as JSON can hold it."""
    if isinstance(part, Charts):
        titles = "; ".join(panel["title"] for panel in part.panels)
        return {"kind": part.kind, "svg": draw_svg(part), "description": titles}
    return {**vars(part), "kind": getattr(part, "kind", "cell")}
