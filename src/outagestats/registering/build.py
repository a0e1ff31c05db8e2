"""The `register` command: reads the logs and a list, pairs their feeders, and writes the file."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import pandas as pd

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import Workspace, find_table
from outagestats.ingest.reference import read_reference
from outagestats.language import (
    Assumption,
    Message,
    OnProgress,
    Progress,
    few,
    is_missing,
    speaking,
)
from outagestats.language.stored import assumption_rows
from outagestats.registering.feeder_list import FeederList, read_feeder_list
from outagestats.registering.pairing import Pair, pair_feeders
from outagestats.registering.register_text import register_csv
from outagestats.registering.replacing import REGISTER_NAME, filled_register, replace_register
from outagestats.registering.rows import rows_from_list, rows_from_logs, with_proposals_confirmed
from outagestats.registering.totals import sum_of_kva, total_notes
from outagestats.registering.trial import Seen, Trial, trial_of
from outagestats.results import RegisterResult
from outagestats.settings import default_language, read_settings

_NO_LOGS = Seen(
    pd.DataFrame(columns=["feeder", "substation", "installed_kva", "months"], dtype="str"),
    pd.DataFrame(),
)


def write_register(
    root: Path, source: Path | None, on_progress: OnProgress, *, may_overwrite: bool
) -> RegisterResult:
    """Write the workspace's register. Its warehouse is left as it is."""
    workspace = Workspace.at(root)
    settings = read_settings(workspace)
    earlier = filled_register(root, may_overwrite=may_overwrite)
    listed = None
    if source:
        on_progress(Progress("Reading {file}", file=source.name))
        vocabulary = read_reference(workspace.reference_dir, settings.layouts).vocabulary
        listed = read_feeder_list(source, settings.layouts, vocabulary)
    else:
        workspace.refuse_if_bare()
    has_logs = workspace.warehouse_path.exists() or bool(workspace.log_files())

    with trial_of(workspace, on_progress) as trial:
        before = after = logs = trial.without_register() if has_logs else _NO_LOGS
        pairs = _pair(logs.feeders, listed)
        with speaking(settings.reports.language or default_language()):
            if listed:
                rows = rows_from_list(listed, logs.feeders, pairs)
            else:
                rows = rows_from_logs(logs.feeders)
            content = register_csv(rows)
            confirmed = register_csv(with_proposals_confirmed(rows, pairs))
        if has_logs:
            on_progress(Progress("Checking {file}", file=REGISTER_NAME))
            after = trial.with_register(REGISTER_NAME, confirmed)
            before = (earlier and _with_earlier(trial, earlier)) or logs

    notes = [
        *_unlisted_notes(pairs, logs.feeders, listed),
        *total_notes(rows, listed, before.totals, after.totals),
        *_class_notes(rows),
        *(listed.notes if listed else []),
    ]
    copy = replace_register(root, content, may_overwrite=may_overwrite)
    return RegisterResult(
        path=find_table(root, "feeders") or root / REGISTER_NAME,
        copy_path=copy,
        feeders=rows,
        matches=_matches(pairs, logs.feeders, rows),
        register_kva=sum_of_kva(rows),
        network_kva_before=_last_total(before),
        network_kva_after=_last_total(after),
        assumptions=assumption_rows(notes),
    )


def _pair(logged: pd.DataFrame, listed: FeederList | None) -> list[Pair]:
    if not listed:
        return []
    feeders, names = logged["feeder"], set(listed.rows["feeder"])
    resolved = zip(feeders, listed.names.resolve(feeders), strict=True)
    known = {feeder: name for feeder, name in resolved if name in names}
    return pair_feeders(dict(zip(feeders, map(set, logged["months"]), strict=True)), names, known)


def _with_earlier(trial: Trial, register: Path) -> Seen | None:
    """Return what a run sees with the register that is being replaced; None if it refuses it."""
    with suppress(OutagestatsError), refusing_os_errors(register):
        return trial.with_register(register.name, register.read_bytes())
    return None


def _matches(pairs: list[Pair], logged: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    matches = pd.DataFrame(pairs, columns=["logged_name", "feeder", "match"], dtype="str")
    evidence = ["substation", "installed_kva"]
    in_logs = logged.set_index("feeder")[evidence].add_prefix("logged_")
    in_list = rows.groupby("feeder")[evidence].last()
    return matches.join(in_logs, on="logged_name").join(in_list, on="feeder")


def _last_total(seen: Seen) -> float | None:
    kva = seen.totals["installed_kva"].iloc[-1] if len(seen.totals) else None
    return None if is_missing(kva) else float(kva or 0)


def _unlisted_notes(
    pairs: list[Pair], logged: pd.DataFrame, listed: FeederList | None
) -> Iterator[Assumption]:
    names = [pair.logged for pair in pairs if pair.match == "none"]
    if listed and names:
        message = Message(
            "Not in {file}, so added at the end with {kva:,.0f} kVA: {feeders}. If one is listed "
            "under another name, or was split, its kVA now counts twice: make it an alias and "
            "delete its row, or correct the kVA.",
            file=listed.file,
            kva=logged.loc[logged["feeder"].isin(names), "installed_kva"].sum(),
            feeders=few(names, 5),
        )
        yield Assumption("unlisted_feeders", True, message)


def _class_notes(rows: pd.DataFrame) -> Iterator[Assumption]:
    classes = rows.groupby("feeder")["feeder_class"].last()
    if feeders := classes.index[classes.isna()].tolist():
        message = Message(
            "Fill in the class, which sets the limits, of {feeders}.", feeders=few(feeders)
        )
        yield Assumption("no_feeder_class", False, message)
