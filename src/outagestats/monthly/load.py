"""From the inputs to `core.interruptions`: the part of a run that `check` shares."""

from dataclasses import dataclass

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.compliance.rule_sets import limit_rows, read_rule_sets, rule_set_rows
from outagestats.compliance.wages import known_wages
from outagestats.ingest.classify import WORDING_COLUMNS, classify, unmatched_text
from outagestats.ingest.lookalikes import find_lookalikes
from outagestats.ingest.names import Names
from outagestats.ingest.overlaps import find_overlaps, join_continuations
from outagestats.ingest.reference import Reference, read_reference
from outagestats.ingest.registers import read_equipment, read_feeders
from outagestats.settings import Settings
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.reader import read_sql


@dataclass(frozen=True)
class Glossary:
    """What today's inputs say that the logs' names and words mean."""

    reference: Reference
    feeders: Names
    substations: Names


def load_side_inputs(
    warehouse: Warehouse, workspace: Workspace | None, settings: Settings
) -> Glossary:
    """Read, validate and store all but the logs."""
    root, reference_dir = (workspace.root, workspace.reference_dir) if workspace else (None, None)
    warehouse.add("core.parameters", _parameters(settings))

    rule_sets, rule_set_warnings = read_rule_sets(reference_dir, settings.compliance.rule_set)
    warehouse.add("core.rule_sets", rule_set_rows(rule_sets))
    warehouse.add("core.limits", limit_rows(rule_sets))
    warehouse.stage("intermediate.known_wages", known_wages(settings.compliance.basic_wage_usd))

    reference = read_reference(reference_dir, settings.layouts)
    feeder_names, substations = Names(), Names()
    feeders = read_feeders(root, settings.layouts, reference.vocabulary, feeder_names, substations)
    equipment = read_equipment(root, settings.layouts, reference.vocabulary, feeder_names)
    warehouse.add("core.typical_rates", reference.typical_rates)
    warehouse.add("raw.feeders", feeders.rows.reset_index(names="source_row"))
    warehouse.add("raw.equipment", equipment.rows.reset_index(names="source_row"))
    notes = [
        *(("side_table", note in feeders.warnings, note) for note in feeders.notes),
        *(("side_table", False, note) for note in (*reference.notes, *equipment.notes)),
        *rule_set_warnings,
    ]
    warehouse.add(
        "audit.assumptions", pd.DataFrame(notes, columns=["code", "is_warning", "message"])
    )
    return Glossary(reference, feeder_names, substations)


def interpret_logs(warehouse: Warehouse, glossary: Glossary) -> None:
    """Give every stored row in force its feeder and its categories, and each event one row."""
    warehouse.build("core.feeder_periods", "intermediate.loads", "intermediate.spellings")
    _resolve(warehouse, "feeder", glossary.feeders)
    warehouse.add("core.feeder_names", glossary.feeders.feeder_rows())
    warehouse.stage(
        "intermediate.substation_names", _resolve(warehouse, "substation", glossary.substations)
    )

    warehouse.build("intermediate.cancelled_rows")
    warehouse.define("intermediate.usable_rows")
    warehouse.build("intermediate.shared_days")
    if warehouse.execute("from intermediate.shared_days limit 1"):
        suspects = warehouse.frame(read_sql("intermediate.overlap_suspects"))
        warehouse.add("core.superseded_rows", find_overlaps(suspects))
    continued = join_continuations(warehouse.frame(read_sql("intermediate.continuation_suspects")))
    warehouse.stage("intermediate.continued_rows", continued)
    warehouse.add("core.superseded_rows", continued.drop(columns="ended_at"))
    warehouse.define("intermediate.log_rows")

    warehouse.build("intermediate.wordings")
    wordings = warehouse.frame(
        f"select {', '.join(WORDING_COLUMNS)}, row_count from intermediate.wordings"
    )
    reference = glossary.reference
    classified = classify(wordings, reference.vocabulary, reference.equipment_rules)
    warehouse.add("core.classifications", classified.drop(columns="row_count"))
    warehouse.add("audit.unmatched_text", unmatched_text(classified[classified["row_count"] > 0]))
    warehouse.build(
        "intermediate.overlapped_rows",
        "audit.files",
        "audit.decisions",
        "audit.rejections",
        "audit.skipped_rows",
    )


def build_interruptions(warehouse: Warehouse) -> None:
    """Build the rows that every figure rests on, and prove that none was lost on the way."""
    warehouse.build(
        "intermediate.stages",
        "core.interruptions",
        "core.months",
        "intermediate.overlap_findings",
        "intermediate.crowded_rows",
        "intermediate.excess_spells",
        "audit.findings",
        "audit.row_counts",
    )
    for file, read, accounted_for in warehouse.execute(
        "select source_file, rows_read, rows_accepted + rows_rejected + rows_skipped as total "
        "from audit.row_counts where rows_read != total"
    ):
        raise OutagestatsError(
            file,
            f"{read:,} rows were read, but {accounted_for:,} were accepted, rejected or skipped.",
            "If rows of the `raw` tables were changed, restore the warehouse from a backup. "
            "Otherwise this is a fault in outagestats: please report it.",
        )


def build_totals(warehouse: Warehouse) -> None:
    """Build the sizes that indices are divided by, and hold the logs' own figures against ours."""
    warehouse.build(
        "core.feeder_months",
        "intermediate.register_totals",
        "intermediate.network_totals",
        "core.scope_months",
        "audit.reconciliation",
    )


def weigh_left_out_rows(warehouse: Warehouse) -> None:
    """Find the most that the rows which are outside each figure could add to it."""
    feeders = warehouse.frame(
        "select feeder, feeder in (select feeder from raw.feeders) as is_registered "
        "from core.feeder_months group by feeder order by feeder"
    )
    names, is_registered = feeders["feeder"], feeders["is_registered"].astype(bool)
    lookalikes = find_lookalikes(names[~is_registered], names[is_registered])
    warehouse.stage("intermediate.lookalike_feeders", lookalikes)
    warehouse.build(
        "audit.suggested_aliases",
        "intermediate.set_aside_rows",
        "intermediate.zero_sizes",
        "audit.left_out_rows",
        "intermediate.worst_additions",
        "intermediate.period_months",
        "intermediate.worst_periods",
    )


def _resolve(warehouse: Warehouse, kind: str, names: Names) -> pd.DataFrame:
    spellings = warehouse.frame(
        "select text, row_count from intermediate.spellings where kind = ? order by first_place",
        kind,
    )
    texts = spellings["text"].astype("str")
    resolved = names.resolve(texts, spellings["row_count"])
    return pd.DataFrame({f"{kind}_text": texts, kind: resolved})


def _parameters(settings: Settings) -> pd.DataFrame:
    values = {
        "run_month": None,
        **settings.history.model_dump(),
        **{f"network_{name}": value for name, value in settings.network},
        **settings.indices.model_dump(),
        **settings.rates.model_dump(),
        **settings.compliance.model_dump(exclude={"rule_set", "basic_wage_usd"}),
    }
    return pd.DataFrame([values])
