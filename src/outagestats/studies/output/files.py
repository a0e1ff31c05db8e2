"""A study as JSON, as a workbook and as a chart."""

import json
import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from outagestats.language import Assumption
from outagestats.reporting.asked_files import write_together
from outagestats.results import StudyResult


def study_json(result: StudyResult) -> Iterator[str]:
    """Yield a study as JSON, piece by piece.

    Pandas is not used, as its 15 decimals would leave a chance of 1e-12 with three digits.
    """
    yield json.dumps({"kind": result.kind, "title": result.title, "source": result.source})[:-1]
    assumptions = result.assumptions[list(Assumption._fields)]
    for name, rows in {**result.tables, "assumptions": assumptions}.items():
        records = [
            {key: _finite(value) for key, value in row.items()} for row in rows.to_dict("records")
        ]
        yield f',\n"{name}": {json.dumps(records)}'
    yield "\n}\n"


def write_study_files(result: StudyResult, workbook: Path | None, chart: Path | None) -> None:
    """Write the workbook and the chart that were asked for."""
    # Imported here, as Matplotlib takes longer than most studies.
    from outagestats.reporting.grid_workbook import workbook_and_chart
    from outagestats.studies.output.chart import draw_study
    from outagestats.studies.output.tables import study_sentences, study_tables

    contents = workbook_and_chart(
        workbook,
        chart,
        draw=partial(draw_study, result),
        title=result.title,
        sentences=study_sentences(result),
        assumptions=result.assumptions,
        grids=partial(study_tables, result, is_brief=False),
    )
    write_together(contents)


def _finite(value: object) -> object:
    return None if isinstance(value, float) and not math.isfinite(value) else value
