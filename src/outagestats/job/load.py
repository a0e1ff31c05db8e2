"""From input files to `core.interruptions`: the part of a run that `check` shares."""

from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd
import pyarrow as pa

from outagestats.compliance.rule_sets import limit_rows, read_rule_sets, rule_set_rows
from outagestats.errors import OutagestatsError
from outagestats.ingest.classify import WORDING_COLUMNS, classify, unmatched_text
from outagestats.ingest.intake import take_in_logs
from outagestats.ingest.names import Names
from outagestats.ingest.reference import read_reference
from outagestats.ingest.registers import read_equipment, read_feeders
from outagestats.settings import Settings
from outagestats.tomlfile import read_toml
from outagestats.warehouse.builder import Warehouse
from outagestats.workspace import Workspace


def load_inputs(
    warehouse: Warehouse,
    workspace: Workspace | None,
    log_files: Mapping[str, Path],
    on_file: Callable[[str], None],
) -> None:
    """Read and validate the settings, the side tables and the logs, and store them."""
    settings = Settings()
    if workspace and (settings_path := workspace.find_settings()):
        settings = read_toml(settings_path, Settings)
    root, reference_dir = (workspace.root, workspace.reference_dir) if workspace else (None, None)
    warehouse.add("core.parameters", _parameters(settings))

    rule_sets = read_rule_sets(reference_dir, settings.compliance.rule_set)
    warehouse.add("core.rule_sets", rule_set_rows(rule_sets))
    warehouse.add("core.limits", limit_rows(rule_sets))

    reference = read_reference(reference_dir, settings.layouts)
    feeder_names, substations = Names(), Names()
    feeders = read_feeders(root, settings.layouts, reference.vocabulary, feeder_names, substations)
    equipment = read_equipment(root, settings.layouts, reference.vocabulary, feeder_names)
    warehouse.add("core.typical_rates", reference.typical_rates)
    warehouse.add("raw.feeders", feeders.rows.reset_index(names="source_row"))
    warehouse.add("raw.equipment", equipment.rows.reset_index(names="source_row"))
    notes = pd.DataFrame({"message": [*reference.notes, *feeders.notes, *equipment.notes]})
    warehouse.add("audit.assumptions", notes.assign(code="side_table", is_warning=False))

    logs = take_in_logs(log_files, settings.layouts, feeder_names, substations, on_file)
    while logs:
        warehouse.add(*logs.popitem())
    # Arrow keeps freed memory for itself, and DuckDB is about to need it.
    pa.default_memory_pool().release_unused()
    warehouse.add("core.feeder_names", feeder_names.feeder_rows())
    wordings = warehouse.frame(
        f"select {', '.join(WORDING_COLUMNS)}, count(*) as row_count from raw.log_rows group by all"
    )
    classified = classify(wordings, reference.vocabulary, reference.equipment_rules)
    warehouse.add("core.classifications", classified.drop(columns="row_count"))
    warehouse.add("audit.unmatched_text", unmatched_text(classified))


def build_interruptions(warehouse: Warehouse) -> None:
    """Build the rows that every figure rests on, and prove that none was lost on the way."""
    warehouse.build(
        "core.feeder_periods",
        "staging.stages",
        "core.interruptions",
        "core.months",
        "audit.findings",
        "audit.reconciliation",
        "audit.row_counts",
    )
    for file, read, accounted_for in warehouse.execute(
        "select source_file, rows_read, rows_accepted + rows_rejected + rows_skipped as total "
        "from audit.row_counts where rows_read != total"
    ):
        raise OutagestatsError(
            file,
            f"{read:,} rows were read, but {accounted_for:,} were accepted, rejected or skipped.",
            "This is a fault in outagestats. Please report it, with the file if you can.",
        )


def _parameters(settings: Settings) -> pd.DataFrame:
    values = {
        "run_month": None,
        **settings.history.model_dump(),
        **{f"network_{name}": value for name, value in settings.network},
        **settings.indices.model_dump(),
        **settings.rates.model_dump(),
        **settings.compliance.model_dump(exclude={"rule_set"}),
    }
    return pd.DataFrame([values])
