"""From the stored log rows to the core tables: the part of a run that `check` shares."""

from dataclasses import dataclass
from datetime import date

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.corrections.reader import CorrectionsFile
from outagestats.ingest.logs.classify import WORDING_COLUMNS, classify, unmatched_text
from outagestats.ingest.logs.lookalikes import find_lookalikes
from outagestats.ingest.logs.overlaps import find_overlaps, join_continuations
from outagestats.ingest.names import Names
from outagestats.ingest.reference import Reference
from outagestats.language import Message
from outagestats.monthly.correcting import apply_corrections
from outagestats.monthly.correction_record import record_corrections
from outagestats.warehouse.builder import Warehouse


@dataclass(frozen=True)
class Naming:
    """What the logs' names and words mean, by today's register and vocabulary."""

    reference: Reference
    feeders: Names
    substations: Names


def interpret_logs(warehouse: Warehouse, naming: Naming, corrections: CorrectionsFile) -> None:
    """Correct the stored rows in force, give each its categories, and each event one row."""
    vocabulary = naming.reference.vocabulary
    outcomes, corrected = apply_corrections(warehouse, corrections, naming.feeders, vocabulary)
    _resolve_names(warehouse, "feeder", naming.feeders)
    warehouse.add("core.feeder_names", _feeder_names(warehouse, naming.feeders))
    substations = _resolve_names(warehouse, "substation", naming.substations)
    warehouse.stage("intermediate.substation_names", substations)

    repeats = pd.DataFrame(columns=["row_id", "counted_row_id"], dtype="int64")
    if warehouse.execute("from intermediate.shared_days limit 1"):
        repeats = find_overlaps(warehouse.frame("from intermediate.overlap_suspects"))
    warehouse.stage("intermediate.repeated_rows", repeats)
    suspects = warehouse.frame("from intermediate.continuation_suspects")
    warehouse.stage("intermediate.continued_rows", join_continuations(suspects))
    warehouse.build("core.superseded_rows")
    record_corrections(warehouse, corrections, outcomes, corrected, naming.feeders, vocabulary)

    wordings = warehouse.frame(
        f"select {', '.join(WORDING_COLUMNS)}, row_count from intermediate.wordings"
    )
    classified = classify(wordings, vocabulary, naming.reference.equipment_rules)
    warehouse.add("core.classifications", classified.drop(columns="row_count"))
    warehouse.add("audit.unmatched_text", unmatched_text(classified[classified["row_count"] > 0]))
    warehouse.build(
        "audit.files", "audit.checks", "audit.decisions", "audit.rejections", "audit.skipped_rows"
    )


def build_interruptions(warehouse: Warehouse) -> None:
    """Build the rows that every figure rests on, and prove that none was lost on the way."""
    warehouse.build(
        "core.feeder_periods",
        "core.interruptions",
        "core.months",
        "audit.findings",
        "audit.row_counts",
    )
    for file, read, counted in warehouse.execute(
        "select source_file, rows_read, rows_accepted + rows_rejected + rows_skipped as total "
        "from audit.row_counts where rows_read != total"
    ):
        raise OutagestatsError(
            file,
            Message(
                "{read:,} rows were read, but {counted:,} were accepted, rejected or skipped.",
                read=read,
                counted=counted,
            ),
            Message(
                "If rows of the `raw` tables were changed, restore the warehouse from a backup. "
                "Otherwise this is a fault in outagestats: please report it."
            ),
        )


def build_totals(warehouse: Warehouse, month: date | None) -> None:
    """Build the totals that indices are divided by, and compare the logs' own figures with ours."""
    chosen = pd.DataFrame({"run_month": [month]})
    warehouse.stage("intermediate.chosen_month", chosen, like="core.parameters")
    warehouse.build(
        "core.parameters",
        "core.basic_wages",
        "core.feeder_months",
        "core.scope_months",
        "audit.reconciliation",
    )


def find_lookalike_feeders(warehouse: Warehouse) -> None:
    """Pair each logged feeder that the register lacks with the registered ones that it may be."""
    feeders = warehouse.frame(
        "select feeder, feeder in (select feeder from raw.feeders) as is_registered "
        "from core.feeder_months group by feeder order by feeder"
    )
    names, is_registered = feeders["feeder"], feeders["is_registered"].astype(bool)
    lookalikes = find_lookalikes(names[~is_registered], names[is_registered])
    warehouse.stage("intermediate.lookalike_feeders", lookalikes)


def _feeder_names(warehouse: Warehouse, names: Names) -> pd.DataFrame:
    """Return the rows of core.feeder_names.

    For a feeder that is not in the register, a registered name that differs only in its codes
    is preferred as `nearest_feeder` to the one that is spelt most alike.
    """
    rows = names.feeder_rows()
    strangers = rows["feeder"][rows["nearest_feeder"].notna()].unique()
    if len(strangers):
        registered = [
            name for (name,) in warehouse.execute("select distinct feeder from raw.feeders")
        ]
        pairs = find_lookalikes(strangers, sorted(registered)).drop_duplicates("feeder")
        alike = rows["feeder"].map(pairs.set_index("feeder")["registered_feeder"])
        rows["nearest_feeder"] = alike.astype("str").fillna(rows["nearest_feeder"])
    return rows


def _resolve_names(warehouse: Warehouse, kind: str, names: Names) -> pd.DataFrame:
    spellings = warehouse.frame(
        "select text, row_count from intermediate.spellings where kind = ? order by first_place",
        kind,
    )
    texts = spellings["text"].astype("str")
    resolved = names.resolve(texts, spellings["row_count"])
    return pd.DataFrame({f"{kind}_text": texts, kind: resolved})
