"""The screen of `explain`: the verdict, its months, its rows, and the files that they came from."""

from collections.abc import Iterator

import pandas as pd
from rich.console import RenderableType
from rich.table import Table

from outagestats.cli.intake_screen import problem_texts
from outagestats.cli.tables import verdict_text
from outagestats.cli.terminal import plain, table
from outagestats.language import headings, place, say, term, terms, written
from outagestats.language.stored import stored_message
from outagestats.reporting.wording import (
    Row,
    before_and_after,
    caveat_of,
    shown_verdict,
    what_counts,
    without_external,
)
from outagestats.results import Explanation

_DECIMALS = 6
_ROWS_SHOWN = 500
_REJECTIONS_SHOWN = 20


def explain_screen(result: Explanation) -> Iterator[RenderableType]:
    """Yield the parts of the screen, from the verdict down to the files."""
    subject = term("heading", "network")
    if result.scope == "feeder":
        subject = say("Feeder {feeder}", feeder=result.scope_id)
    title = say(
        "{subject}, {month:%Y-%m}, as published by run {run}",
        subject=subject,
        month=result.month,
        run=result.run["run_id"],
    )
    yield from (plain(title, "bold"), "", _verdicts_table(result))
    yield from _rule_lines(result)
    for method in result.verdicts["method"].dropna().unique():
        yield say("The predicted year is from the {method}.", method=term("method", method))
    for row in result.verdicts[result.verdicts["period"] == result.period].to_dict("records"):
        if shown_verdict(row) == "not_judged":
            yield plain(_why_not_judged(row), "yellow")
    yield from ("", _months_table(result), "")
    yield from _interruption_lines(result)
    if len(result.rejections):
        yield ""
        yield plain(say("Rejected, so in no figure; these may belong here:"), "bold yellow")
        yield from problem_texts(result.rejections.head(_REJECTIONS_SHOWN))
        if (more := len(result.rejections) - _REJECTIONS_SHOWN) > 0:
            yield say("and {count:,} more in audit.rejections", count=more)
    if len(result.restatements):
        yield from ("", plain(say("Restated since it was first published:"), "bold yellow"))
        for row in result.restatements.to_dict("records"):
            was, now = before_and_after(row)
            yield say(
                "Run {run}: {metric:@metric} from {was} to {now}: {grounds}.",
                run=row["run_id"],
                metric=row["metric"],
                was=was,
                now=now,
                grounds=stored_message(row, "grounds"),
            )
    if len(result.files):
        yield from ("", _files_table(result))


def _why_not_judged(verdict: Row) -> str:
    metric, worst = term("metric", verdict["metric"]), verdict["value_at_worst"]
    if worst > verdict["limit_value"]:
        return say(
            "{metric} is not judged: rows outside it could take it to {worst:,.2f}. They are in "
            "audit.left_out_rows, or under a name in audit.suggested_aliases.",
            metric=metric,
            worst=worst,
        )
    return say(
        "{metric} is not judged: the log of a month of the period seems to be missing or cut "
        "short.",
        metric=metric,
    )


def _verdicts_table(result: Explanation) -> Table:
    titles = headings("regulated", "index", "verdict", "limit", "headroom", "without_external")
    grid = table(titles, left_aligned=(0, 1))
    for period, title in terms("period").items():
        for row in result.verdicts[result.verdicts["period"] == period].to_dict("records"):
            limit, internal = row["limit_value"], without_external(row)
            grid.add_row(
                title if row["metric"] == "fmik" else "",
                term("metric", row["metric"]),
                verdict_text(row["value"], limit, shown_verdict(row), _DECIMALS),
                written(limit, "g"),
                _index_text(row["headroom"]),
                verdict_text(internal["value"], limit, shown_verdict(internal), _DECIMALS),
            )
    return grid


def _rule_lines(result: Explanation) -> Iterator[str]:
    verdict, rules = result.verdicts.iloc[0], result.rule_set
    its_class = {
        "name": term("feeder_class", verdict["feeder_class"]),
        "source": term("class_source", verdict["class_source"]),
    }
    if result.scope == "network":
        limits = say("the network's limits")
    elif pd.isna(verdict["feeder_class"]):
        limits = say("the feeder has no class, so both feeder limits are tried")
    elif verdict["is_class_inferred"]:
        limits = say("the limits for {name} feeders, a class inferred from {source}", **its_class)
    else:
        limits = say("the limits for {name} feeders, a class from {source}", **its_class)
    name, source = rules["rule_set"], rules["source"]
    yield say(
        "Rule set {name}: {limits}. {source:shipped}", name=name, limits=limits, source=source
    )
    yield what_counts(rules)
    if caveat := caveat_of(rules, pd.Timestamp(result.month)):
        yield caveat


def _months_table(result: Explanation) -> Table:
    grid = table(headings(result.period, "rows", "fmik", "ttik_h"))
    rows = result.interruptions["month"].value_counts()
    for month in result.months.to_dict("records"):
        count = written(rows.get(month["month"], 0), ",")
        cells = [count, _index_text(month["fmik"]), _index_text(month["ttik_h"])]
        if not month["is_observed"]:
            cells = [say("missing")] * 3
        grid.add_row(f"{month['month']:%Y-%m}", *cells)
    totals = result.months.loc[result.months["is_observed"], ["fmik", "ttik_h"]].sum(skipna=False)
    cells = [written(rows.sum(), ","), *map(_index_text, totals)]
    grid.add_row(term("heading", "total"), *cells, style="bold")
    return grid


def _interruption_lines(result: Explanation) -> Iterator[RenderableType]:
    rows = result.interruptions
    if rows.empty:
        yield say("No interruption began in these months.")
        return
    shown = rows.loc[rows["ttik_h"].nlargest(_ROWS_SHOWN).index].sort_index()
    columns = _interruption_columns(result, shown)
    kva = f"{columns.pop('installed')[0]} " if len(set(columns["installed"])) == 1 else ""
    yield say(
        "Each row adds its kVA out / {kva}installed kVA to FMIK, and that times its hours to TTIK.",
        kva=kva,
    )
    texts = [at for at, name in enumerate(columns) if name in ("start", "feeder", "kind", "source")]
    grid = table(headings(*columns), left_aligned=texts)
    for cells in zip(*columns.values(), strict=True):
        grid.add_row(*map(plain, cells))

    def add_sum(label: str, part: pd.DataFrame) -> None:
        sums = {metric: _index_text(part[metric].sum()) for metric in ("fmik", "ttik_h")}
        grid.add_row(*(({"start": label} | sums).get(name, "") for name in columns), style="bold")

    if len(rest := rows.drop(shown.index)):
        add_sum(say("{count:,} smaller", count=len(rest)), rest)
    is_known = result.months["fmik"][result.months["is_observed"]].notna().all()
    add_sum(term("heading", "total") if is_known else say("Known part"), rows)
    yield grid
    if len(rest):
        yield say(
            "These are the {count} rows that add most to TTIK. --csv lists all.", count=_ROWS_SHOWN
        )


def _interruption_columns(result: Explanation, rows: pd.DataFrame) -> dict[str, list[str]]:
    sheets = rows.groupby("source_file")["source_sheet"].transform("nunique")
    sheet_names = rows["source_sheet"].where(sheets > 1)
    places = map(place, rows["source_file"], sheet_names, rows["source_row"])
    return {
        "start": [written(start, "time") for start in rows["started_at"]],
        **({"feeder": list(rows["feeder"])} if result.scope == "network" else {}),
        "hours": [written(hours, ".3f") for hours in rows["duration_h"]],
        "kva_out": [written(kva, ",.8g") for kva in rows["kva_out"]],
        "installed": [written(kva, ",.8g") for kva in rows["divided_by_kva"]],
        "fmik": list(map(_index_text, rows["fmik"])),
        "ttik_h": list(map(_index_text, rows["ttik_h"])),
        "kind": list(map(_kind, rows["origin"], rows["note"])),
        "source": [source.translated() for source in places],
    }


def _kind(origin: str, note: str | None) -> str:
    if note == "origin not counted":
        return say("{origin}, not counted", origin=term("origin", origin))
    return term("note", note) if isinstance(note, str) else term("origin", origin)


def _files_table(result: Explanation) -> Table:
    grid = table(headings("log", "loaded_by", "sha256", "in_logs"), left_aligned=(0, 2, 3))
    for load in result.files.to_dict("records"):
        is_there = term("value", "yes" if load["is_in_logs"] else "no")
        sha256 = written(load["sha256"], ".16")
        grid.add_row(plain(load["source_file"]), str(load["run_id"]), sha256, is_there)
    return grid


def _index_text(value: float) -> str:
    return written(value, f".{_DECIMALS}f")
