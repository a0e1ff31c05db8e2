"""Reads stated durations, whose unit may be in the cell, in the heading or nowhere."""

import re
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from outagestats.common.quantities import Floats, Mask
from outagestats.ingest.fields import (
    CUSTOMER_MINUTES,
    DAY_US,
    HOUR_US,
    MINUTE_US,
    OWN_DURATION_UNITS,
    SECOND_US,
    TIME_UNITS_US,
)
from outagestats.ingest.tables.suggestions import Choice, either, toml_text
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values import time_formats
from outagestats.ingest.values.decimal_marks import unsettled_mark
from outagestats.ingest.values.decisions import Decision, ambiguous_cell
from outagestats.ingest.values.moments import Columns, are_hours_and_minutes
from outagestats.ingest.values.numbers import NumberReadings, unknown
from outagestats.ingest.values.spans import elapsed_us, read_spans
from outagestats.ingest.values.units import stated_unit, unclear_unit, unit_grounds
from outagestats.language import Message
from outagestats.settings import DecimalMark, LayoutEntry

_UNITS_US = {"hours": HOUR_US, "minutes": MINUTE_US, "seconds": SECOND_US, "days": DAY_US}
# A number such as 1.30, when it means an hour and a half.
_HOURS_AND_MINUTES = "hh.mm"
_CLOCK_FORMAT = re.compile(r"\bhh?[:.]mm|\b(?:horas|hours)[:.]min")
_DAYS_FIRST_FORMAT = re.compile(r"\b(?:dd?|d.as|days):(?:hh?|horas|hours)(?::\w+){0,2}")
# Two columns of durations that differ by more than this are not one duration, rounded.
_ROUNDING_US = HOUR_US / 2
_PAIR_SCALES = {"hh:mm": 1, "mm:ss": 1 / 60}


@dataclass(frozen=True)
class Reading:
    """One way to read a column: a choice for each subject that is open."""

    choices: dict[str, str]
    duration_us: Floats


def duration_readings(
    table: Table, column: str, numbers: NumberReadings, marks: list[DecimalMark], entry: LayoutEntry
) -> tuple[list[Reading], list[Decision]]:
    """Return every way to read a column, and what its heading or the settings have settled.

    `marks` are the decimal marks that are still possible.
    """
    text = table.text[column]
    spelt = text.where(~numbers.is_number)
    distinct_us = {cell: time_formats.read_duration(cell) for cell in spelt.dropna().unique()}
    spelt_us = spelt.map(distinct_us)
    is_pair = spelt.str.fullmatch(r"\d+:\d\d").to_numpy()
    if days_first := _DAYS_FIRST_FORMAT.search(table.label(column).lower()):
        typed_by_hand = spelt.mask(table.is_typed(column))
        days_first_us = _read_days_first(typed_by_hand, days_first[0].count(":") + 1)
        spelt_us = days_first_us.fillna(spelt_us)
        is_pair = is_pair & days_first_us.isna().to_numpy()

    unit = _known_unit(table, column)
    units, decisions = _possible_units(table, column, numbers)
    options = {"decimal mark": list[str](marks), "unit": units, "clock": ["hh:mm"]}
    if is_pair.any() and (clock := _stated_clock(table, column, entry)):
        options["clock"] = [clock.choice]
        decisions.append(clock)
    elif is_pair.any() and unit in ("minutes", "seconds"):
        # Under a heading in minutes, 12:30 could as well be minutes and seconds.
        options["clock"] = list(_PAIR_SCALES)

    readings = []
    for mark, unit, pair in product(marks, options["unit"], options["clock"]):
        counted_us = _in_microseconds(numbers, mark, unit)
        clock_us = spelt_us.to_numpy(dtype=float) * np.where(is_pair, _PAIR_SCALES[pair], 1)
        chosen = zip(options, (mark, unit, pair), strict=True)
        choices = {subject: choice for subject, choice in chosen if len(options[subject]) > 1}
        readings.append(Reading(choices, np.where(numbers.is_number, counted_us, clock_us).round()))
    return readings, decisions


def settle_duration(
    table: Table, column: str, numbers: NumberReadings, readings: list[Reading], moments: Columns
) -> tuple[Floats, list[Decision]]:
    """Choose the reading that most often equals the end minus the start."""
    is_given = table.text[column].notna().to_numpy()
    spans = [read_spans(moments, reading.duration_us, is_given) for reading in readings]
    has_end = ~np.isnan(elapsed_us(moments))
    misses = [int(span["is_duration_different"][has_end].sum()) for span in spans]
    best_at = [at for at, count in enumerate(misses) if count == min(misses)]
    best = [readings[at] for at in best_at]
    # Where the log gives the whole end, the timestamps win whichever reading is right.
    rivals = np.array([spans[at]["duration_s"] for at in best_at])
    is_ambiguous = np.fmax.reduce(rivals) > np.fmin.reduce(rivals)
    if not is_ambiguous.any():
        choices = best[0].choices.items() if len(best) < len(readings) else ()
        decisions = [Decision(column, *choice, "elapsed_time") for choice in choices]
        return best[0].duration_us, decisions

    def is_open(subject: str) -> bool:
        return len({reading.choices.get(subject) for reading in best}) > 1

    at, heading = int(is_ambiguous.argmax()), toml_text(table.heading(column))
    units = list(dict.fromkeys(reading.choices.get("unit", "") for reading in best))
    if is_open("unit") and (column in OWN_DURATION_UNITS or _HOURS_AND_MINUTES in units):
        raise unclear_unit(table, column, units)
    if is_open("unit"):
        names = {unit: name for name, unit in OWN_DURATION_UNITS.items()}
        setting = Choice("columns.", [names[unit] for unit in units], f" = {heading}")
        meanings = Message("days, hours, minutes or seconds")
        raise ambiguous_cell(table, column, at, meanings, setting)
    if is_open("clock"):
        setting = Choice("duration_clock = ", ['"hh:mm"', '"mm:ss"'])
        raise ambiguous_cell(table, column, at, either(list(_PAIR_SCALES)), setting)
    raise unsettled_mark(table, column, numbers)


def stated_durations(
    table: Table, durations_us: dict[str, Floats], numbers: pd.DataFrame
) -> tuple[Floats, Mask]:
    """Return each row's duration from its first filled column, and whether any is filled.

    The last resort is the mean duration that the row's customer-minutes give.
    """
    duration_us, is_given = unknown(len(table.text)), np.zeros(len(table.text), dtype=bool)
    for column, own_us in durations_us.items():
        duration_us = np.where(is_given, duration_us, own_us)
        is_given |= table.text[column].notna().to_numpy()
    if CUSTOMER_MINUTES in numbers:
        customers = numbers.get("customers_out", pd.Series(np.nan, numbers.index))
        mean_us = (numbers[CUSTOMER_MINUTES] * MINUTE_US / customers.where(customers > 0)).round()
        duration_us = np.where(is_given, duration_us, mean_us)
        # With no customer out, no minutes say nothing of how long it lasted.
        is_given |= (table.text[CUSTOMER_MINUTES].notna() & (customers != 0)).to_numpy()
    return duration_us, is_given


def add_up_parts(
    table: Table, durations_us: dict[str, Floats]
) -> tuple[dict[str, Floats], list[Decision]]:
    """Add up the columns of durations if they are parts of one, such as hours and minutes.

    They are, if each holds whole units, and the next always less than one of them.
    """
    sizes_us = {name: _UNITS_US[unit] for name, unit in OWN_DURATION_UNITS.items()}
    names = sorted(durations_us, key=lambda name: -sizes_us.get(name, 0))
    if len(names) < 2:
        return durations_us, []
    parts_us = np.nan_to_num(np.array([durations_us[name] for name in names]))
    for name, whole_us, rest_us in zip(names, parts_us, parts_us[1:], strict=False):
        if (whole_us % sizes_us[name]).any() or (rest_us >= sizes_us[name]).any():
            return durations_us, []
    is_given = table.text[names].notna().to_numpy().T
    is_unread = (is_given & np.isnan([durations_us[name] for name in names])).any(axis=0)
    total_us = np.where(is_unread | ~is_given.any(axis=0), np.nan, parts_us.sum(axis=0))
    decisions = [Decision(name, "duration", "a part", "numbers") for name in names]
    return dict.fromkeys(durations_us, total_us), decisions


def do_durations_differ(durations_us: dict[str, Floats]) -> Mask:
    """Flag the rows whose columns of durations, two or more, contradict each other."""
    stated_us = np.array(list(durations_us.values()))
    return np.asarray(np.fmax.reduce(stated_us) - np.fmin.reduce(stated_us) > _ROUNDING_US)


def _read_days_first(cells: pd.Series, part_count: int) -> pd.Series:
    """Read cells such as 01:02:30 under `dd:hh:mm`, in microseconds; NaN for any other."""
    parts = cells.str.extract("^" + ":".join([r"([0-9]{1,4})"] * part_count) + "$").astype(float)
    sizes_us = [DAY_US, HOUR_US, MINUTE_US, SECOND_US][:part_count]
    return pd.Series((parts * sizes_us).sum(axis=1, skipna=False))


def _known_unit(table: Table, column: str) -> str | None:
    """Return the unit that the settings or the heading state, else that of the column's name."""
    word = stated_unit(table, column) or ""
    if word == _HOURS_AND_MINUTES:
        return word
    stated = (name for name, size_us in _UNITS_US.items() if size_us == TIME_UNITS_US.get(word))
    return next(stated, OWN_DURATION_UNITS.get(column))


def _possible_units(
    table: Table, column: str, numbers: NumberReadings
) -> tuple[list[str], list[Decision]]:
    """Return the units that the column's bare numbers could be in, the likeliest first."""
    is_bare = numbers.is_number & np.isnan(numbers.own_units)
    if not is_bare.any():
        return ["hours"], []
    unit, own = _known_unit(table, column), OWN_DURATION_UNITS.get(column)
    layout = table.headings.layout
    if unit and own and unit != own and column in layout.configured and column not in layout.units:
        return [unit, own], []
    if unit and (unit != own or column in layout.units):
        return [unit], [Decision(column, "unit", unit, unit_grounds(table, column))]

    amounts = np.unique(numbers.values(".")[is_bare])
    says_clock = bool(_CLOCK_FORMAT.search(table.label(column).lower()))
    # Excel holds 1:30 as 0.0625 of a day, and shows that once the cell's format is lost.
    are_small = bool(0 < np.median(numbers.values(".")[is_bare]) < 1)
    are_hundredths = _are_whole(amounts * 100)
    are_day_fractions = (
        are_small and _are_whole(amounts * DAY_US / MINUTE_US) and not are_hundredths
    )
    likely = ["days"] if are_day_fractions or (says_clock and are_small) else []
    if says_clock and are_hundredths:
        cells = [f"{amount:.2f}" for amount in amounts]
        if are_hours_and_minutes(cells) and not _are_whole(amounts):
            likely.append(_HOURS_AND_MINUTES)
    if not own:
        return list(dict.fromkeys([*likely, *_UNITS_US])), []
    if not says_clock or own == "days":
        return [own], []
    if are_day_fractions and not _are_whole(amounts * _UNITS_US[own] / MINUTE_US):
        return ["days"], [Decision(column, "unit", "days", "numbers")]
    return [*likely, own], []


def _are_whole(amounts: Floats) -> bool:
    """Whether all are whole numbers, but for the rounding of a printed fraction."""
    return bool((np.abs(amounts - np.round(amounts)) < 0.01).all())


def _in_microseconds(numbers: NumberReadings, mark: DecimalMark, unit: str) -> Floats:
    if unit != _HOURS_AND_MINUTES:
        return numbers.values(mark, _UNITS_US[unit])
    hours, hundredths = np.divmod(np.round(numbers.values(mark) * 100), 100)
    clock_us = np.where(hundredths < 60, hours * HOUR_US + hundredths * MINUTE_US, np.nan)
    return np.where(np.isnan(numbers.own_units), clock_us, numbers.values(mark))


def _stated_clock(table: Table, column: str, entry: LayoutEntry) -> Decision | None:
    if entry.duration_clock:
        return Decision(column, "clock", entry.duration_clock, "settings")
    if hint := re.search(r"hh?:mm|mm?:ss", table.label(column).lower()):
        choice = "hh:mm" if hint[0].startswith("h") else "mm:ss"
        return Decision(column, "clock", choice, "heading")
    return None
