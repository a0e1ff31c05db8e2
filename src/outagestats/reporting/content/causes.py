"""The sections on why supply was lost: causes, origins, failure rates and large interruptions."""

from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

from outagestats.language import capital, is_missing, say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Cell, Charts, Heading, Text, table
from outagestats.reporting.content.trends import chart_number
from outagestats.reporting.content.user_text import one_line, short_name
from outagestats.reporting.figures import THIS_MONTH, Figures, Scope
from outagestats.reporting.wording import Row, source_of

_LONGEST_LABEL = 24
_LONGEST_CAUSE = 200
_CLASSES_DRAWN = 25


def of_the_network(figures: Figures) -> Iterator[Block]:
    """Yield the network's causes and origins."""
    yield Heading(say("Causes"))
    yield from causes(figures.network)
    yield from _origins(figures)


def causes(scope: Scope) -> Iterator[Block]:
    """Yield the Pareto charts and the table of the year's causes."""
    if not scope.causes:
        yield Text(say("There was no sustained interruption in the year to date."))
        return
    panels = [_pareto(scope.causes, index) for index in ("fmik", "ttik")]
    panels = [panel for panel in panels if panel["bars"]]
    yield Text(say("Sustained interruptions of every origin, in the year to date."), "note")
    if panels:
        yield Charts("pareto", panels)
    else:
        yield Text(say("There is no chart: FMIK and TTIK are unknown, or 0."))
    rows = (
        [
            _cause_group(row),
            cells.number(row["interruptions"], ",d"),
            *(cells.number(row["fmik"], ".4f"), cells.number(row["fmik_share"], ".1%")),
            *(cells.number(row["ttik_h"], ".4f"), cells.number(row["ttik_share"], ".1%")),
        ]
        for row in sorted(scope.causes, key=_ttik_and_count, reverse=True)
    )
    titles = ["cause", "interruptions", "fmik", "share", "ttik_h", "share"]
    yield table("causes", titles, "lrrrrr", rows)


def _origins(figures: Figures) -> Iterator[Block]:
    indices = ["fmik", "ttik_h", "fmik_regulated", "ttik_regulated_h"]
    origins = figures.warehouse.table(
        "marts.indices_by_origin",
        f"scope = 'network' and period = 'year_to_date' and {THIS_MONTH} and interruptions > 0",
    )
    formats = {"interruptions": ",d", **dict.fromkeys(indices, ".4f")}
    rows = [
        [capital(term("origin", row["origin"])), *cells.numbers(row, formats)]
        for row in sorted(origins.to_dict("records"), key=_ttik_and_count, reverse=True)
    ]
    if rows:
        yield Heading(say("By origin, in the year to date"), 2)
        yield table("origins", ["origin", *formats], "lrrrrr", rows)


def rates(of_scope: Sequence[Row], confidence: float) -> Iterator[Block]:
    """Yield the chart and the table of the failure rates, by class of equipment."""
    rated = sorted(of_scope, key=lambda row: -row["failures"])
    if not rated:
        sentence = say(
            "There are no rates: no internal, unplanned failure was logged, and there is no "
            "inventory."
        )
        yield Text(sentence)
        return
    months = max(row["months_of_history"] for row in rated)
    note = say(
        "Internal, unplanned failures over {months:,} {months:month|months}. ▽ Where nothing "
        "failed, the rate is not known to be 0: it lies below the {confidence:.0%} upper bound. "
        "The expected rate also draws on the other feeders, or on typical values.",
        months=months,
        confidence=confidence,
    )
    yield Text(note, "note")
    marks = [_rate_mark(row) for row in rated if not is_missing(row["rate_upper_bound"])]
    if marks:
        title = say("Failures per unit of exposure (logarithmic)")
        yield Charts("rates", [{"title": title, "marks": marks[:_CLASSES_DRAWN]}])
    interval = say("{confidence:.0%} interval", confidence=confidence)
    titles = ["equipment", "failures", "per", "rate", interval, "upper_bound", "expected", "repair"]
    yield table("rates", titles, "lrlrrrrr", map(_rate_row, rated))


def largest_interruptions(scope: Scope, most: int | None = None) -> Iterator[Block]:
    """Yield the table of the year's largest interruptions."""
    yield Heading(say("The year's largest interruptions, by what they add to TTIK"), 2)
    if not scope.largest:
        yield Text(say("There was no sustained interruption in the year to date."))
        return
    feeder = ["feeder"] if scope.form["scope"] == "network" else []
    has_kva = not all(is_missing(row["kva_out"]) for row in scope.largest)
    size = "kva_out" if has_kva else "customers_out"
    rows = (
        [
            *(Cell(short_name(row[column]), feeder=row[column]) for column in feeder),
            written(row["started_at"], "time"),
            cells.duration(row),
            *cells.numbers(row, {size: ",.8g", "ttik_h": ".4f"}),
            _origin(row),
            _cause_in_full(row),
            one_line(source_of(row)),
        ]
        for row in scope.largest[:most]
    )
    size_title = term("table", size)
    titles = [*feeder, "start", "hours", size_title, "ttik_h", "origin", "cause", "place"]
    yield table("largest", titles, "l" * len(feeder) + "lrrrlll", rows)


def month_events(figures: Figures) -> Iterator[Block]:
    """Yield the section on the month's largest events."""
    events = figures.warehouse.table("marts.month_largest_events").to_dict("records")
    yield Heading(say("The month's largest events"))
    if not events:
        yield Text(say("No sustained interruption was logged in the month."))
        return
    has_kva = not all(is_missing(event["kva_out"]) for event in events)
    size = "kva_out" if has_kva else "customers_out"
    note = say(
        "Of every origin, by the load that was out and for how long. FMIK and TTIK are what each "
        "adds to its own feeder."
    )
    yield Text(note, "note")
    rows = (
        [
            written(event["started_at"], "time"),
            Cell(short_name(event["feeder"]), feeder=event["feeder"]),
            _how_it_counts(event),
            cells.logged_cause(event),
            cells.duration(event),
            *cells.numbers(event, {size: ",.0f", "fmik": ",.2f", "ttik_h": ",.2f"}),
        ]
        for event in events
    )
    titles = ["start", "feeder", "origin", "cause", "hours", term("table", size), "fmik", "ttik_h"]
    yield table("month_events", titles, "llllrrrr", rows, [27, 33, 25, 43, 12, 13, 11, 14])


def _how_it_counts(event: Row) -> str:
    if event["is_force_majeure"] and not event["is_regulated"]:
        return capital(say("{origin}, force majeure", origin=term("origin", event["origin"])))
    return capital(_origin(event))


def _pareto(rows: list[Row], index: str) -> dict[str, Any]:
    rank = f"{index}_rank"
    ranked = sorted((row for row in rows if not is_missing(row[rank])), key=itemgetter(rank))
    bars = [
        {
            "label": _cause_group(row),
            "share": chart_number(row[f"{index}_share"]),
            "cumulative": chart_number(row[f"{index}_cumulative_share"]),
            "text": written(row[f"{index}_share"], ".1%"),
        }
        for row in ranked
    ]
    return {"title": say("Share of {index}", index=index.upper()), "bars": bars}


def _ttik_and_count(row: Row) -> tuple[float, int]:
    return 0 if is_missing(row["ttik_h"]) else row["ttik_h"], row["interruptions"]


def _cause_group(row: Row) -> str:
    return capital(term("cause_group", row["cause_group"]))


def _cause_in_full(row: Row) -> str:
    words = [row[column] for column in ("cause", "cause_detail") if not is_missing(row[column])]
    return one_line(": ".join(words), _LONGEST_CAUSE) or written(None)


def _origin(row: Row) -> str:
    origin = term("origin", row["origin"])
    return origin if row["is_regulated"] else say("{origin}, not regulated", origin=origin)


def _rate_mark(row: Row) -> dict[str, Any]:
    """Return a class's line in the chart. With no failure, it shows only the upper bound."""
    has_failed = row["failures"] > 0
    return {
        "label": one_line(term("equipment_class", row["equipment_class"]), _LONGEST_LABEL),
        "unit": say("per {unit}", unit=term("exposure_unit", row["exposure_unit"])),
        "rate": chart_number(row["rate_per_year"]) if has_failed else None,
        "low": chart_number(row["rate_ci_low"]) if has_failed else None,
        "high": chart_number(row["rate_ci_high" if has_failed else "rate_upper_bound"]),
    }


def _rate_row(row: Row) -> list[Cell | str]:
    low, high = _rate(row["rate_ci_low"]), _rate(row["rate_ci_high"])
    return [
        short_name(term("equipment_class", row["equipment_class"])),
        cells.number(row["failures"], ",d") if row["failures"] else say("▽ none"),
        term("exposure_unit", row["exposure_unit"]),
        _rate(row["rate_per_year"]),
        high if high.tone else say("{low} to {high}", low=low.text, high=high.text),
        _rate(row["rate_upper_bound"]),
        _rate(row["rate_expected"]),
        cells.number(row["mttr_h"], ",.2f"),
    ]


def _rate(value: float) -> Cell:
    """Return the cell of a rate: three digits or more, and no exponent."""
    decimals = next((n for n in range(2, 9) if value >= 10 ** (2 - n)), 9) if value > 0 else 0
    return cells.number(value, f",.{decimals}f")
