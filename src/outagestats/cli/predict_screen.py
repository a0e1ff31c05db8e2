"""The tables that `predict` prints."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from outagestats.cli.tables import CALIBRATION_COLUMNS, Columns, frame_table
from outagestats.cli.terminal import Part, plain
from outagestats.language import say, term, terms, written
from outagestats.results import PredictResult

_LOAD_POINTS_SHOWN = 40
_WORST_SHOWN = 10
_NAMES_SHOWN = 60
_INDICES = {
    **dict.fromkeys(("fmik", "ttik_h", "saifi", "saidi_h"), ".4f"),
    "maifi": ".3f",
    "ens_kwh": ",.0f",
}
_OUTAGES = {
    "interruptions_per_year": ("times_a_year", ".4f"),
    "outage_h_per_year": ("hours_a_year", ".4f"),
    "mean_duration_h": ("mean_h", ".2f"),
    "momentary_per_year": ("momentary", ".3f"),
}


def predict_screen(result: PredictResult) -> Iterator[Part]:
    """Yield the overview, or only the load point or the section that was asked about."""
    if result.cut_sets is not None:
        columns = {"section": ("fault_on", ""), "where": ("lies", ""), **_OUTAGES}
        words = {True: say("on its path"), False: say("elsewhere")}
        rows = result.cut_sets.assign(where=result.cut_sets["is_on_path"].map(words))
        yield from _titled_table("cut_sets", rows, columns, _LOAD_POINTS_SHOWN)
    if result.zone is not None:
        yield from _zone_lines(result.zone)
    if result.cut_sets is None and result.zone is None:
        yield from _overview(result)


def _overview(result: PredictResult) -> Iterator[Part]:
    sizes = {name: len(getattr(result, name)) for name in ("feeders", "sections", "loads")}
    sentence = say(
        "Network model: {feeders:,} {feeders:feeder|feeders}, {sections:,} "
        "{sections:section|sections}, {loads:,} {loads:load|loads}. All figures are of a mean "
        "year.",
        **sizes,
    )
    yield plain(sentence, "bold")
    indices = {
        name: (name, spec)
        for name, spec in _INDICES.items()
        if pd.notna(result.system[name]) and (name != "maifi" or result.system[name] > 0)
    }
    scopes = pd.concat([result.feeders, result.system.to_frame().T.assign(feeder=say("System"))])
    yield from _titled_table("indices", scopes, {"feeder": ("feeder", ""), **indices})
    if result.system["customers"] > 0:
        yield frame_table(scopes, _customer_columns(result))
        yield ""
    if result.calibration is not None and len(result.calibration):
        yield from _titled_table("calibration", result.calibration, CALIBRATION_COLUMNS)

    loads, most = result.loads, None
    if len(loads) > _LOAD_POINTS_SHOWN:
        loads, most = _worst_first(loads, "outage_h_per_year"), _WORST_SHOWN
    columns = {"load": ("load", ""), "feeder": ("feeder", ""), **_OUTAGES}
    yield from _titled_table("loads", loads, columns, most)
    if not indices:
        return
    ranking = next(name for name in ("ttik_h", "saidi_h", "ens_kwh") if name in indices)
    causes = {"classes": "equipment_class", "zones": "zone", "sections": "section"}
    for table, column in causes.items():
        rows, noun = getattr(result, table), column.removeprefix("equipment_")
        if rows[column].notna().any():
            rows = _worst_first(_with_class_names(rows), ranking)
            feeder = {"feeder": ("feeder", "")} if "feeder" in rows else {}
            columns = {column: (noun, ""), **feeder, **indices}
            yield from _titled_table(table, rows, columns, _WORST_SHOWN)
    yield from _sensitivities(result, list(indices))


def _customer_columns(result: PredictResult) -> Columns:
    settings = result.settings
    columns = {
        "caidi_h": ("caidi_h", ".3f"),
        "asai": ("asai", ".6f"),
        "aens_kwh": ("aens_kwh", ",.2f"),
        "cemi": (f"CEMI-{settings['cemi_interruptions']}", ".1%"),
        "celid": (f"CELID-{written(settings['celid_h'], 'g')}h", ".1%"),
        "load_exposure_customer_km": ("customer_km", ",.0f"),
    }
    known = {name: column for name, column in columns.items() if pd.notna(result.system[name])}
    return {"feeder": ("feeder", ""), **known}


def _sensitivities(result: PredictResult, metrics: list[str]) -> Iterator[Part]:
    changes = {"rate_elasticity": say("rate"), "repair_elasticity": say("repair time")}
    long = _with_class_names(result.sensitivities).rename(columns=changes)
    long = long.melt(["equipment_class", "metric"], var_name="input")
    rows = long.pivot_table("value", ["equipment_class", "input"], "metric", dropna=False) / 100
    columns = {"equipment_class": ("class", ""), "input": ("one_percent_more", "")}
    columns |= {name: (name, "+.3%") for name in metrics}
    yield from _titled_table("sensitivities", rows.reset_index(), columns)


def _zone_lines(zone: Mapping[str, Any]) -> Iterator[Part]:
    top = say("the feeder's head")
    if zone["device"]:
        top = say("the {device}", device=term("equipment_class", zone["device"]))
    sentence = say(
        "Section {section} is in the zone below {top} on {zone}.",
        section=zone["section"],
        top=top,
        zone=zone["zone"],
    )
    yield plain(sentence, "bold")
    section = zone["cleared_at"]
    yield say("A fault in it is cleared at {section}, unless that device sticks.", section=section)
    yield say("Sections: {names}", names=_some_of(zone["sections"]))
    yield say("Bounded by the devices on: {names}", names=_some_of(zone["boundaries"]))
    yield say("Loads in the zone: {names}", names=_some_of(zone["loads"]))
    yield say("Loads interrupted: {names}", names=_some_of(zone["loads_interrupted"]))


def _some_of(names: list[str]) -> str:
    shown = ", ".join(names[:_NAMES_SHOWN]) or term("value", "none")
    if names[_NAMES_SHOWN:]:
        return shown + say(", ... ({count:,} in all; see --json)", count=len(names))
    return shown


def _with_class_names(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.replace({"equipment_class": dict(terms("equipment_class"))})
    return rows.fillna({"equipment_class": say("(no class)")})


def _worst_first(rows: pd.DataFrame, column: str) -> pd.DataFrame:
    return rows.sort_values(column, ascending=False, kind="stable")


def _titled_table(
    name: str, rows: pd.DataFrame, columns: Columns, most: int | None = None
) -> Iterator[Part]:
    """Yield a titled table. `name` is the code of its title, and the table that --csv takes."""
    title = term("predict_table", name)
    if most is not None and len(rows) > most:
        title = say(
            "{title}: the worst {shown} of {count:,} (--csv {table} gives all)",
            title=title,
            shown=most,
            count=len(rows),
            table=name,
        )
    yield plain(title, "bold")
    yield frame_table(rows[:most], columns)
    yield ""
