"""The tables that `predict` prints."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from rich.console import RenderableType

from outagestats.cli.terminal import counted, plain
from outagestats.cli.words import CALIBRATION_COLUMNS, METRIC_TITLES, frame_table
from outagestats.results import PredictResult

_LOADS_SHOWN = 40
_WORST_SHOWN = 10
_NAMES_SHOWN = 60
_NO_CLASS = "(no class)"
_INDICES = {
    **dict.fromkeys(("fmik", "ttik_h", "saifi", "saidi_h"), ".4f"),
    "maifi": ".3f",
    "ens_kwh": ",.0f",
}
_OUTAGES = {
    "interruptions_per_year": ("Times a year", ".4f"),
    "outage_h_per_year": ("Hours a year", ".4f"),
    "mean_duration_h": ("Mean h", ".2f"),
    "momentary_per_year": ("Momentary", ".3f"),
}
_Columns = Mapping[str, tuple[str, str]]


def predict_screen(result: PredictResult) -> Iterator[RenderableType]:
    """Whoever asks about one load or section gets only that."""
    if result.cut_sets is not None:
        columns = {"section": ("Fault on", ""), "where": ("Lies", ""), **_OUTAGES}
        where = result.cut_sets["is_on_path"].map({True: "on its path", False: "elsewhere"})
        rows = result.cut_sets.assign(where=where)
        yield from _part("What interrupts the load", rows, columns, _LOADS_SHOWN, "cut_sets")
    if result.zone is not None:
        yield from _zone_lines(result.zone)
    if result.cut_sets is None and result.zone is None:
        yield from _overview(result)


def _overview(result: PredictResult) -> Iterator[RenderableType]:
    sizes = [counted(len(getattr(result, f"{n}s")), n) for n in ("feeder", "section", "load")]
    yield plain(f"Network model: {', '.join(sizes)}. All figures are of a mean year.", "bold")
    indices = {
        name: (METRIC_TITLES[name], spec)
        for name, spec in _INDICES.items()
        if pd.notna(result.system[name]) and (name != "maifi" or result.system[name] > 0)
    }
    scopes = pd.concat([result.feeders, result.system.to_frame().T.assign(feeder="System")])
    yield from _part("Indices", scopes, {"feeder": ("Feeder", ""), **indices})
    if result.system["customers"] > 0:
        yield frame_table(scopes, _customer_columns(result))
        yield ""
    if result.calibration is not None and len(result.calibration):
        title = "Failures against the log, with any classes that the model lacks"
        yield from _part(title, result.calibration, CALIBRATION_COLUMNS)

    loads, most = result.loads, None
    if len(loads) > _LOADS_SHOWN:
        loads, most = _worst_first(loads, "outage_h_per_year"), _WORST_SHOWN
    columns = {"load": ("Load", ""), "feeder": ("Feeder", ""), **_OUTAGES}
    yield from _part("Loads", loads, columns, most, "loads")
    if not indices:
        return
    ranking = next(name for name in ("ttik_h", "saidi_h", "ens_kwh") if name in indices)
    causes = {"classes": "equipment_class", "zones": "zone", "sections": "section"}
    for table, column in causes.items():
        rows, noun = getattr(result, table), column.removeprefix("equipment_")
        if rows[column].notna().any():
            rows = _worst_first(rows.fillna({column: _NO_CLASS}), ranking)
            feeder = {"feeder": ("Feeder", "")} if "feeder" in rows else {}
            columns = {column: (noun.title(), ""), **feeder, **indices}
            title = f"What each {noun} adds to the system"
            yield from _part(title, rows, columns, _WORST_SHOWN, table)
    yield from _sensitivities(result, list(indices))


def _customer_columns(result: PredictResult) -> _Columns:
    settings = result.settings
    columns = {
        "caidi_h": (METRIC_TITLES["caidi_h"], ".3f"),
        "asai": (METRIC_TITLES["asai"], ".6f"),
        "aens_kwh": (METRIC_TITLES["aens_kwh"], ",.2f"),
        "cemi": (f"CEMI-{settings['cemi_interruptions']}", ".1%"),
        "celid": (f"CELID-{settings['celid_h']:g}h", ".1%"),
        "load_exposure_customer_km": ("Customer-km", ",.0f"),
    }
    known = {name: column for name, column in columns.items() if pd.notna(result.system[name])}
    return {"feeder": ("Feeder", ""), **known}


def _sensitivities(result: PredictResult, metrics: list[str]) -> Iterator[RenderableType]:
    changes = {"rate_elasticity": "rate", "repair_elasticity": "repair time"}
    long = result.sensitivities.fillna({"equipment_class": _NO_CLASS}).rename(columns=changes)
    long = long.melt(["equipment_class", "metric"], var_name="input")
    rows = long.pivot_table("value", ["equipment_class", "input"], "metric", dropna=False) / 100
    columns = {
        "equipment_class": ("Class", ""),
        "input": ("1% more", ""),
        **{name: (METRIC_TITLES[name], "+.3%") for name in metrics},
    }
    yield from _part("How the system's indices respond", rows.reset_index(), columns)


def _zone_lines(zone: Mapping[str, Any]) -> Iterator[RenderableType]:
    top = f"the {zone['device']}" if zone["device"] else "the feeder's head"
    yield plain(f"Section {zone['section']} is in the zone below {top} on {zone['zone']}.", "bold")
    yield plain(f"A fault in it is cleared at {zone['cleared_at']}, unless that device sticks.")
    for title, key in (
        ("Sections", "sections"),
        ("Bounded by the devices on", "boundaries"),
        ("Loads in the zone", "loads"),
        ("Loads interrupted", "loads_interrupted"),
    ):
        names = zone[key]
        more = f", ... ({len(names):,} in all; see --json)" if names[_NAMES_SHOWN:] else ""
        yield plain(f"{title}: {', '.join(names[:_NAMES_SHOWN]) or 'none'}{more}")


def _worst_first(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    return rows.sort_values(column, ascending=False, kind="stable")


def _part(
    title: str, rows: pd.DataFrame, columns: _Columns, most: int | None = None, table: str = ""
) -> Iterator[RenderableType]:
    if most is not None and len(rows) > most:
        title += f": the worst {most} of {len(rows):,} (--csv {table} gives all)"
    yield plain(title, "bold")
    yield frame_table(rows[:most], columns)
    yield ""
