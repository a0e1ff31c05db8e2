"""Reports the ids that match nothing, and the rows that contradict their own extent."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from rapidfuzz import fuzz, process, utils

from outagestats.language import Message, joined
from outagestats.warehouse.builder import Warehouse

# A consumer's mistyped transformer is a known asset too, and must not be suggested for itself.
_TRANSFORMERS = (
    "select feeder, asset from intermediate.known_assets where equipment_class = 'transformer' "
    "and (feeder, asset) not in (select (feeder, id) from intermediate.unknown_ids)"
)
# The ids that each field may have, with their feeders.
_KNOWN_IDS = {
    "asset": "select feeder, asset from intermediate.known_assets",
    "device": "select feeder, section from intermediate.model_places",
    "consumers": "select distinct feeder, consumer from intermediate.consumer_rows",
    "feeder": "select distinct feeder, feeder from core.feeder_months",
    "load": "select feeder, load from intermediate.model_loads",
    "transformer": _TRANSFORMERS,
}
_REASONS = {
    "asset": Message("asset is no known asset of this feeder, so it tells of no consumer"),
    "device": Message(
        "device is no section of this feeder in the model, so it tells of no consumer"
    ),
    "consumers": Message("consumers has an id that the list of consumers lacks"),
    "feeder": Message(
        "feeder is in neither the register nor the logs, so its consumers get no pass"
    ),
    "load": Message("load is no load of this feeder in the model"),
    "transformer": Message("transformer is not in the model, or the logs spell it in another way"),
}
# Beyond this many comparisons, about 2 s, the nearest id is sought only on the same feeder.
_MOST_COMPARISONS = 20_000_000
_best_match = partial(process.extractOne, scorer=fuzz.ratio, score_cutoff=40)
_PLACE = ["source_file", "source_sheet", "source_row", "feeder"]
_DISPUTED_ROWS = f"""
    select {", ".join(_PLACE)} from core.interruptions
    semi join (from core.row_evidence where may_be_wider) using (row_id)
    where row_id in (select row_id from core.supply_point_rows where evidence = 'disputed')
"""
_MAY_BE_DISPUTED = """
    from core.row_evidence
    where may_be_wider
        and coalesce(listing, transformer, device_first_position::varchar) is not null
    limit 1
"""


def report_unknown_ids(warehouse: Warehouse) -> None:
    """Fill audit.unknown_ids, and add a finding for each, with the nearest id that is known."""
    unknown = warehouse.frame("from intermediate.unknown_ids order by all")
    nearest = [
        pair
        for field, rows in unknown.groupby("field")
        for pair in _nearest(warehouse, field, rows)
    ]
    unknown["nearest_id"] = pd.Series([id_ for id_, _ in nearest], dtype="str")
    warehouse.add("audit.unknown_ids", unknown)

    # One row of a log can list several unknown consumers, and has one finding for them all.
    reasons, found = defaultdict(list), defaultdict(list)
    records = unknown.fillna({"source_sheet": ""}).to_dict("records")
    for row, (nearest_id, its_feeder) in zip(records, nearest, strict=True):
        key = (*(row[name] for name in _PLACE), row["field"])
        found[key].append(row["id"])
        reasons[key].append(_hint(row["field"], row["feeder"], nearest_id, its_feeder))
        if row["row_count"] > 1:
            reasons[key].append(Message("It is on {count:,} rows", count=row["row_count"]))
    findings = pd.DataFrame(list(found), columns=[*_PLACE, "field"], dtype="str")
    warehouse.add(
        "audit.findings",
        findings.assign(
            source_sheet=findings["source_sheet"].mask(findings["source_sheet"] == ""),
            code="unknown_" + findings["field"].str.removesuffix("s"),
            found=["; ".join(ids) for ids in found.values()],
            reason=pd.Series(
                [joined([_REASONS[k[-1]], *reasons[k]], ". ") for k in found], dtype=object
            ),
        ),
    )


def report_disputed_rows(warehouse: Warehouse) -> None:
    """Add a finding for each row that seems to have reached more consumers than it says."""
    if warehouse.execute(_MAY_BE_DISPUTED):
        rows = warehouse.frame(_DISPUTED_ROWS)
        reason = Message(
            "row has a wider extent, or more kVA, than its consumers, asset or device account for. "
            "It counts for those consumers. The feeder's others pass only if they would with it too"
        )
        findings = rows.assign(
            code="narrower_than_extent", field="row", reason=np.full(len(rows), reason)
        )
        warehouse.add("audit.findings", findings)


def _nearest(
    warehouse: Warehouse, field: object, unknown: pd.DataFrame
) -> Iterator[tuple[str | None, str | None]]:
    """Yield the known id that is most like each unknown one, and its feeder."""
    known = warehouse.frame(
        f"select * from ({_KNOWN_IDS[str(field)]}) as known (feeder, id) order by all"
    )
    feeders, ids = known["feeder"].tolist(), known["id"].tolist()
    folded = list(map(utils.default_process, ids))
    by_feeder: dict[str, dict[int, str]] = defaultdict(dict)
    for position, feeder in enumerate(feeders):
        by_feeder[feeder][position] = folded[position]
    looks_everywhere = len(unknown) * len(known) <= _MOST_COMPARISONS or field == "feeder"
    for feeder, id_ in zip(unknown["feeder"], unknown["id"], strict=True):
        wanted = utils.default_process(id_)
        own = _best_match(wanted, by_feeder[feeder])
        other = _best_match(wanted, folded) if looks_everywhere else None
        # Of two that are equally near, the first is taken.
        best = max(filter(None, (own, other)), key=lambda match: match[1], default=None)
        yield (ids[best[2]], feeders[best[2]]) if best else (None, None)


def _hint(
    field: str, feeder: str, nearest_id: str | None, its_feeder: str | None
) -> Message | None:
    if nearest_id is None:
        return None
    if field == "feeder" or its_feeder == feeder:
        return Message("The nearest is '{id}'", id=nearest_id)
    return Message("The nearest is '{id}', on feeder {feeder}", id=nearest_id, feeder=its_feeder)
