"""Keeps dropped files outside logs/ until the user has seen how they are read."""

import re
import secrets
import shutil
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import BaseModel, ValidationError

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import Workspace, is_clutter
from outagestats.language import Message, harmless
from outagestats.reporting.asked_files import write_together

_BARRED_ON_WINDOWS = re.compile(r'[<>:"/\\|?*\t\n\ufffd]')
_DEVICE_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
_MOST_NAME_BYTES = 150


class _Note(BaseModel):
    name: str
    keys: dict[str, Any] | None = None


@dataclass(frozen=True)
class Upload:
    """A file that waits. It outlasts a reload, and the server too.

    Attributes:
        name: The one that it is to have below logs/.
        keys: The `[[layouts]]` keys that the user is choosing; None if the settings' stand.
    """

    folder: Path
    name: str
    keys: dict[str, Any] | None = None

    @property
    def id(self) -> str:
        """Its name in addresses."""
        return self.folder.name

    @property
    def path(self) -> Path:
        """Where its bytes are. It has the user's name for it, which refusals quote."""
        return self.folder / "file" / self.name.rpartition("/")[2]

    def with_keys(self, keys: dict[str, Any] | None) -> "Upload":
        """Remember how the user wants it read."""
        note = _Note(name=self.name, keys=keys)
        write_together({self.folder / "note.json": note.model_dump_json().encode()})
        return Upload(self.folder, self.name, keys)

    def discard(self) -> None:
        """Delete our copy."""
        shutil.rmtree(self.folder, ignore_errors=True)


def safe_name(given: str) -> str:
    """Return a browser's name for a file as one that stays in its folder, on every system."""
    name = re.split(r"[/\\]", unicodedata.normalize("NFC", given))[-1]
    name = without_barred_marks(name).strip(" .")
    name = name.encode(errors="ignore")[-_MOST_NAME_BYTES:].decode(errors="ignore").lstrip(" .")
    if not name or is_clutter(name) or _DEVICE_NAME.fullmatch(name):
        cause = Message("has the name of a temporary or system file, which no run would read.")
        remedy = Message("Choose the export itself, or rename it.")
        raise OutagestatsError(harmless(given), cause, remedy)
    return name


def without_barred_marks(name: str) -> str:
    """Replace what a file's name cannot hold on Windows."""
    return _BARRED_ON_WINDOWS.sub("_", harmless(name))


def receive(workspace: Workspace, name: str, source: BinaryIO) -> Upload:
    """Copy a file to where uploads wait."""
    upload = Upload(_uploads_dir(workspace) / secrets.token_hex(6), name)
    try:
        with refusing_os_errors(name, is_writing=True):
            upload.path.parent.mkdir(parents=True)
            with upload.path.open("wb") as target:
                shutil.copyfileobj(source, target)
        # The note comes last, so that half a file never waits.
        return upload.with_keys(None)
    except BaseException:
        upload.discard()
        raise


def waiting_uploads(workspace: Workspace) -> dict[str, Upload]:
    """Return the files that wait, by id, in the order of their names."""
    uploads = []
    for path in _uploads_dir(workspace).glob("*/note.json"):
        with suppress(OSError, ValidationError):
            note = _Note.model_validate_json(path.read_bytes())
            uploads.append(Upload(path.parent, note.name, note.keys))
    return {upload.id: upload for upload in sorted(uploads, key=lambda u: (u.name, u.id))}


def _uploads_dir(workspace: Workspace) -> Path:
    return workspace.state_dir / "uploads"
