"""Decides what becomes of each correction: applied, no_match, ambiguous or outdated."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, NamedTuple

import pandas as pd

from outagestats.ingest.corrections.correction import (
    EXCLUDE,
    MOMENT_FIELDS,
    STAGE_FIELDS,
    Correction,
    as_text,
    without_seconds,
)
from outagestats.ingest.corrections.finder import (
    Event,
    Finder,
    has_a_break,
    is_copy_with_another_start,
)
from outagestats.ingest.corrections.log_row import Identity, LogRow
from outagestats.ingest.fields import PERSONAL_COLUMNS, kind_of
from outagestats.ingest.folding import fold
from outagestats.ingest.tables.placeholders import is_placeholder
from outagestats.ingest.vocabulary import VALUES_BY_FIELD, Vocabulary
from outagestats.language import Message, few

Status = Literal["applied", "no_match", "ambiguous", "outdated"]


class FirstCorrected(NamedTuple):
    """A row to which a correction was first applied, and what its cell held then."""

    identity: Identity
    cell: str | None


@dataclass(frozen=True)
class Outcome:
    """What became of one correction.

    Attributes:
        rows: Those that it changes, each from the latest export that has it.
        older_rows: The same rows in earlier exports. They change too, or they would no longer be
            taken for repeats, and would count a second time.
        warning: The code under which its `detail` is a warning, if it is one.
        overruled_rows: Its rows whose cell a later correction changes.
    """

    correction: Correction
    status: Status
    detail: Message | None = None
    rows: list[LogRow] = field(default_factory=list)
    older_rows: list[LogRow] = field(default_factory=list)
    warning: str | None = "correction_not_applied"
    overruled_rows: list[LogRow] = field(default_factory=list)


@dataclass(frozen=True)
class Judge:
    """Decides each correction's outcome, from the stored rows and from earlier runs.

    Attributes:
        memory: By the key of each correction that has been applied before.
        first_seen_on: The day on which a run first read each correction, by its key.
        feeder_of: Gives the feeder that a spelling stands for.
    """

    finder: Finder
    memory: Mapping[str, Sequence[FirstCorrected]]
    first_seen_on: Mapping[str, date]
    vocabulary: Vocabulary
    feeder_of: Callable[[str], str]

    def outcomes(self, corrections: Sequence[Correction]) -> list[Outcome]:
        """Return each correction's outcome. Of two for one cell, the later wins."""
        earlier_values: dict[tuple[int, str], list[str | None]] = {}
        outcomes = []
        for correction in corrections:
            outcomes.append(outcome := self._judge(correction, earlier_values))
            for row in outcome.rows:
                cell = row.row_id, correction.field
                earlier_values.setdefault(cell, []).append(as_text(correction.value))
        last = {
            (row.row_id, o.correction.field): o.correction.row for o in outcomes for row in o.rows
        }
        return [_without_overruled(outcome, last) for outcome in outcomes]

    def _judge(
        self, correction: Correction, earlier_values: Mapping[tuple[int, str], list[str | None]]
    ) -> Outcome:
        remembered = self.memory.get(correction.key, [])
        events = self.finder.events(correction.locator)
        if not events:
            return self._not_found(correction, remembered)

        def holds(row: LogRow) -> bool:
            earlier = earlier_values.get((row.row_id, correction.field), [])
            return self._holds_old_value(correction, row, remembered, earlier)

        own = self._remembered_events(correction, events, remembered)
        if not own:
            return self._another_row(correction, events[0][0], remembered)
        if len(own) > 1:
            own = [event for event in own if any(map(holds, event))] or own
        if len(own) > 1:
            return _ambiguous(correction, own)

        [event] = own
        if correction.locator.source_row:
            [named] = event
            copies = self.finder.copies_of(named)
            if correction.field == EXCLUDE:
                return _excluded_by_place(correction, named, copies)
            # What its author saw is the cell of the row that is named.
            remembered = remembered or [
                FirstCorrected(named.identity, named.written(correction.field))
            ]
            event = [named, *copies]
        elif remembered and correction.field in STAGE_FIELDS:
            # A stage that a new export adds is not the one whose size or time was wrong.
            event = [
                r for r in event if any(r.identity.is_like(f.identity) for f in remembered)
            ] or event
        elif correction.field not in STAGE_FIELDS:
            event = self.finder.with_copies_of_another_start(event)
        rows = [row for row in event if not _is_exported_again(row, event)]
        # An old value picks out its stage. With none, every stage must be as it was.
        holding = [row for row in rows if holds(row)]
        if not holding or (holding != rows and correction.old_text is None):
            return self._changed_since(correction, event, rows, holds)
        older = [r for r in event if r not in rows and (holding == rows or holds(r))]
        return _applied(correction, holding, older)

    def _remembered_events(
        self, correction: Correction, events: list[Event], remembered: Sequence[FirstCorrected]
    ) -> list[Event]:
        """Keep the events that the correction was first applied to: ids and places are reused."""
        identities = [first.identity for first in remembered]
        if not identities:
            # One that found nothing must not wait for a later interruption to take its id or place.
            seen_on = self.first_seen_on.get(correction.key, date.max)
            return [event for event in events if any(row.known_by <= seen_on for row in event)]
        if correction.locator.source_row:
            # Among rows that are nearly alike, only the very same one will do.
            own = self.finder.like(identities[0])
            return [e for e in events if e[0].identity == identities[0] or e[0] in own]
        if correction.locator.interruption_id is None and len(events) == 1:
            # Its feeder and start are the event, even if an export numbers its rows anew.
            identities = [replace(identity, interruption_id=None) for identity in identities]

        def having(is_it: Callable[[Identity, Identity], bool]) -> list[Event]:
            return [e for e in events if any(is_it(r.identity, i) for r in e for i in identities)]

        return having(Identity.__eq__) or having(Identity.is_like)

    def _holds_old_value(
        self,
        correction: Correction,
        row: LogRow,
        remembered: Sequence[FirstCorrected],
        earlier_values: Sequence[str | None],
    ) -> bool:
        """Tell whether a row's cell is as the correction's author saw it."""
        name, typed = correction.field, correction.old_text
        if name == EXCLUDE or (typed is None and not remembered):
            return True
        if typed is None:
            return any(self._are_alike(name, row.written(name), old.cell) for old in remembered)
        if typed.casefold().split() == (row.found(name) or "").casefold().split():
            return True
        if correction.old_value is None and not is_placeholder(typed):
            return False
        # The author may have seen the cell as an earlier correction left it.
        seen = [row.written(name), *earlier_values]
        return any(self._are_alike(name, cell, as_text(correction.old_value)) for cell in seen)

    def _are_alike(self, name: str, one: str | None, other: str | None) -> bool:
        return not self._forms(name, one).isdisjoint(self._forms(name, other))

    def _forms(self, name: str, text: str | None) -> set[object]:
        """Return the forms of a cell's text. Two cells that share one are alike."""
        if text is None:
            return {None, 0.0} if name == "force_majeure" else {None}
        if name in MOMENT_FIELDS or kind_of(name) == "duration":
            return {without_seconds(text)}
        if kind_of(name) != "text":
            number = pd.to_numeric(text, errors="coerce")
            return {text if pd.isna(number) else round(float(number), 2)}
        if name == "feeder":
            return {self.feeder_of(text)}
        if name in VALUES_BY_FIELD:
            category = self.vocabulary.translate(name, pd.Series([text], dtype="str")).dropna()
            return {fold(text), *category}
        return {fold(text)}

    def _not_found(self, correction: Correction, remembered: Sequence[FirstCorrected]) -> Outcome:
        if correction.locator.source_row and (rows := self.finder.at_place(correction.locator)):
            return self._another_row(correction, rows[0], remembered)
        if remembered and (now_at := self.finder.like(remembered[0].identity)):
            detail = Message(
                "nothing fits it any more. Its interruption seems to be at {place}",
                place=now_at[-1].place,
            )
            return Outcome(correction, "no_match", detail)
        detail = Message(
            "no interruption in the logs fits it. Check it against the log, as it was exported; a "
            "row that is skipped, such as a cancelled one, cannot be corrected"
        )
        return Outcome(correction, "no_match", detail)

    def _another_row(
        self, correction: Correction, found: LogRow, remembered: Sequence[FirstCorrected]
    ) -> Outcome:
        now_at = self.finder.like(remembered[0].identity) if remembered else []
        if now_at:
            detail = Message(
                "it now points to another interruption ({found}). Its own seems to be at {place}",
                found=_describe(found),
                place=now_at[-1].place,
            )
        else:
            detail = Message(
                "it now points to another interruption ({found}). If that one is meant, name it "
                "anew: by its id, feeder and start, or by its file and row",
                found=_describe(found),
            )
        return Outcome(correction, "outdated", detail)

    def _changed_since(
        self,
        correction: Correction,
        event: Event,
        rows: list[LogRow],
        holds: Callable[[LogRow], bool],
    ) -> Outcome:
        name, value = correction.field, as_text(correction.value)
        if all(self._are_alike(name, row.written(name), value) for row in rows):
            detail = Message("the log now has this value, so the correction can be deleted")
            older = [row for row in event if row not in rows]
            return Outcome(correction, "outdated", detail, [], older, warning=None)
        row = next(row for row in rows if not holds(row))
        if name in PERSONAL_COLUMNS:
            detail = Message(
                "the cell is not as it was, in {place}. If the correction still holds, give what "
                "is there now as its old value",
                place=row.place,
            )
            return Outcome(correction, "outdated", detail)
        detail = Message(
            "the cell is not as it was: {place} now has '{cell}'. If the correction still holds, "
            "give that as its old value",
            place=row.place,
            cell=row.written(name) or "-",
        )
        return Outcome(correction, "outdated", detail)


def _applied(correction: Correction, rows: list[LogRow], older: list[LogRow]) -> Outcome:
    name, detail, warning = correction.field, None, None
    if name in STAGE_FIELDS and len({row.written(name) for row in rows}) > 1:
        warning = "correction_spreads"
        detail = Message(
            "it gives one value to {count} stages that had different ones. If only one is meant, "
            "give its start or its old value",
            count=len(rows),
        )
    elif has_a_break(rows):
        warning = "correction_spreads"
        detail = Message(
            "it changes {count} rows that share an id, with supply restored between them. If they "
            "are separate interruptions, or to confirm it, give each its own correction and start",
            count=len(rows),
        )
    elif name == "force_majeure" and correction.value and not correction.reference:
        detail = Message("this claim of force majeure has no reference")
    return Outcome(correction, "applied", detail, rows, older, warning)


def _excluded_by_place(correction: Correction, row: LogRow, copies: list[LogRow]) -> Outcome:
    """Exclude one row, and never its event: its author may be removing one of two copies."""
    if row.is_rejected:
        also_rejected = [copy for copy in copies if copy.is_rejected]
        return Outcome(correction, "applied", None, [row], also_rejected, warning=None)
    if row.cells["has_skipped_repeat"]:
        detail = Message(
            "its row is repeated in that file, and the two already count once. To exclude the "
            "interruption itself, give its id in place of the file and row"
        )
        return Outcome(correction, "ambiguous", detail)
    if counted := [copy for copy in copies if not copy.is_rejected]:
        detail = Message(
            "the same interruption is at {place}, and still counts there. To exclude the "
            "interruption itself, give its id, or its feeder and start, in place of the file and "
            "row",
            place=counted[-1].place,
        )
        return Outcome(correction, "applied", detail, [row], warning="correction_leaves_copy")
    return Outcome(correction, "applied", None, [row], warning=None)


def _ambiguous(correction: Correction, events: list[Event]) -> Outcome:
    detail = Message(
        "it fits {count:,} interruptions: {places}. Add what tells them apart: the start, the id, "
        "or the file, sheet and row",
        count=len(events),
        places=few([Message("[{place}]", place=event[-1].place) for event in events]),
    )
    return Outcome(correction, "ambiguous", detail)


def _without_overruled(outcome: Outcome, last: Mapping[tuple[int, str], int]) -> Outcome:
    """Take from an outcome the rows whose cell a later correction changes."""
    correction = outcome.correction
    winners = [last[row.row_id, correction.field] for row in outcome.rows]
    rows = [row for row, won in zip(outcome.rows, winners, strict=True) if won == correction.row]
    overruled = [row for row in outcome.rows if row not in rows]
    if rows or not overruled:
        return replace(outcome, rows=rows, overruled_rows=overruled)
    detail = Message("the correction on row {row} changes the same cell", row=winners[0])
    return Outcome(correction, "outdated", detail, warning=None, overruled_rows=overruled)


def _is_exported_again(row: LogRow, event: Event) -> bool:
    later = (other for other in event if other.row_id > row.row_id)
    return any(other.repeats(row) or is_copy_with_another_start(row, other) for other in later)


def _describe(row: LogRow) -> str:
    names = row.cells["interruption_id"], row.cells["feeder_text"], as_text(row.started_at)
    return ", ".join(filter(None, names))
