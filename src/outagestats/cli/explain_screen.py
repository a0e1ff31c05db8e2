"""The screen of `explain`: the verdict, its months, its rows, and the files that they came from."""

from collections.abc import Iterator

import pandas as pd
from rich.console import RenderableType
from rich.table import Table

from outagestats.cli.history_screen import was_and_is
from outagestats.cli.intake_screen import describe_problem
from outagestats.cli.terminal import plain, table
from outagestats.cli.words import METRIC_TITLES, PERIOD_TITLES, judged, number
from outagestats.ingest.formats.grid import describe_place
from outagestats.results import Explanation

_DECIMALS = 6
_CLASS_SOURCES = {"register": "the register", "kva_per_km": "its kVA per km", "log": "the log"}
_ROWS_SHOWN = 500
_REJECTIONS_SHOWN = 20


def explain_screen(found: Explanation) -> Iterator[RenderableType]:
    subject = f"Feeder {found.scope_id}" if found.scope == "feeder" else "Whole network"
    yield plain(
        f"{subject}, {found.month:%Y-%m}, as published by run {found.run['run_id']}", "bold"
    )
    yield ""
    yield _verdicts_table(found)
    yield from map(plain, _rule_lines(found))
    for method in found.verdicts["method"].dropna().unique():
        yield plain(f"The predicted year is by the {method} method.")
    yield ""
    yield _months_table(found)
    yield ""
    yield from _interruption_lines(found)
    if len(found.rejections):
        yield ""
        yield plain("Rejected, so in no figure; these may belong here:", "bold yellow")
        for row in found.rejections.head(_REJECTIONS_SHOWN).to_dict("records"):
            yield plain(describe_problem(row))
        if len(found.rejections) > _REJECTIONS_SHOWN:
            yield plain(
                f"and {len(found.rejections) - _REJECTIONS_SHOWN:,} more in audit.rejections"
            )
    if len(found.restatements):
        yield ""
        yield plain("Restated since it was first published:", "bold yellow")
        for row in found.restatements.to_dict("records"):
            was, now = was_and_is(row)
            change = f"{METRIC_TITLES[row['metric']]} from {was} to {now}"
            yield plain(f"Run {row['run_id']}: {change}: {row['grounds']}.")
    if len(found.files):
        yield ""
        yield _files_table(found)


def _verdicts_table(found: Explanation) -> Table:
    headings = ["Regulated", "Index", "Verdict", "Limit", "Headroom", "Without external"]
    grid = table(headings, left_aligned=(0, 1))
    for period, title in PERIOD_TITLES.items():
        for row in found.verdicts[found.verdicts["period"] == period].to_dict("records"):
            limit = row["limit_value"]
            grid.add_row(
                title if row["metric"] == "fmik" else "",
                METRIC_TITLES[row["metric"]],
                judged(row["value"], limit, row["verdict"], _DECIMALS),
                f"{limit:g}",
                _share(row["headroom"]),
                judged(
                    row["value_without_external"], limit, row["verdict_without_external"], _DECIMALS
                ),
            )
    return grid


def _rule_lines(found: Explanation) -> Iterator[str]:
    verdict, rules = found.verdicts.iloc[0], found.rule_set
    if found.scope == "network":
        limits = "the network's limits"
    elif pd.isna(verdict["feeder_class"]):
        limits = "the feeder has no class, so both feeder limits are tried"
    else:
        source = _CLASS_SOURCES[verdict["class_source"]]
        how = "inferred from" if verdict["is_class_inferred"] else "from"
        limits = f"the limits for {verdict['feeder_class']} feeders, a class {how} {source}"
    yield f"Rule set {rules['rule_set']}: {limits}. {rules['source']}"
    excused = "" if rules["counts_force_majeure"] else ", less force majeure"
    yield (
        f"It counts interruptions over {rules['sustained_over_s']} s of these origins: "
        f"{', '.join(rules['counted_origins'])}{excused}."
    )
    if pd.notna(rules["caveat"]) and not rules["caveat_from"] > pd.Timestamp(found.month):
        yield rules["caveat"]


def _months_table(found: Explanation) -> Table:
    grid = table([PERIOD_TITLES[found.period], "Rows", "FMIK", "TTIK h"])
    rows = found.interruptions["month"].value_counts()
    for month in found.months.to_dict("records"):
        cells = [f"{rows.get(month['month'], 0):,}", _share(month["fmik"]), _share(month["ttik_h"])]
        grid.add_row(
            f"{month['month']:%Y-%m}", *(cells if month["is_observed"] else ["missing"] * 3)
        )
    totals = found.months.loc[found.months["is_observed"], ["fmik", "ttik_h"]].sum(skipna=False)
    grid.add_row("Total", f"{rows.sum():,}", *map(_share, totals), style="bold")
    return grid


def _interruption_lines(found: Explanation) -> Iterator[RenderableType]:
    rows = found.interruptions
    if rows.empty:
        yield plain("No interruption began in these months.")
        return
    shown = rows.loc[rows["ttik_h"].nlargest(_ROWS_SHOWN).index].sort_index()
    columns = _interruption_columns(found, shown)
    base = "installed kVA"
    if len(set(columns["Installed"])) == 1:
        base = f"{columns.pop('Installed')[0]} {base}"
    yield plain(f"Each row adds its kVA out / {base} to FMIK, and that times its hours to TTIK.")
    texts = [at for at, name in enumerate(columns) if name in ("Start", "Feeder", "Kind", "Source")]
    grid = table(list(columns), left_aligned=texts)
    for cells in zip(*columns.values(), strict=True):
        grid.add_row(*map(plain, cells))

    def add_sum(label: str, part: pd.DataFrame) -> None:
        sums = {"FMIK": _share(part["fmik"].sum()), "TTIK h": _share(part["ttik_h"].sum())}
        grid.add_row(*(({"Start": label} | sums).get(name, "") for name in columns), style="bold")

    if len(rest := rows.drop(shown.index)):
        add_sum(f"{len(rest):,} smaller", rest)
    is_known = found.months["fmik"][found.months["is_observed"]].notna().all()
    add_sum("Total" if is_known else "Known part", rows)
    yield grid
    if len(rest):
        yield plain(f"These are the {_ROWS_SHOWN} rows that add most to TTIK. --csv lists all.")


def _interruption_columns(found: Explanation, rows: pd.DataFrame) -> dict[str, list[str]]:
    sheets = rows.groupby("source_file")["source_sheet"].transform("nunique")
    places = zip(
        rows["source_file"], rows["source_sheet"].where(sheets > 1), rows["source_row"], strict=True
    )
    is_origin_named = rows["note"].isna() | (rows["note"] == "origin not counted")
    kinds = rows["origin"].mask(rows["note"].notna(), rows["origin"] + ", not counted")
    return {
        "Start": [f"{start:%Y-%m-%d %H:%M}" for start in rows["started_at"]],
        **({"Feeder": list(rows["feeder"])} if found.scope == "network" else {}),
        "Hours": [number(hours, ".3f") for hours in rows["duration_h"]],
        "kVA out": [number(kva, ",.8g") for kva in rows["kva_out"]],
        "Installed": [number(kva, ",.8g") for kva in rows["divided_by_kva"]],
        "FMIK": list(map(_share, rows["fmik"])),
        "TTIK h": list(map(_share, rows["ttik_h"])),
        "Kind": list(kinds.where(is_origin_named, rows["note"])),
        "Source": [describe_place(*place) for place in places],
    }


def _files_table(found: Explanation) -> Table:
    grid = table(
        ["Log", "Loaded by run", "SHA-256 begins", "Still in logs/"], left_aligned=(0, 2, 3)
    )
    for load in found.files.to_dict("records"):
        sha256 = "unknown" if pd.isna(load["sha256"]) else load["sha256"][:16]
        is_there = "yes" if load["is_in_logs"] else "no"
        grid.add_row(plain(load["source_file"]), str(load["run_id"]), sha256, is_there)
    return grid


def _share(value: float) -> str:
    return number(value, f".{_DECIMALS}f")
