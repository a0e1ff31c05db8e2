"""A workspace: the folder of one distributor, and where things lie in it."""

import hashlib
import re
import shutil
import stat
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from outagestats.common.assets import REFERENCE_DIR, SAMPLE_DATA_DIR
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.languages import default_language, language_in
from outagestats.language import Message

SETTINGS_NAME = "outagestats.toml"
WAREHOUSE_NAME = "outages.duckdb"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
# Notepad adds .txt to a name unless it is told not to.
TOML_SUFFIXES = (".toml", ".toml.txt")
_ROOT_TABLES = ("feeders", "equipment", "consumers", "corrections")
_LOGO_SUFFIXES = (".png", ".jpg", ".jpeg", ".svg")
NETWORK_TABLES = ("sections", "loads", "ties")
_REFERENCE_TABLES = ("vocabulary", "equipment_rules", "typical_rates")
REMARKS_PREFIX = "observaciones_"
BLANK_FILES_DIR = REFERENCE_DIR / "templates"
_DEMO_MARKER = "true_rates.csv"
_DEMO_FOLDERS = ("logs", "network", "planning", "studies")
_DEMO_CLOSING = ("corrections.csv", f"{REMARKS_PREFIX}*.txt")
# The marker is copied last, so that only a whole demo has it.
_DEMO_FILES = ("feeders.csv", "equipment.csv", "consumers.csv", "README.md", _DEMO_MARKER)
# What Office, editors, Windows and macOS leave in a folder.
_CLUTTER = re.compile(
    r"\..*|~\$.*|.*~|.*\.tmp|.*zone\.identifier|(eh)?thumbs\.db|desktop\.ini|icon\r|__macosx"
    r"|\$recycle\.bin",
    re.IGNORECASE | re.DOTALL,
)


@dataclass(frozen=True)
class Workspace:
    """The folder of one distributor: its logs, registers, settings, warehouse and reports."""

    root: Path

    @classmethod
    def at(cls, root: Path) -> "Workspace":
        """Return the workspace at `root`, or refuse if that is not a folder."""
        if not root.is_dir():
            cause = Message("is not a folder.")
            remedy = Message(
                "Give the workspace: the folder that holds logs/. `outagestats init` makes one."
            )
            raise OutagestatsError(root, cause, remedy)
        return cls(root)

    def find_settings(self) -> Path | None:
        """Return the path of the settings file, if there is one."""
        return _find_file(self.root, Path(SETTINGS_NAME).stem, TOML_SUFFIXES)

    def find_logo(self) -> Path | None:
        """Return the path of the picture that heads the PDF, if there is one."""
        return _find_file(self.root, "logo", _LOGO_SUFFIXES)

    def find_remarks(self, month: date) -> Path | None:
        """Return the path of the engineer's remarks on a month, if there are any."""
        return _find_file(self.root, f"{REMARKS_PREFIX}{month:%Y-%m}", (".txt", ".txt.txt"))

    @property
    def warehouse_path(self) -> Path:
        """The published DuckDB file."""
        return self.root / WAREHOUSE_NAME

    @property
    def logs_dir(self) -> Path:
        """The folder of the interruption logs."""
        return self.root / "logs"

    @property
    def reports_dir(self) -> Path:
        """The folder of the reports, with a subfolder for each month."""
        return self.root / "reports"

    @property
    def reference_dir(self) -> Path:
        """The folder of the user's own vocabulary, rules, typical rates and rule sets."""
        return self.root / "reference"

    @property
    def network_dir(self) -> Path:
        """The folder of the network model's tables."""
        return self.root / "network"

    @property
    def has_network(self) -> bool:
        """Whether any table of a network model is there."""
        return any(find_table(self.network_dir, stem) for stem in NETWORK_TABLES)

    @property
    def state_dir(self) -> Path:
        """The folder for locks, drafts and the records of runs that published nothing."""
        return self.root / ".outagestats"

    @property
    def slug(self) -> str:
        """A name for Prefect. The hash tells apart two folders that are called the same."""
        root = self.root.resolve()
        letters = unicodedata.normalize("NFKD", root.name).encode("ascii", "ignore").decode()
        digest = hashlib.sha256(printable(root).encode()).hexdigest()[:6]
        return "-".join([*re.findall("[a-z0-9]+", letters.lower()), digest])

    def log_files(self) -> dict[str, Path]:
        """Return every log by its name below logs/, in the same order on every system."""
        with refusing_os_errors(self.logs_dir):
            paths = list(walk(self.logs_dir)) if self.logs_dir.is_dir() else []
        return dict(sorted((printable(path.relative_to(self.logs_dir)), path) for path in paths))

    def log_name(self, path: Path) -> str | None:
        """Return a path's name below logs/, or None if it is elsewhere."""
        place, logs_dir = path.parent.resolve() / path.name, self.logs_dir.resolve()
        return printable(place.relative_to(logs_dir)) if place.is_relative_to(logs_dir) else None

    def side_files(self) -> dict[str, Path]:
        """Return every input but the logs, by its path in the workspace."""
        paths = [
            self.find_settings(),
            *(find_table(self.root, stem) for stem in _ROOT_TABLES),
            *(find_table(self.reference_dir, stem) for stem in _REFERENCE_TABLES),
            *(find_table(self.network_dir, stem) for stem in NETWORK_TABLES),
            *rule_set_files(self.reference_dir),
        ]
        return {printable(path.relative_to(self.root)): path for path in paths if path}

    def refuse_if_bare(self) -> None:
        """Refuse a folder with no log and no warehouse, before anything is written in it."""
        if not self.warehouse_path.exists() and not self.log_files():
            cause = Message("holds no interruption log.")
            remedy = Message(
                "Copy the logs (CSV, workbooks or Parquet) into that folder, and run again."
            )
            raise OutagestatsError(self.logs_dir, cause, remedy)


def printable(name: Path | str) -> str:
    """Return a file's name as valid UTF-8, which one from a Windows archive may not be."""
    text = name.as_posix() if isinstance(name, Path) else name
    return text.encode(errors="backslashreplace").decode()


def find_table(folder: Path, stem: str) -> Path | None:
    """Find the optional table `stem`, in whichever format the user saved it."""
    # Windows hides extensions, so "feeders.csv" is often saved as feeders.csv.xlsx.
    doubled = [first + second for first in TABLE_SUFFIXES for second in TABLE_SUFFIXES]
    return _find_file(folder, stem, [*TABLE_SUFFIXES, *doubled])


def rule_set_files(reference_dir: Path) -> list[Path]:
    """List the user's rule sets. Subfolders are not read, as they may hold superseded ones."""
    folder = reference_dir / "rule_sets"
    with refusing_os_errors(folder):
        paths = sorted(visible_entries(folder)) if folder.is_dir() else []
        return [p for p in paths if p.name.lower().endswith(TOML_SUFFIXES) and not p.is_dir()]


def _find_file(folder: Path, stem: str, suffixes: Sequence[str]) -> Path | None:
    names = {stem + suffix for suffix in suffixes}
    with refusing_os_errors(folder):
        entries = folder.iterdir() if folder.is_dir() else []
        found = sorted(path for path in entries if path.name.lower() in names)
    if len(found) > 1:
        cause = Message("holds both {one} and {other}.", one=found[0].name, other=found[1].name)
        remedy = Message("Keep the current one, and move the other out of the folder.")
        raise OutagestatsError(folder, cause, remedy)
    return found[0] if found else None


def create_blank(root: Path, **report_settings: str | None) -> Workspace:
    """Add the settings, blank tables and logs/ that `root` lacks. Overwrites nothing.

    Their comments and headings are in the workspace's language. The Spanish tables begin with a
    byte order mark, without which Excel garbles their accents.
    """
    workspace = Workspace(root)
    asked = report_settings.get("language")
    folder = BLANK_FILES_DIR / (
        language_in(workspace.find_settings()) or asked or default_language()
    )
    with refusing_os_errors(root, is_writing=True):
        workspace.logs_dir.mkdir(parents=True, exist_ok=True)
        for template in folder.glob("*.csv"):
            if not find_table(root, template.stem):
                shutil.copyfile(template, root / template.name)
        if not workspace.find_settings():
            text = (folder / SETTINGS_NAME).read_text(encoding="utf-8")
            for key, value in report_settings.items():
                if value:
                    text = re.sub(f"# {key} = .*", f'{key} = "{value}"', text)
            (root / SETTINGS_NAME).write_text(text, encoding="utf-8")
    return workspace


def create_demo(root: Path, **report_settings: str | None) -> Workspace:
    """Copy the sample data to `root`. An earlier demo is kept as it is, edits included."""
    if (root / _DEMO_MARKER).is_file():
        return Workspace(root)
    with refusing_os_errors(root, is_writing=True):
        if root.exists() and any(root.iterdir()):
            raise OutagestatsError(
                root,
                Message("is not empty, and the demo's synthetic data must not mix with real data."),
                Message("Give a new or empty folder."),
            )
        closing = [path.name for name in _DEMO_CLOSING for path in SAMPLE_DATA_DIR.glob(name)]
        for name in (*_DEMO_FOLDERS, *closing, *_DEMO_FILES):
            for source in walk(SAMPLE_DATA_DIR / name):
                target = root / source.relative_to(SAMPLE_DATA_DIR)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
    return create_blank(root, **report_settings)


def walk(path: Path) -> Iterable[Path]:
    """Yield the files that a user put under a path. Unlike `rglob`, it fails on unreadable ones."""
    if not path.is_dir():
        yield path
        return
    for entry in visible_entries(path):
        yield from walk(entry)


def visible_entries(folder: Path) -> Iterable[Path]:
    """Yield a folder's entries, without those that Office and operating systems leave there."""
    for entry in folder.iterdir():
        if not is_clutter(entry.name) and not _is_hidden_by_windows(entry):
            yield entry


def is_clutter(name: str) -> bool:
    """Tell whether a file of this name is passed over, as one that no user put there."""
    return bool(_CLUTTER.fullmatch(name))


def _is_hidden_by_windows(path: Path) -> bool:
    return bool(getattr(path.lstat(), "st_file_attributes", 0) & stat.FILE_ATTRIBUTE_HIDDEN)
