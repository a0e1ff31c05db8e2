"""What the three `plan` commands print."""

from collections.abc import Iterator

from rich.console import RenderableType

from outagestats.cli.terminal import plain, table
from outagestats.cli.words import VERDICT_STYLES
from outagestats.plan_results import PlanResult
from outagestats.reporting.plans.summary import plan_sentences, plan_title
from outagestats.reporting.plans.tables import plan_tables


def plan_screen(result: PlanResult) -> Iterator[RenderableType]:
    yield plain(plan_title(result), "bold")
    yield from map(plain, plan_sentences(result))
    yield ""
    for grid in plan_tables(result, is_brief=True):
        shown = table(
            grid.headings, left_aligned=[n for n in range(len(grid.headings)) if grid.is_text(n)]
        )
        for row in grid.rows:
            shown.add_row(*(plain(c.text, VERDICT_STYLES.get(c.verdict, "")) for c in row))
        yield from (plain(grid.title, "bold"), shown, "")
