"""The annex of corrections and of the events that are excused as force majeure."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date

from outagestats.ingest.fields import PERSONAL_COLUMNS
from outagestats.language import capital, few, is_missing, say, term, written
from outagestats.language.stored import stored_message
from outagestats.reporting.content import cells
from outagestats.reporting.content.adjustments import read_adjustments
from outagestats.reporting.content.annexes import annex_heading, annex_letter
from outagestats.reporting.content.blocks import Block, Cell, Heading, Text, table
from outagestats.reporting.content.user_text import one_line, short_name
from outagestats.reporting.figures import Figures
from outagestats.reporting.wording import Row, source_of

_LONGEST_CELL = 60
_LONGEST_PLACE = 120
_NUMBER_FIELDS = ("kva_", "installed_", "customers_", "duration")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_MOMENT = re.compile(r"(?P<day>\d{4}-\d\d-\d\d)(?P<time>( \d\d:[\d:]+)?)")
_WIDTHS = [9, 32, 36, 46, 55]


def corrections_sentence(figures: Figures) -> str:
    """Say for page one how many corrections and excused events the figures rest on."""
    found = read_adjustments(figures)
    events = len({(row["incident_id"], row["feeder"]) for row in found.excused})
    if not (found.applied or events):
        return say("This period has no correction, and no event excused as force majeure.")
    return say(
        "The figures rest on {count:,} {count:correction|corrections} of the logs and {events:,} "
        "{events:event|events} excused as force majeure (annex {letter}).",
        count=len(found.applied),
        events=events,
        letter=annex_letter(figures, "corrections"),
    )


def corrections(figures: Figures) -> Iterator[Block]:
    """Yield the annex. Nothing of its period is cut from it."""
    found = read_adjustments(figures)
    yield annex_heading(figures, "corrections")
    if not (found.applied or found.excused):
        yield Text(corrections_sentence(figures))
    if found.excused:
        yield Heading(say("Events excused as force majeure, in the year to date"), 2)
        yield Text(say("They are outside the regulated indices, and so the verdicts."), "note")
        titles = ["line", "interruption", "cause", "reason_and_reference", "would_add"]
        yield table("excused", titles, "lllll", map(_excused_row, found.excused), _WIDTHS)
    if found.applied:
        yield Heading(say("Corrections that bear on the last 12 months"), 2)
        note = say(
            "The logs themselves are not altered. The effect is on the regulated indices, and each "
            "correction's number is its row in the list of corrections."
        )
        yield Text(note, "note")
        titles = ["line", "interruption", "change", "reason_and_reference", "effect"]
        yield table("corrections", titles, "lllll", _applied_rows(figures, found.applied), _WIDTHS)
    if found.not_applied:
        yield Heading(say("Corrections that were not applied"), 2)
        titles = ["line", "interruption", "change", "reason_and_reference", "why_not_applied"]
        yield table("not_applied", titles, "lllll", map(_unapplied_row, found.not_applied), _WIDTHS)
    if found.others:
        sentence = say(
            "{count:,} more {count:correction is|corrections are} of other periods, and "
            "{count:is|are} not listed.",
            count=found.others,
        )
        yield Text(sentence, "note")


def _applied_rows(figures: Figures, applied: list[Row]) -> Iterator[list[Cell | str]]:
    """Yield each correction's line. A log row's effect is shown once, with its first correction."""
    changed = figures.warehouse.table("audit.corrected_rows").to_dict("records")
    effects = figures.warehouse.table("audit.correction_effects").to_dict("records")
    of_correction, of_log_row = _grouped(changed, "correction_row"), _grouped(changed, "row_id")
    effects_of = _grouped(effects, "row_id")
    for correction in applied:
        number = correction["correction_row"]
        rows = sorted(of_correction[number], key=lambda row: row["source_row"])
        if not rows:
            yield [*_unapplied_row(correction)[:-1], say("No effect")]
            continue
        sharing = {other["correction_row"] for row in rows for other in of_log_row[row["row_id"]]}
        own = [row for row in rows if of_log_row[row["row_id"]][0]["correction_row"] == number]
        lines = _effect_lines(effect for row in own for effect in effects_of[row["row_id"]])
        if partners := sorted(sharing - {number}):
            together = say("Together with no. {numbers}", numbers=few(list(map(str, partners))))
            lines = [*(lines or [say("None on FMIK or TTIK")] * bool(own)), together]
        first, *notes = lines or [say("None on FMIK or TTIK")]
        yield [
            str(number),
            _interruption(rows[0], len(rows)),
            _change(correction["field"], rows),
            _reason(correction),
            Cell(first, notes=notes),
        ]


def _grouped(rows: Iterable[Row], column: str) -> dict[int, list[Row]]:
    groups: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return groups


def _effect_lines(effects: Iterable[Row]) -> list[str]:
    """Write what changes in each feeder and then in the network, by month if there are several."""
    totals: dict[tuple[bool, str, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
    for row in effects:
        name = term("heading", "network") if row["scope"] == "network" else row["scope_id"]
        total = totals[row["scope"] == "network", written(row["month"], "short_month"), name]
        for at, column in enumerate(("fmik_change", "ttik_change_h")):
            total[at] += 0 if is_missing(row[column]) else row[column]
    has_months = len({month for _, month, _ in totals}) > 1
    return [
        _amounts(f"{short_name(name)}, {month}" if has_months else short_name(name), *total)
        for (_, month, name), total in sorted(totals.items(), key=lambda item: item[0][0])
    ]


def _amounts(name: str, fmik: float, ttik_h: float) -> str:
    fmik_text, ttik_text = (
        "0" if amount == 0 else written(amount, "+,.4f") for amount in (fmik, ttik_h)
    )
    return f"{name}: FMIK\N{NBSP}{fmik_text}; TTIK\N{NBSP}{ttik_text}\N{NBSP}h"


def _interruption(row: Row, row_count: int = 1) -> Cell:
    """Name an interruption by its feeder, its start, and its id or else its place in the log."""
    lines = [written(row["feeder"], blank=""), written(row["started_at"], "time", blank="")]
    if not is_missing(row["interruption_id"]):
        lines.append(row["interruption_id"])
    elif not is_missing(row["source_file"]):
        number = None if is_missing(row["source_row"]) else int(row["source_row"])
        lines.append(source_of({**row, "source_row": number}))
    if row_count > 1:
        lines.append(say("{count:,} rows of the log", count=row_count))
    first, *notes = [one_line(line, _LONGEST_PLACE) for line in lines if line] or [written(None)]
    return Cell(first, notes=notes)


def _change(field: str, rows: list[Row]) -> Cell:
    logged = list(dict.fromkeys(_cell_text(field, row["logged_cell"]) for row in rows))
    new = _cell_text(field, rows[0]["corrected_cell"])
    text = _change_text(field, few(logged).translated(), new)
    notes = []
    if field != "exclude" and any(row["is_rejected"] for row in rows):
        notes.append(say("The row is rejected, and is in no figure."))
    elif field != "exclude" and any(row["was_rejected"] for row in rows):
        notes.append(say("The row was rejected, and now counts."))
    return Cell(text, notes=notes)


def _change_text(field: str, logged: str | None, new: str) -> str:
    if field == "exclude":
        return say("Excluded from every figure")
    name = term("correction_field", field)
    name = name if name.startswith("kVA") else capital(name)
    if field in PERSONAL_COLUMNS:
        return say("{field}: changed", field=name)
    return f"{name}: {new}" if logged is None else f"{name}: {logged} → {new}"


def _cell_text(field: str, cell: object) -> str:
    """Write a cell of audit.corrected_rows for people: in Spanish, 1.125 would be a thousand."""
    text = written(cell, blank="")
    if field == "force_majeure" and text in ("", "0", "1"):
        return term("value", "yes" if text == "1" else "no")
    if field.startswith(_NUMBER_FIELDS) and _NUMBER.fullmatch(text):
        return written(float(text), ",.15g")
    if moment := _MOMENT.fullmatch(text):
        # A rejected row's cell is the log's own text, and may be no date at all.
        with suppress(ValueError):
            return written(date.fromisoformat(moment["day"]), "day") + moment["time"]
    return _typed_text(cell)


def _typed_text(cell: object) -> str:
    return one_line(written(cell, blank=""), _LONGEST_CELL) or say("(blank)")


def _reason(row: Row) -> Cell:
    reference = say("No reference")
    if not is_missing(row["reference"]):
        reference = say("Reference: {reference}", reference=one_line(row["reference"]))
    author = [one_line(written(row["made_by"], blank="")), written(row["made_on"], "day", blank="")]
    notes = [reference, ", ".join(filter(None, author))]
    return Cell(one_line(written(row["reason"])), notes=list(filter(None, notes)))


def _excused_row(event: Row) -> list[Cell | str]:
    is_claimed_by_log = is_missing(event["correction_row"])
    network = _amounts(term("heading", "network"), event["network_fmik"], event["network_ttik_h"])
    own = _amounts(short_name(event["feeder"]), event["fmik"], event["ttik_h"])
    return [
        "" if is_claimed_by_log else str(int(event["correction_row"])),
        _interruption(event, event["row_count"]),
        cells.logged_cause(event),
        Cell(say("Marked so in the log itself"), notes=[say("No reference")])
        if is_claimed_by_log
        else _reason(event),
        Cell(own, notes=[network]),
    ]


def _unapplied_row(correction: Row) -> list[Cell | str]:
    old = None if is_missing(correction["old_value"]) else _typed_text(correction["old_value"])
    return [
        str(correction["correction_row"]),
        _interruption(correction),
        _change_text(correction["field"], old, _typed_text(correction["value"])),
        _reason(correction),
        capital(one_line(stored_message(correction, "detail").translated())),
    ]
