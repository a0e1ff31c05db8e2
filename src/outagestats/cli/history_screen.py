"""What a run did to the record: the logs that it loaded, and the figures that it restated."""

from collections.abc import Hashable, Iterator
from typing import Any

import pandas as pd
from rich.console import RenderableType
from rich.text import Text

from outagestats.cli.terminal import counted, plain, table
from outagestats.cli.words import METRIC_TITLES, PERIOD_TITLES, number
from outagestats.ingest.formats.grid import describe_place
from outagestats.results import ForgetResult, HistoryResult

_FIGURES_SHOWN = 8
_ROWS_SHOWN = 6
_SCOPE_ORDER = {"network": 0, "feeder": 1, "substation": 2}


def loads_line(result: HistoryResult) -> Text:
    loads = result.loads
    in_force = loads[loads["status"] == "in_force"]
    is_new = in_force["run_id"] == result.run_id
    ended_names = loads["source_file"][loads["ended_run_id"].isin([result.run_id])]
    is_changed = is_new & in_force["source_file"].isin(ended_names)
    is_read = in_force["read_run_id"] == result.run_id
    kinds = {
        "new": is_new & ~is_changed,
        "changed": is_changed,
        "read again": is_read & ~is_new,
        "already loaded": ~is_read,
    }
    counts = ", ".join(f"{rows.sum():,} {kind}" for kind, rows in kinds.items() if rows.any())
    return plain(f"Run {result.run_id}. Logs: {counts or 'none'}.")


def restatement_lines(result: HistoryResult) -> Iterator[RenderableType]:
    figures = result.restatements
    if figures.empty:
        return
    changes_verdict = figures["old_verdict"].fillna("") != figures["new_verdict"].fillna("")
    months = sorted({f"{month:%Y-%m}" for month in figures["month"].agg(["min", "max"])})
    yield ""
    yield plain(
        f"Restated: {counted(len(figures), 'figure')} of {' to '.join(months)}, "
        f"with {counted(int(changes_verdict.sum()), 'verdict')}.",
        "bold yellow",
    )
    # Verdicts first, then the regulated figures of single months: the others follow from these.
    ranked = figures.assign(
        keeps_verdict=~changes_verdict,
        is_sum=figures["period"] != "month",
        is_rolling=figures["period"] == "rolling_year",
        is_unregulated=~figures["metric"].str.contains("regulated"),
        scope_order=figures["scope"].map(_SCOPE_ORDER),
    ).sort_values(
        ["keeps_verdict", "is_sum", "is_rolling", "is_unregulated", "scope_order", "month"],
        kind="stable",
    )
    shown = ranked.head(_FIGURES_SHOWN)
    grid = table(["Of", "Month", "Period", "Index", "Was", "Is"], left_aligned=range(4))
    for row in shown.to_dict("records"):
        titles = PERIOD_TITLES[row["period"]], METRIC_TITLES[row["metric"]]
        grid.add_row(plain(row["scope_id"]), f"{row['month']:%Y-%m}", *titles, *was_and_is(row))
    yield grid
    rows = result.restated_rows.sort_values(["started_at", "change"], ascending=[True, False])
    yield from (plain(_describe_row(row)) for row in rows.head(_ROWS_SHOWN).to_dict("records"))
    for grounds in shown["grounds"][shown["rows_changed"] == 0].unique():
        yield plain(f"Also: {grounds}.")
    if len(figures) > _FIGURES_SHOWN or len(rows) > _ROWS_SHOWN:
        yield plain(
            f"The whole list is in audit.restatements and audit.restated_rows "
            f"({counted(len(rows), 'row')}), with run_id {result.run_id}."
        )


def was_and_is(restatement: dict[Hashable, Any]) -> list[str]:
    """With as many digits as it takes to tell the two apart."""
    old, new = restatement["old_value"], restatement["new_value"]
    spec = ".10g" if old != new and number(old, ".4f") == number(new, ".4f") else ",.4f"
    verdicts = (restatement["old_verdict"], restatement["new_verdict"])
    return [
        number(value, spec) + ("" if pd.isna(verdict) else f" {verdict.replace('_', ' ')}")
        for value, verdict in zip((old, new), verdicts, strict=True)
    ]


def forget_screen(result: ForgetResult) -> Iterator[RenderableType]:
    yield plain(f"Forgot {result.source_file}. It stays on record, in audit.loads.", "bold")
    yield plain(
        f"Run {result.run_id}. The figures now rest on {counted(result.rows.files, 'log')}, with "
        f"{counted(result.rows.accepted, 'accepted row')}."
    )
    yield from restatement_lines(result)
    notes = result.assumptions
    for message in notes["message"][notes["code"] == "forgotten_logs"]:
        yield plain(message, "yellow")
    yield from path_lines(result)


def path_lines(result: HistoryResult) -> Iterator[RenderableType]:
    yield ""
    yield plain(f"Warehouse: {result.warehouse_path}")
    if result.reports_dir:
        yield plain(f"Reports:   {result.reports_dir}")


def _describe_row(row: dict[Hashable, Any]) -> str:
    place = describe_place(row["source_file"], row["source_sheet"], row["source_row"])
    counts = "" if row["is_regulated"] else ", not regulated"
    return (
        f"{row['change'].capitalize()} ({row['why_changed'].replace('_', ' ')}): {place}: "
        f"{row['feeder']}, {row['started_at']:%Y-%m-%d %H:%M}, FMIK {number(row['fmik'], '.4f')}, "
        f"TTIK {number(row['ttik_h'], '.4f')}{counts}"
    )
