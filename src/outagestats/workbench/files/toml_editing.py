"""Edits the settings or a rule set with tomlkit, which keeps their comments."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Generic

import tomlkit
from tomlkit.exceptions import TOMLKitError

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import Model, TomlFile, read_toml
from outagestats.common.workspace import SETTINGS_NAME, Workspace
from outagestats.language import Message, joined
from outagestats.settings import Settings
from outagestats.workbench.files.saving import bytes_of, refuse_if_changed, save, version_of


class EditableToml(Generic[Model]):
    """A TOML file as it is on disk. Edits go into `document`, and wait to be saved."""

    def __init__(self, path: Path, model: type[Model], like: Path | None = None) -> None:
        """Read the file. If there is none, start from the file `like`, or from nothing."""
        self.path, self._model = path, model
        content = bytes_of(path)
        self.version = version_of(content)
        self._line_end = "\r\n" if b"\r" in (content or b"") else "\n"
        source, text = path if content is not None else like, ""
        if source:
            # Its refusal names the line.
            TomlFile(source)
            with open_text(source, source.name) as file:
                text = file.read()
        try:
            self.document: Any = tomlkit.parse(text.replace("\u00a0", " "))
        except TOMLKitError as error:
            cause = Message("cannot be changed from here: {error}", error=str(error))
            remedy = Message("Type that line again in Notepad, with plain quotation marks.")
            raise OutagestatsError(path.name, cause, remedy) from error

    def set_keys(self, section: str, values: Mapping[str, object]) -> None:
        """Set keys of a section. None removes a key, which leaves it to its default."""
        for key, value in values.items():
            table = self.document.get(section)
            if value is None and table and key in table:
                del table[key]
            elif value is not None and table is None:
                self.document[section] = {key: value}
            elif value is not None and table.get(key) != value:
                table[key] = value

    def validated(self) -> Model:
        """Return the edited file as a run would read it, or refuse it."""
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, self.path.name)
            path.write_bytes(self.content)
            try:
                return read_toml(path, self._model)
            except OutagestatsError as error:
                cause = joined([error.message.arguments["cause"]])
                remedy = Message("Nothing was saved.")
                raise OutagestatsError(self.path.name, cause, remedy) from error

    def save(self, seen: str) -> None:
        """Write the edits, if they are valid and the file is the version that was `seen`."""
        refuse_if_changed(self.path, seen)
        self.validated()
        save(self.path, self.content, self.version)

    @property
    def content(self) -> bytes:
        """The edited file, in UTF-8 and with the line ends that it had."""
        return tomlkit.dumps(self.document).replace("\n", self._line_end).encode()


def editable_settings(workspace: Workspace) -> EditableToml[Settings]:
    """Read a workspace's settings, to edit them."""
    return EditableToml(workspace.find_settings() or workspace.root / SETTINGS_NAME, Settings)


def as_inline(table: Mapping[str, object]) -> tomlkit.items.InlineTable:
    """Return a table that is written on one line, so that the comments below it stay in place."""
    inline = tomlkit.inline_table()
    inline.update(table)
    return inline
