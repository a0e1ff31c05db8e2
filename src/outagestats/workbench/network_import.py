"""Imports dropped network files to a private folder, and moves the result into the workspace."""

import secrets
import shutil
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO

from outagestats import api
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import NETWORK_TABLES, Workspace, find_table
from outagestats.language import OnProgress, say
from outagestats.prediction.importers.command import Imported, import_into
from outagestats.prediction.importers.request import ImportRequest
from outagestats.reporting.asked_files import refuse_if_open, write_together
from outagestats.results import PredictResult
from outagestats.workbench.files.saving import place_to_set_aside


@dataclass(frozen=True)
class NetworkDraft:
    """Dropped files, and what came of importing them. Nothing of it counts until it is accepted.

    Attributes:
        source: The one file that was dropped, or the folder of them all.
        error: Why the files, or the model that they gave, cannot be used.
        id: Of this attempt. A form sends it back, so that only what was seen is accepted.
    """

    source: Path
    request: ImportRequest
    imported: Imported | None = None
    prediction: PredictResult | None = None
    error: OutagestatsError | None = None
    id: str = field(default_factory=lambda: secrets.token_hex(6))


def receive_network(workspace: Workspace, files: Sequence[tuple[str, BinaryIO]]) -> NetworkDraft:
    """Keep the dropped files, in place of any earlier ones. A TOML file among them is a mapping."""
    discard_draft(workspace)
    folder = _drafts_dir(workspace) / say("files")
    for name, content in files:
        with refusing_os_errors(name, is_writing=True):
            folder.mkdir(parents=True, exist_ok=True)
            with (folder / name).open("wb") as target:
                shutil.copyfileobj(content, target)
    paths = [folder / name for name, _ in files]
    mappings = [path for path in paths if path.suffix.lower() == ".toml"]
    others = [path for path in paths if path not in mappings]
    request = ImportRequest(mapping=str(mappings[0]) if mappings else None)
    return NetworkDraft(others[0] if len(others) == 1 else folder, request)


def try_import(workspace: Workspace, draft: NetworkDraft, on_progress: OnProgress) -> NetworkDraft:
    """Import the files, and evaluate the model as a run would. A refusal is kept, not raised."""
    draft = NetworkDraft(draft.source, draft.request)
    folder = _drafts_dir(workspace) / "model"
    shutil.rmtree(folder, ignore_errors=True)
    try:
        imported = import_into(
            draft.source,
            folder,
            draft.request,
            on_progress,
            may_overwrite=True,
            shown_as=Path(draft.source.name),
        )
        draft = replace(draft, imported=imported)
        if imported.conversion.sections:
            draft = replace(draft, prediction=api.predict(folder, workspace=workspace.root))
    except OutagestatsError as error:
        return replace(draft, error=error)
    return draft


def accept_draft(workspace: Workspace, imported: Imported, drafts: Sequence[str]) -> Path | None:
    """Make the model the workspace's, with the named `drafts` of the inventory.

    Return the folder that has a copy of each file that was replaced, if any was.
    """
    with refusing_os_errors(imported.folder):
        made = {path.name: path.read_bytes() for path in imported.files}
    contents = {workspace.network_dir / name: content for name, content in made.items()}
    contents |= {workspace.root / f"{stem}.csv": made[f"{stem}.csv"] for stem in drafts}
    tables = [
        *(find_table(workspace.network_dir, stem) for stem in NETWORK_TABLES),
        *(find_table(workspace.root, stem) for stem in drafts),
    ]
    replaced = {*filter(None, tables), *(path for path in contents if path.exists())}
    for path in replaced:
        refuse_if_open(path)
    with refusing_os_errors(workspace.root, is_writing=True):
        copies = _copy_aside(workspace, replaced) if replaced else None
        write_together(contents)
        # A run refuses a table that is there twice, such as sections.xlsx beside sections.csv.
        for path in replaced - contents.keys():
            if not any(path.samefile(new) for new in contents):
                path.unlink()
    return copies


def _copy_aside(workspace: Workspace, paths: set[Path]) -> Path:
    folder = place_to_set_aside(workspace, "")
    for path in paths:
        copy = folder / path.relative_to(workspace.root)
        copy.parent.mkdir(exist_ok=True)
        shutil.copy2(path, copy)
    return folder


def discard_draft(workspace: Workspace) -> None:
    """Delete our copies of the dropped files, and their import."""
    shutil.rmtree(_drafts_dir(workspace), ignore_errors=True)


def _drafts_dir(workspace: Workspace) -> Path:
    return workspace.state_dir / "network-import"
