"""Loads a workspace's input files: the settings, the rule sets, the registers and the logs."""

from copy import deepcopy

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.threads import alongside
from outagestats.common.workspace import Workspace
from outagestats.compliance.rule_sets import limit_rows, read_rule_sets, rule_set_rows
from outagestats.compliance.wages import known_wages
from outagestats.history import originals
from outagestats.history.loads import Loader
from outagestats.ingest.consumers import consumer_rows, read_consumers
from outagestats.ingest.corrections.reader import CorrectionsFile, read_corrections
from outagestats.ingest.expectations import import_validator
from outagestats.ingest.names import Names
from outagestats.ingest.reference import read_reference
from outagestats.ingest.registers import read_equipment, read_feeders
from outagestats.language import Message, joined, listed, place
from outagestats.language.stored import assumption_rows, stored_message
from outagestats.monthly.context import Run
from outagestats.monthly.intake import Naming
from outagestats.settings import Settings
from outagestats.warehouse.builder import Warehouse


def load_workspace(run: Run) -> tuple[Naming, CorrectionsFile]:
    """Keep the bytes of every input file, read what is new, and record the files' hashes."""
    warehouse, workspace, scratch_dir = run.warehouse, run.workspace, run.new_reports_dir.parent
    side_files = workspace.side_files()
    log_files = {} if run.request.forgets else workspace.log_files()
    hashes = originals.keep(warehouse, side_files)
    run.record.input_hashes = [{"file": name, "sha256": hashes[name]} for name in hashes]
    run.record.settings = run.settings.model_dump_json()
    log_hashes = alongside(lambda: originals.keep(warehouse, log_files), import_validator)
    with warehouse.loading_logs():
        naming = load_side_inputs(warehouse, workspace, run.settings)
        corrections = read_corrections(
            workspace.root, run.settings.layouts, naming.reference.vocabulary
        )
        for name, path in side_files.items():
            originals.confirm(path, name, hashes[name])
        loader = Loader(warehouse, run.run_id, run.settings.layouts, run.on_progress)
        if run.request.forgets:
            loader.forget(run.request.forgets, workspace, scratch_dir)
        else:
            loader.load_folder(log_files, log_hashes, scratch_dir)
    run.record.input_hashes += [
        {"file": f"logs/{name}", "sha256": sha256}
        for name, sha256 in warehouse.execute(
            "select source_file, sha256 from audit.loads where status = 'in_force' order by load_id"
        )
    ]
    return naming, corrections


def load_side_inputs(
    warehouse: Warehouse, workspace: Workspace | None, settings: Settings
) -> Naming:
    """Read, validate and store every input but the logs."""
    root, reference_dir = (workspace.root, workspace.reference_dir) if workspace else (None, None)
    warehouse.stage("intermediate.settings", _settings_row(settings), like="core.parameters")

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
    notes = [*feeders.notes, *reference.notes, *equipment.notes, *rule_set_warnings]
    warehouse.add("audit.assumptions", assumption_rows(notes))
    return Naming(reference, feeder_names, substations)


def load_consumers(run: Run, naming: Naming) -> None:
    """Read, validate and stage the consumers. Call it once the logs' feeders have their names."""
    consumers = read_consumers(
        run.workspace.root, run.settings.layouts, naming.reference.vocabulary
    )
    # On a copy, so that a feeder which only this list names is given to no log.
    rows = consumer_rows(consumers, deepcopy(naming.feeders))
    run.warehouse.stage("intermediate.consumer_rows", rows)
    run.warehouse.add("audit.assumptions", assumption_rows(consumers.notes))


def refuse_bad_logs(run: Run) -> None:
    """Refuse logs with no usable row; and with --strict, logs with any rejected row."""
    has_rows = bool(run.warehouse.execute("from intermediate.log_rows limit 1"))
    if has_rows and not run.request.is_strict:
        return
    # A log that has left logs/ can no longer be corrected, and would refuse every run.
    rejections = run.warehouse.table(
        "audit.rejections",
        "source_file in (select source_file from intermediate.loads where is_in_logs)",
    )
    problems = []
    for row in rejections.to_dict("records"):
        reason = stored_message(row, "reason")
        if isinstance(found := row["found"], str) and found:
            reason = Message("{reason} (found '{found}')", reason=reason, found=found)
        source = place(row["source_file"], row["source_sheet"], row["source_row"])
        problems.append(joined([source, reason], ": "))
    if not has_rows:
        cause = Message("holds no usable interruption.{rows}", rows=listed(problems))
        raise OutagestatsError(run.workspace.logs_dir, cause, Message("Correct or add a log."))
    if problems:
        raise OutagestatsError(
            run.workspace.logs_dir,
            Message("has bad rows, which --strict refuses.{rows}", rows=listed(problems)),
            Message("Correct the rows, or run without --strict."),
        )


def _settings_row(settings: Settings) -> pd.DataFrame:
    values = {
        **settings.history.model_dump(),
        **{f"network_{name}": value for name, value in settings.network},
        **settings.indices.model_dump(),
        **settings.rates.model_dump(),
        **settings.compliance.model_dump(exclude={"rule_set", "basic_wage_usd", "consumer_limits"}),
    }
    return pd.DataFrame([values])
