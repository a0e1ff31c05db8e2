"""The screen of `explain`: the verdict, its months, its rows, and the files that they came from."""

from collections.abc import Iterator

import pandas as pd

from outagestats.cli.fitting import Table
from outagestats.cli.intake_screen import problem_texts
from outagestats.cli.subject_screens import consumer_lines, equipment_lines
from outagestats.cli.tables import judged_text
from outagestats.cli.terminal import Part, listed_lines, plain
from outagestats.language import headings, is_missing, joined, place, say, term, terms, written
from outagestats.language.stored import stored_message
from outagestats.reporting.wording import (
    Row,
    before_and_after,
    caveat_of,
    shown_verdict,
    source_of,
    what_counts,
    without_external,
)
from outagestats.results import Explanation

_DECIMALS = 6
_ROWS_SHOWN = 500
_REJECTIONS_SHOWN = 20


def explain_screen(result: Explanation) -> Iterator[Part]:
    """Yield the parts of the screen, from the verdict down to the files."""
    subject = term("heading", "network")
    if result.scope != "network":
        subject = f"{term('subject', result.scope)} {result.scope_id}"
    title = say(
        "{subject}, {month:%Y-%m}, as published by run {run}",
        subject=subject,
        month=result.month,
        run=result.run["run_id"],
    )
    yield plain(title, "bold")
    if result.scope in ("network", "feeder"):
        yield from _feeder_lines(result)
    else:
        yield from consumer_lines(result) if result.scope == "consumer" else equipment_lines(result)
    yield from _correction_lines(result.corrections)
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


def _feeder_lines(result: Explanation) -> Iterator[Part]:
    yield from ("", _verdicts_table(result))
    yield from _rule_lines(result)
    for method in result.verdicts["method"].dropna().unique():
        yield say("The predicted year is from the {method}.", method=term("method", method))
    for row in result.verdicts[result.verdicts["period"] == result.period].to_dict("records"):
        if shown_verdict(row) == "not_judged":
            yield plain(_why_not_judged(row), "yellow")
    yield from ("", _months_table(result), "")
    yield from _interruption_lines(result)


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
    grid = Table(headings("regulated", "value", "limit", "headroom", "without_external"))
    for period, title in terms("period").items():
        for row in result.verdicts[result.verdicts["period"] == period].to_dict("records"):
            if row["metric"] == "fmik":
                grid.add_caption(plain(title))
            internal = without_external(row)
            # The outlook's words, twice over, would not fit.
            is_predicted = period == "predicted_year"
            grid.add_row(
                f"  {term('metric', row['metric'])}",
                judged_text(row, _DECIMALS),
                written(row["limit_value"], "g"),
                _index_text(row["headroom"]),
                _index_text(internal["value"])
                if is_predicted
                else judged_text(internal, _DECIMALS),
            )
    return grid


def _correction_lines(corrections: pd.DataFrame) -> Iterator[Part]:
    texts = []
    for row in corrections.to_dict("records"):
        change = say(
            "{field:@correction_field} from {old} to {new}",
            field=row["field"],
            old=_cell(row["logged_cell"]),
            new=_cell(row["corrected_cell"]),
        )
        sentence = say(
            "{place} ({feeder}, {start}): {change}. Reason: {reason}. Reference: {reference}.",
            place=source_of(row),
            feeder=written(row["feeder"]),
            start=written(row["started_at"], "time"),
            change=say("excluded") if row["field"] == "exclude" else change,
            reason=row["reason"].rstrip("."),
            reference=written(row["reference"]).rstrip("."),
        )
        texts.append(sentence)
    if texts:
        yield ""
        yield from listed_lines(say("Corrections"), texts)


def _cell(text: str | None) -> str:
    return say("blank") if is_missing(text) else f"'{text}'"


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
    grid = Table(headings(result.period, "rows", "fmik", "ttik_h"))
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


def _interruption_lines(result: Explanation) -> Iterator[Part]:
    rows = result.interruptions
    if rows.empty:
        yield say("No interruption began in these months.")
        return
    shown = rows.loc[rows["ttik_h"].nlargest(_ROWS_SHOWN).index].sort_index()
    if result.scope == "network":
        shown = shown.sort_values(["source_file", "feeder"], kind="stable")
    columns = _interruption_columns(shown)
    kva = f"{columns.pop('installed')[0]} " if len(set(columns["installed"])) == 1 else ""
    yield say(
        "Each row adds its kVA out / {kva}installed kVA to FMIK, and that times its hours to TTIK.",
        kva=kva,
    )
    texts = [at for at, name in enumerate(columns) if name in ("start", "kind")]
    grid = Table(headings(*columns), left_aligned=texts)
    last_caption = None
    for caption, *cells in zip(_captions(result, shown), *columns.values(), strict=True):
        if caption != last_caption:
            grid.add_caption(plain(caption, "bold"))
        last_caption = caption
        grid.add_row(*cells)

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


def _captions(result: Explanation, rows: pd.DataFrame) -> Iterator[str]:
    """Yield each row's file, and in the network its feeder: as columns, these would not fit."""
    sheets = rows.groupby("source_file")["source_sheet"].transform("nunique")
    files = map(place, rows["source_file"], rows["source_sheet"].where(sheets > 1))
    for file, feeder in zip(files, rows["feeder"], strict=True):
        yield joined([file, feeder if result.scope == "network" else None], " · ").translated()


def _interruption_columns(rows: pd.DataFrame) -> dict[str, list[str]]:
    return {
        "start": [written(start, "time") for start in rows["started_at"]],
        "hours": [written(hours, ".3f") for hours in rows["duration_h"]],
        "kva_out": [written(kva, ",.8g") for kva in rows["kva_out"]],
        "installed": [written(kva, ",.8g") for kva in rows["divided_by_kva"]],
        "fmik": list(map(_index_text, rows["fmik"])),
        "ttik_h": list(map(_index_text, rows["ttik_h"])),
        "kind": list(map(_kind, rows["origin"], rows["note"])),
        "row": list(map(str, rows["source_row"])),
    }


def _kind(origin: str, note: str | None) -> str:
    if note == "origin not counted":
        return say("{origin}, not counted", origin=term("origin", origin))
    return term("note", note) if isinstance(note, str) else term("origin", origin)


def _files_table(result: Explanation) -> Table:
    grid = Table(headings("log", "loaded_by", "sha256", "in_logs"), left_aligned=(0, 2, 3))
    for load in result.files.to_dict("records"):
        is_there = term("value", "yes" if load["is_in_logs"] else "no")
        sha256 = written(load["sha256"], ".16")
        grid.add_row(plain(load["source_file"]), str(load["run_id"]), sha256, is_there)
    return grid


def _index_text(value: float) -> str:
    return written(value, f".{_DECIMALS}f")
