"""Fetches from the `raw` tables the few log rows that corrections may mean."""

from collections.abc import Callable, Iterable, Sequence
from copy import deepcopy
from datetime import date, datetime
from functools import cache

import pandas as pd

from outagestats.ingest.corrections.correction import Locator
from outagestats.ingest.corrections.finder import names_file
from outagestats.ingest.corrections.log_row import Identity, LogRow, to_the_minute
from outagestats.ingest.logs.log_rules import log_rules
from outagestats.ingest.names import Names
from outagestats.warehouse.reader import Reader, read_sql

FeederOf = Callable[[str], str]


def feeder_resolver(warehouse: Reader, feeders: Names) -> FeederOf:
    """Return a function that gives the feeder for a spelling, and leaves `feeders` as they are."""

    @cache
    def names() -> Names:
        # Spellings such as 321 and 0321 are only paired if they are met together.
        copy = deepcopy(feeders)
        texts = warehouse.frame(
            "select distinct feeder_text from raw.log_rows semi join intermediate.loads "
            "using (load_id) order by feeder_text"
        )
        copy.resolve(texts["feeder_text"].astype("str"))
        return copy

    return cache(lambda text: str(names().resolve(pd.Series([text], dtype="str"))[0]))


def rows_for(
    warehouse: Reader,
    locators: Sequence[Locator],
    remembered: Sequence[Identity],
    feeder_of: FeederOf,
) -> list[LogRow]:
    """Return the rows that the locators may mean, and those like them or like a remembered one."""
    loads = warehouse.execute(
        "select load_id, source_file, loaded_as from audit.loads where status = 'in_force'"
    )
    places = {
        (locator.source_row, load_id)
        for locator in locators
        for load_id, *names in loads
        if locator.source_row and any(names_file(locator.source_file or "", n) for n in names)
    }
    placed = fetch_rows(warehouse, feeder_of, places=places) if places else []
    ids = [locator.interruption_id for locator in locators]
    starts = [locator.start for locator in locators if not locator.interruption_id]
    known = [*remembered, *(row.identity for row in placed)]
    named = fetch_rows(
        warehouse,
        feeder_of,
        ids=[*ids, *(identity.interruption_id for identity in known)],
        starts=[*starts, *(identity.started_at for identity in known)],
    )
    return list({row.row_id: row for row in (*placed, *named)}.values())


def fetch_rows(
    warehouse: Reader,
    feeder_of: FeederOf,
    *,
    ids: Iterable[str | None] = (),
    starts: Iterable[datetime | date | None] = (),
    places: Iterable[tuple[int, int]] = (),
) -> list[LogRow]:
    """Return the rows that have one of these ids, starts or days, or rows' numbers and loads."""
    moments = set(filter(None, starts))
    records = warehouse.records(
        read_sql("corrections.stored_rows"),
        sorted(set(filter(None, ids))),
        [to_the_minute(moment) for moment in moments if isinstance(moment, datetime)],
        [moment for moment in moments if not isinstance(moment, datetime)],
        [number for number, _ in places],
        [load_id for _, load_id in places],
    )
    fields = {rule.code: rule.field for rule in log_rules(datetime.now()) if not rule.is_fatal}
    rows = []
    for cells in records:
        problems = {(code, fields[code]): None for code in cells["finding_codes"] or ()}
        problems |= {(code, field): found for code, field, found in cells["problems"] or ()}
        row = LogRow(
            row_id=cells["row_id"],
            source_file=cells["source_file"],
            cells=cells,
            feeder=cells["feeder_text"] and feeder_of(cells["feeder_text"]),
            problems=dict(problems),
            is_rejected=cells["is_rejected"],
            sheet_span=cells["span"],
        )
        rows.append(row)
    return rows
