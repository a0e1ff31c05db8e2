"""Reads one date, time or duration, however it is spelt.

Results are microseconds held in floats, so that NaN can mark what was not read. Whole
microseconds are exact in a float until the year 2255. General date parsers are not used, as they
guess the order of day and month cell by cell.
"""

import re
from datetime import date
from functools import lru_cache
from math import isnan, nan
from typing import NamedTuple

from outagestats.ingest.fields import DAY_US, HOUR_US, MINUTE_US, SECOND_US, TIME_UNITS_US
from outagestats.ingest.folding import fold_letters

_LONGEST_SPELLING = 100
_EPOCH = date(1970, 1, 1)
_EXCEL_DAYS_BEFORE_1970 = 25_569
_LAST_TWO_DIGIT_YEAR = 68

_MONTH_NAMES = (
    "enero january janeiro",
    "febrero february fevereiro",
    "marzo march marco mzo",
    "abril april",
    "mayo may maio",
    "junio june junho",
    "julio july julho",
    "agosto august agto",
    "septiembre setiembre september setembro",
    "octubre october outubro",
    "noviembre november novembro",
    "diciembre december dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, None)
}
# "mar" is Tuesday as well as March; `_DAY` needs it to be followed by a whole date.
_WEEKDAY = (
    r"(?:(?:lunes|lun|martes|mar|miercoles|mie|jueves|jue|viernes|vie|sabado|sab|domingo|dom"
    r"|(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?)\b[., ]*)??"
)
_FILLER = re.compile(
    r"\b(?:del?|a las?|at|of|the)\b|(?<=\d)(?:st|nd|rd|th|ro|o|°)(?=[ ,])|\(s\)|[,()] "
)
_MONTH = rf"(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})\.?"
_YEAR = r"(?:[12]\.\d{3}|\d{4}|\d\d)"
_GAP = r"[-/., ]{0,3}"
_MARK = r"(?: ?[-/.\\] ?| )"
_DAY = (
    rf"(?P<day>\d{{4}}{_MARK}\d\d?{_MARK}\d\d?|\d\d?{_MARK}\d\d?{_MARK}(?:{_YEAR}|\d)"
    rf"|\d\d?:\d\d?:\d{{4}}|\d{{8}}|\d{{4}}{_GAP}{_MONTH}{_GAP}\d\d?"
    rf"|\d\d?{_GAP}{_MONTH}{_GAP}{_YEAR}|{_MONTH}{_GAP}\d\d?[-/., ]{{1,3}}{_YEAR})"
)
_HALF = r"(?P<half>[ap])\.? ?m?\.?"
# A named zone, such as ECT, is local time. Those with a summer time have their offsets, so that an
# interruption keeps its length when the clocks change.
_ZONE_OFFSETS_H = {
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"brt": -3, "brst": -2, "clt": -4, "clst": -3, "cet": 1, "cest": 2, "aest": 10, "aedt": 11},
}
_ZONE = r"(?P<utc>z|utc|gmt)? ?(?P<offset>[+-]\d\d?(?::?\d\d)?)?(?: ?\(?(?P<zone>[a-z]{2,3}t)\)?)?"
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?: ?(?P<mark>[:h.]) ?(?P<minute>[0-5]?\d)"
    r"(?:(?:(?P=mark)|(?<=h\d\d):|m(?:in)? ?|' ?)"
    r"(?P<second>[0-5]?\d)(?:[.,](?P<fraction>\d+)|:(?P<ms>\d{3}))?)?)?"
    rf" ?(?:{_HALF}|(?P<unit>h|hs|hrs?|horas|m|min|s|')\.?)? ?{_ZONE}"
)
_COMPACT_CLOCK = re.compile(r"^(\d\d)(\d\d)(\d\d)?(?!\d|[:.,]\d\d?$)")
_DAY_FIRST = re.compile(rf"{_WEEKDAY}{_DAY}\.?(?:(?: ?[-,;] ?| |[t:_])(?P<clock>\d.*))?")
_CLOCK_FIRST = re.compile(rf"(?P<clock>\d\d?[:h].*?)[-, ]+{_WEEKDAY}{_DAY}")
_RUN_TOGETHER = re.compile(r"(?P<day>(?:19|20)\d{6})(?P<clock>\d{4}(?:\d\d)?)")
# As C and Java print it: Mon Jul 05 18:52:00 ECT 2021.
_YEAR_LAST = re.compile(rf"{_WEEKDAY}(?P<date>{_MONTH} \d\d?) (?P<clock>\d.*) (?P<year>\d{{4}})")
_MONTH_ALONE = re.compile(rf"\d{{4}}[-/]\d\d?|\d\d?[-/]\d{{4}}|{_MONTH}{_GAP}\d{{4}}")
_EXCEL_SERIAL = re.compile(r"[2-6]\d{4}(?:[.,]\d+)?")
_UNIX_TIME = re.compile(r"1\d{9}(?:\d{3})?")
# The day on which spreadsheets and databases put a time that has no date.
_NO_DAY = re.compile(r"(?:.*\D)?(?:1899|1900)(?:\D.*)?|1970-01-01|0?1/0?1/1970|0001-01-01")

_DURATION_CLOCK = re.compile(
    r"(?:(?P<days>\d{1,4})(?: ?(?:dias?|days?|d)[,;]? ?|[. :](?=\d\d?:\d\d:)))?"
    r"(?P<hours>\d{1,5}):(?P<minutes>[0-5]?\d)(?::(?P<seconds>[0-5]?\d(?:[.,]\d+)?))?"
    r"(?: ?(?:h|hs|hrs?|horas)\.?)?"
)
_DURATION_PART = re.compile(
    r"(\d{1,7}(?:[.,]\d\d?)?) ?(?:([a-z]+|''|['\"])\.?[,;:/+-]?|\.?)"
    r"(?: [,;+-]?)? ?(?:y |and |con )?"
)
_NOON = re.compile(r"(?:\b12(?::00){0,2} ?|\b)(?:al )?(?:noon|midday|medio ?dia)\b")
_MIDNIGHT = re.compile(r"(?:\b(?:12|0?0)(?::00){0,2} ?|\b)(?:midnight|media ?noche)\b")
_DURATION_UNITS_US = TIME_UNITS_US | {"'": MINUTE_US, "''": SECOND_US, '"': SECOND_US}


class Moment(NamedTuple):
    """A cell's day as read in each order, its time of day, and its stated offset from UTC."""

    dmy: float = nan
    mdy: float = nan
    ymd: float = nan
    clock: float = nan
    offset: float = nan

    @property
    def has_day(self) -> bool:
        """Whether the cell has a date, in some order."""
        return not all(map(isnan, self[:3]))

    @property
    def has_clock(self) -> bool:
        """Whether the cell has a time of day."""
        return not isnan(self.clock)


@lru_cache(maxsize=65_536)
def read_moment(cell: str) -> Moment:
    """Read a date, a time of day or both. All is NaN unless the whole cell can be read."""
    text = _simplify(cell)
    if _EXCEL_SERIAL.fullmatch(text):
        days = float(text.replace(",", ".")) - _EXCEL_DAYS_BEFORE_1970
        return _at_instant(days_to_us(days))
    if _UNIX_TIME.fullmatch(text):
        return _at_instant(float(text.ljust(16, "0")), offset=0)
    if parts := _YEAR_LAST.fullmatch(text):
        text = f"{parts['date']} {parts['year']} {parts['clock']}"
    for pattern in (_DAY_FIRST, _CLOCK_FIRST, _RUN_TOGETHER):
        if parts := pattern.fullmatch(text):
            clock = read_clock_after_day(parts["clock"] or "")
            if parts["clock"] and not clock.has_clock:
                continue
            if _NO_DAY.fullmatch(parts["day"]):
                return clock
            day = _read_day(parts["day"])
            return day._replace(clock=clock.clock, offset=clock.offset) if day.has_day else Moment()
    return _read_clock(text, marks=":h")


def read_time(cell: str) -> Moment:
    """Read a cell in a column of times, where 18.52.00 is no date and 85200 no serial number."""
    text = _simplify(cell)
    if re.fullmatch(r"\d\d?\.\d\d\.\d\d", text):
        return _read_clock(text, marks=".")
    return Moment() if re.fullmatch(r"\d{5}", text) else read_moment(cell)


def read_day_or_month(cell: str) -> Moment:
    """Read a date, or a month such as `2021-07` or `julio de 2021` as its first day."""
    text = _simplify(cell)
    if not _MONTH_ALONE.fullmatch(text):
        return read_moment(cell)
    month, year = sorted(re.findall(r"[a-z]+|\d+", text), key=lambda p: p.isdigit() and len(p) == 4)
    return _read_day(f"{year} {month} 1")


def read_clock_after_day(text: str) -> Moment:
    """Read the time that follows a date, where 1852 and 18.52 can only be times."""
    spelt_out = _COMPACT_CLOCK.sub(lambda parts: ":".join(parts.groups("00")), _simplify(text))
    return _read_clock(spelt_out, marks=":h.")


def read_duration(cell: str) -> float:
    """Read a duration, such as `26:10:00`, `1 día 02:10`, `1h30` or `PT1H30M`, in microseconds."""
    text = _simplify(cell)
    if parts := _DURATION_CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(p.replace(",", ".")) for p in parts.groups("0"))
        return days * DAY_US + hours * HOUR_US + minutes * MINUTE_US + round(seconds * SECOND_US)
    # Excel also shows a duration as a time of day, on the first days of its calendar.
    if not (moment := read_moment(cell)).has_day and moment.has_clock and ":" in text:
        days_in = re.match(r"1900-01-(\d\d)|(\d\d?)/0?1/1900|.*1899|(?!.*1900)", text)
        return int(days_in[1] or days_in[2] or 0) * DAY_US + moment.clock if days_in else nan
    if re.match(r"p(?:\d+d)?t\d", text):
        text = text[1:].replace("t", "")
    total_us, at = 0.0, 0
    sizes_us: list[float] = []
    while part := _DURATION_PART.match(text, at):
        # After hours, a bare number is minutes.
        is_minutes = part[2] is None and sizes_us[-1:] == [HOUR_US] and part[1].isdigit()
        sizes_us.append(MINUTE_US if is_minutes else _DURATION_UNITS_US.get(part[2], nan))
        total_us, at = total_us + float(part[1].replace(",", ".")) * sizes_us[-1], part.end()
    is_whole = 0 < at == len(text) and sizes_us == sorted(set(sizes_us), reverse=True)
    return round(total_us, 0) if is_whole else nan


def days_to_us(days: float) -> float:
    """Convert days to microseconds. What is below a second is only rounding, and is dropped."""
    return round(days * DAY_US / SECOND_US, 0) * SECOND_US


def _simplify(cell: str) -> str:
    if len(cell) > _LONGEST_SPELLING:
        return ""
    text = " ".join(_FILLER.sub(" ", fold_letters(cell).replace("\u2013", "-")).split())
    return _MIDNIGHT.sub("00:00", _NOON.sub("12:00", text)) if text.isascii() else ""


def _at_instant(epoch_us: float, offset: float = nan) -> Moment:
    day = epoch_us // DAY_US * DAY_US
    return Moment(day, day, day, epoch_us - day, offset)


def _read_day(text: str) -> Moment:
    if text.isdigit():
        year_first = _midnight(text[:4], text[4:6], text[6:]) if "1950" <= text < "21" else nan
        if not isnan(year_first):
            return Moment(year_first, year_first, year_first)
        text = f"{text[:2]} {text[2:4]} {text[4:]}"
    text = re.sub(r"\b([12])\.(\d{3})$", r"\1\2", text)
    first, middle, last = re.findall(r"[a-z]+|\d+", text)
    if len(first) == 4 and first.isdigit():
        day = _midnight(first, middle, last)
    elif first in MONTHS:
        day = _midnight(last, first, middle)
    elif middle in MONTHS:
        day = _midnight(last, middle, first)
    else:
        dmy, mdy = _midnight(last, middle, first), _midnight(last, first, middle)
        return Moment(dmy, mdy, ymd=_midnight(first, middle, last))
    return Moment(day, day, day)


def _midnight(year: str, month: str, day: str) -> float:
    if len(year) not in (2, 4):
        return nan
    century = 0 if len(year) == 4 else 2000 if int(year) <= _LAST_TWO_DIGIT_YEAR else 1900
    try:
        moment = date(century + int(year), MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return nan
    return (moment - _EPOCH).days * DAY_US


def _read_clock(text: str, marks: str) -> Moment:
    parts = _CLOCK.fullmatch(text)
    if not parts:
        return Moment()
    if parts["mark"]:
        is_clock = parts["mark"] in marks or bool(parts["half"])
        # 18.5 may be half past.
        is_clock &= parts["mark"] == ":" or len(parts["minute"]) == 2
    else:
        is_clock = bool(parts["half"]) or (parts["unit"] or "").startswith("h")
    hour, half = int(parts["hour"]), parts["half"]
    if not is_clock or (half == "a" and hour > 12):
        return Moment()
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    seconds = float(f"{parts['second'] or 0}.{parts['fraction'] or parts['ms'] or 0}")
    clock = hour * HOUR_US + int(parts["minute"] or 0) * MINUTE_US + round(seconds * SECOND_US)
    if clock > DAY_US or (parts["offset"] and _is_a_range(parts)):
        return Moment()
    return Moment(clock=clock, offset=_read_offset(parts))


def _is_a_range(parts: re.Match[str]) -> bool:
    """Tell whether what looks like an offset is the end of a range, as in 10:00-11:30."""
    return not (parts["second"] or parts["utc"] or parts["offset"] in ("-05:00", "-0500"))


def _read_offset(parts: re.Match[str]) -> float:
    if not parts["offset"]:
        return 0 if parts["utc"] else _ZONE_OFFSETS_H.get(parts["zone"], nan) * HOUR_US
    digits = parts["offset"][1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
    size = int(hours) * HOUR_US + int(minutes) * MINUTE_US
    return -size if parts["offset"][0] == "-" else size
