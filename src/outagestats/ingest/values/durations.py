"""Stated durations, whose unit may be in the cell, in the heading or nowhere."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from outagestats.ingest.fields import DAY_US, HOUR_US, MINUTE_US, SECOND_US, TIME_UNITS_US
from outagestats.ingest.tables.layouts import toml_text
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values import decisions, spellings
from outagestats.ingest.values.decisions import Decision
from outagestats.ingest.values.marks import unsettled_mark
from outagestats.ingest.values.moments import Moments
from outagestats.ingest.values.numbers import NumberReadings, unknown
from outagestats.ingest.values.spans import elapsed_us, read_spans
from outagestats.ingest.values.units import stated_unit
from outagestats.quantities import Floats, Mask
from outagestats.settings import DecimalMark, LayoutEntry

_UNITS_US = {"hours": HOUR_US, "minutes": MINUTE_US, "seconds": SECOND_US, "days": DAY_US}
_OWN_UNITS = {"duration_h": "hours", "duration_min": "minutes", "duration_s": "seconds"}
_PAIR_SCALES = {"hh:mm": 1, "mm:ss": 1 / 60}


@dataclass(frozen=True)
class Reading:
    """One way to read a column: a choice for each subject that is open."""

    choices: dict[str, str]
    duration_us: Floats


def duration_readings(
    table: Table, column: str, numbers: NumberReadings, marks: list[DecimalMark], entry: LayoutEntry
) -> tuple[list[Reading], list[Decision]]:
    """Every way to read the column, and what its heading or the settings have settled.

    `marks` are the decimal marks that are still possible.
    """
    text = table.text[column]
    spelt = text.where(~numbers.is_number)
    spelt_us = spelt.map({cell: spellings.read_duration(cell) for cell in spelt.dropna().unique()})
    is_pair = spelt.str.fullmatch(r"\d+:\d\d").to_numpy()

    unit = _known_unit(table, column)
    has_bare_numbers = (numbers.is_number & np.isnan(numbers.own_units)).any()
    options: dict[str, list[str]] = {
        "decimal mark": list(marks),
        "unit": list(_UNITS_US) if has_bare_numbers and not unit else [unit or "hours"],
        "clock": ["hh:mm"],
    }
    made = []
    if has_bare_numbers and unit and unit != _OWN_UNITS.get(column):
        made.append(Decision(column, "unit", unit, decisions.BY_HEADING))
    if is_pair.any() and (clock := _stated_clock(table, column, entry)):
        options["clock"] = [clock.choice]
        made.append(clock)
    elif is_pair.any() and unit in ("minutes", "seconds"):
        # Under a heading in minutes, 12:30 could as well be minutes and seconds.
        options["clock"] = list(_PAIR_SCALES)

    readings = []
    for mark, unit, pair in product(marks, options["unit"], options["clock"]):
        counted_us = numbers.values(mark, _UNITS_US[unit])
        clock_us = spelt_us.to_numpy(dtype=float) * np.where(is_pair, _PAIR_SCALES[pair], 1)
        chosen = zip(options, (mark, unit, pair), strict=True)
        readings.append(
            Reading(
                {subject: choice for subject, choice in chosen if len(options[subject]) > 1},
                np.where(numbers.is_number, counted_us, clock_us).round(),
            )
        )
    return readings, made


def settle_duration(
    table: Table,
    column: str,
    numbers: NumberReadings,
    readings: list[Reading],
    moments: Mapping[str, Moments],
) -> tuple[Floats, list[Decision]]:
    """The reading that most often equals the end minus the start."""
    is_given = table.text[column].notna().to_numpy()
    spans = [read_spans(moments, reading.duration_us, is_given) for reading in readings]
    has_end = ~np.isnan(elapsed_us(moments))
    misses = [int(span["is_duration_different"][has_end].sum()) for span in spans]
    best_at = [at for at, count in enumerate(misses) if count == min(misses)]
    best = [readings[at] for at in best_at]
    # Where the log gives the whole end, the timestamps win whichever reading is right.
    rivals = np.array([spans[at]["duration_s"] for at in best_at])
    is_in_doubt = np.fmax.reduce(rivals) > np.fmin.reduce(rivals)
    if not is_in_doubt.any():
        choices = best[0].choices.items() if len(best) < len(readings) else ()
        made = [Decision(column, *choice, "the time from start to end") for choice in choices]
        return best[0].duration_us, made

    def is_open(subject: str) -> bool:
        return len({reading.choices.get(subject) for reading in best}) > 1

    at, heading = int(is_in_doubt.argmax()), toml_text(table.heading(column))
    if is_open("unit"):
        setting = f"columns.duration_h = {heading}    # or duration_min, duration_s"
        raise decisions.ambiguous(table, column, at, "hours, minutes or seconds", setting)
    if is_open("clock"):
        setting = 'duration_clock = "hh:mm"    # or "mm:ss"'
        raise decisions.ambiguous(table, column, at, "hh:mm or mm:ss", setting)
    raise unsettled_mark(table, column, numbers)


def first_given(table: Table, durations_us: dict[str, Floats]) -> tuple[Floats, Mask]:
    """Each row's duration from the first of its columns that is filled, and whether any is."""
    duration_us, is_given = unknown(len(table.text)), np.zeros(len(table.text), dtype=bool)
    for column, own_us in durations_us.items():
        duration_us = np.where(is_given, duration_us, own_us)
        is_given |= table.text[column].notna().to_numpy()
    return duration_us, is_given


def _known_unit(table: Table, column: str) -> str | None:
    stated_us = TIME_UNITS_US.get(stated_unit(table, column) or "")
    stated = (name for name, size_us in _UNITS_US.items() if size_us == stated_us)
    return next(stated, _OWN_UNITS.get(column))


def _stated_clock(table: Table, column: str, entry: LayoutEntry) -> Decision | None:
    if entry.duration_clock:
        return Decision(column, "clock", entry.duration_clock, decisions.BY_SETTINGS)
    if hint := re.search(r"hh?:mm|mm?:ss", table.label(column).lower()):
        choice = "hh:mm" if hint[0].startswith("h") else "mm:ss"
        return Decision(column, "clock", choice, decisions.BY_HEADING)
    return None
