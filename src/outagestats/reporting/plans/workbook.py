"""A plan as a workbook: its answer and chart on the first sheet, then a sheet for each table."""

import io
import re

from outagestats.language.messages import translate
from outagestats.language.phrases import say
from outagestats.plan_results import PlanResult
from outagestats.reporting.excel import HEADING, Book
from outagestats.reporting.plans.chart import draw_chart
from outagestats.reporting.plans.grid import Grid
from outagestats.reporting.plans.summary import plan_sentences, plan_title
from outagestats.reporting.plans.tables import plan_tables

_PAGE_WIDTH = 118
_CHART_ROWS = 19
_NARROWEST, _WIDEST = 13, 70
_TEXT: dict[str, object] = {"text_wrap": True, "align": "left", "indent": 1}
_VERDICT_COLOURS = {"breach": "#b3261e", "class_needed": "#9a6700", "pass": "#1a7f37"}


def make_plan_workbook(result: PlanResult) -> bytes:
    book = Book(plan_title(result))
    page = book.add_sheet(say("plan_sheet.summary"), [_PAGE_WIDTH])
    page.hide_gridlines(2)
    book.write(page, (0, 0), plan_title(result), bold=True, font_size=14)
    sentences = list(plan_sentences(result))
    for row, sentence in enumerate(sentences, start=1):
        book.write_prose(page, row, [sentence], [_PAGE_WIDTH])
    picture = {
        "image_data": io.BytesIO(draw_chart(result, "png")),
        "description": plan_title(result),
    }
    page.insert_image(len(sentences) + 2, 0, "chart.png", picture)
    notes = result.assumptions.sort_values("is_warning", ascending=False, kind="stable")
    first_row = len(sentences) + 2 + _CHART_ROWS
    for row, (_, is_warning, message) in enumerate(notes.itertuples(index=False), first_row):
        label = say("run.warning" if is_warning else "run.assumed")
        book.write_prose(page, row, [f"{label}: {translate(message)}"], [_PAGE_WIDTH])
    for grid in plan_tables(result, is_brief=False):
        _write_grid(book, grid)
    return book.finish()


def _write_grid(book: Book, grid: Grid) -> None:
    lengths = ([len(cell.text) for cell in column] for column in zip(*grid.rows, strict=True))
    widths = [min(max(_NARROWEST, max(column) + 3), _WIDEST) for column in lengths]
    page = book.add_sheet(say(f"plan_sheet.{grid.name}"), widths)
    book.write(page, (0, 0), grid.title, bold=True)
    book.write_prose(page, 1, grid.headings, [w - 3 for w in widths], **HEADING, align="center")
    page.freeze_panes(2, 0)
    page.repeat_rows(1)
    for row, cells in enumerate(grid.rows, start=2):
        for column, (value, spec, verdict) in enumerate(cells):
            style = {"num_format": _number_format(spec), "align": "right"} if spec else _TEXT
            colour = _VERDICT_COLOURS.get(verdict, "black")
            book.write(page, (row, column), value, **style, font_color=colour, valign="top")


def _number_format(spec: str) -> str:
    if not (fixed := re.fullmatch(r",?\.(\d)([f%])", spec)):
        return "General"
    return f"#,##0.{'0' * int(fixed[1])}".rstrip(".") + fixed[2].strip("f")
