"""Writes the compliance report, which Typst typesets from reports/compliance.typ."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import matplotlib
import typst

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.language import spoken, terms, written
from outagestats.reporting.content.answers import answers, title_block
from outagestats.reporting.content.blocks import Block, Charts
from outagestats.reporting.content.outline import pdf_body
from outagestats.reporting.content.user_text import one_line
from outagestats.reporting.figures import Figures
from outagestats.reporting.pdf_charts import draw_svg

# Typst brings no sans-serif font. Matplotlib's also has the marks of the verdicts.
_FONTS_DIR = Path(matplotlib.get_data_path(), "fonts", "ttf")


def make_pdf(figures: Figures) -> bytes:
    """Return the PDF. All text goes in as data, so Typst never reads it as markup."""
    about = figures.about
    inputs = [
        [one_line(str(row["file"])), written(row["sha256"])] for row in figures.edition.input_hashes
    ]
    data = {
        "language": spoken(),
        "words": dict(terms("report")),
        "title_block": title_block(figures),
        "answers": list(map(_as_data, answers(figures))),
        "body": list(map(_as_data, pdf_body(figures))),
        "inputs": inputs,
        "signer": [one_line(line or "") for line in (about.signer_name, about.signer_title)],
    }
    return typst.compile(
        str(TEMPLATES_DIR / "compliance.typ"),
        font_paths=[str(_FONTS_DIR)],
        ignore_system_fonts=True,
        sys_inputs={"report": json.dumps(data, allow_nan=False)},
    )


def _as_data(block: Block) -> dict[str, Any]:
    if isinstance(block, Charts):
        titles = "; ".join(panel["title"] for panel in block.panels)
        return {"kind": block.kind, "svg": draw_svg(block), "description": titles}
    return asdict(block)
