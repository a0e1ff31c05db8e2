"""Recognises the format of a file, a folder or a zip, which it unpacks to a temporary folder."""

import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import is_clutter, printable, visible_entries
from outagestats.language import Message

# docs/importing.md states the same figures.
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_ZIPPED_FILES = 20_000
_MOST_FOLDERS_DEEP = 6
_GIS_SUFFIXES = (".gpkg", ".shp", ".dbf")
_CYME_MARK = re.compile(rb"CYME_VERSION\s*=|^FORMAT_\w+=", re.MULTILINE)
_LIBRARIES = {"gis": ("pyogrio", "pyproj", "shapely"), "opendss": ("opendssdirect",), "cyme": ()}
_UNPACK_IT = Message("If you trust it, unpack it yourself and give the folder.")


@dataclass(frozen=True)
class Source:
    """The files to import.

    Attributes:
        format: gis, opendss or cyme.
        files: Those of that format. A geodatabase is one, though it is a folder.
        given: The path as the user knows it.
        root: What that path stands for: itself, a copy of it, or the folder of a zip's files.
    """

    format: str
    files: list[Path]
    given: Path
    root: Path

    def shown(self, path: Path) -> str:
        """Name a file as the user knows it."""
        is_within = path.is_relative_to(self.root)
        return printable(self.given / path.relative_to(self.root) if is_within else path)

    def may_read(self, path: Path) -> bool:
        """Tell whether a script may read a file. One in a zip or an upload must stay within it."""
        folder = self.root if self.root.is_dir() else self.root.parent
        return self.root == self.given or path.resolve().is_relative_to(folder.resolve())


def damaged(place: str | Path | Message, why: Message) -> OutagestatsError:
    """Return the refusal of a file that cannot be read."""
    cause = Message("is damaged or cut off ({why}).", why=why)
    return OutagestatsError(place, cause, Message("Export it or copy it again."))


@contextmanager
def opened_source(path: Path, given: Path) -> Iterator[Source]:
    """Yield the files to import. Those of a zip last until the `with` block ends.

    `given` is the name of `path` in messages.
    """
    with refusing_os_errors(given):
        path.stat()
    if path.suffix.lower() != ".zip" or path.is_dir():
        yield _recognise(given, path)
        return
    with tempfile.TemporaryDirectory() as temporary:
        # GDAL knows a geodatabase by its folder's ending, and some are zipped with no folder.
        folder = Path(temporary).resolve() / "files"
        _unzip(path, given, folder)
        if any(folder.glob("*.gdbtable")):
            folder = folder.rename(folder.with_suffix(".gdb"))
        yield _recognise(given, folder)


def _unzip(path: Path, given: Path, folder: Path) -> None:
    try:
        with refusing_os_errors(given), zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            _refuse_if_too_large(given, members)
            folder.mkdir()
            for member in members:
                # Windows writes backslashes. No name may lead out of the folder.
                parts = [part for part in re.split(r"[/\\:]", member.filename) if part.strip(". ")]
                if parts and not any(map(is_clutter, parts)):
                    target = folder.joinpath(*parts)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    # zipfile stops at the size that a member declares.
                    with archive.open(member) as packed, target.open("wb") as unpacked:
                        shutil.copyfileobj(packed, unpacked)
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError) as error:
        raise damaged(given, Message("it cannot be unpacked")) from error
    except RuntimeError as error:
        cause = Message("has a password, or is packed in a way that cannot be read.")
        raise OutagestatsError(given, cause, _UNPACK_IT) from error


def _refuse_if_too_large(path: Path, members: list[zipfile.ZipInfo]) -> None:
    if (size_bytes := sum(member.file_size for member in members)) > MAX_UNPACKED_BYTES:
        sizes = {"size": size_bytes / 2**30, "most": MAX_UNPACKED_BYTES / 2**30}
        cause = Message("unpacks to {size:,.2f} GiB, over the limit of {most:g} GiB.", **sizes)
        raise OutagestatsError(path, cause, _UNPACK_IT)
    if len(members) > MAX_ZIPPED_FILES:
        cause = Message("holds more files than the limit of {most:,}.", most=MAX_ZIPPED_FILES)
        raise OutagestatsError(path, cause, _UNPACK_IT)


def _recognise(given: Path, root: Path) -> Source:
    found: dict[str, list[Path]] = {}
    with refusing_os_errors(given):
        for path in _candidates(root):
            if source_format := _format_of(path):
                found.setdefault(source_format, []).append(path)
    if not found:
        cause = Message("holds no network that can be imported.")
        remedy = Message(
            "Give a geodatabase (.gdb), a GeoPackage (.gpkg), shapefiles, an OpenDSS script (.dss) "
            "or CYME's text export; as a file, a folder or a zip."
        )
        raise OutagestatsError(given, cause, remedy)
    if len(found) > 1:
        names = [Message("{name:@import_format}", name=name) for name in sorted(found)]
        cause = Message("holds files of several kinds: {kinds}.", kinds=names)
        raise OutagestatsError(given, cause, Message("Give the file or the folder of just one."))
    [(source_format, files)] = found.items()
    if missing := [name for name in _LIBRARIES[source_format] if not find_spec(name)]:
        cause = Message("needs libraries that are not installed: {names}.", names=missing)
        remedy = Message('Install them with: pip install "outagestats[import]"')
        raise OutagestatsError(given, cause, remedy)
    return Source(source_format, files, given, root)


def _candidates(path: Path) -> list[Path]:
    """List a folder's files. One shapefile, or one of CYME's files, brings those beside it."""
    if path.is_dir():
        return sorted(_files_below(path, _MOST_FOLDERS_DEEP))
    if path.suffix.lower() in (".shp", ".dbf"):
        beside = visible_entries(path.parent)
        return sorted(each for each in beside if each.suffix.lower() in (".shp", ".dbf"))
    if _format_of(path) == "cyme":
        return sorted(each for each in visible_entries(path.parent) if _format_of(each) == "cyme")
    return [path]


def _files_below(path: Path, levels: int) -> Iterator[Path]:
    if not path.is_dir() or path.suffix.lower() == ".gdb":
        yield path
    elif levels:
        for entry in visible_entries(path):
            yield from _files_below(entry, levels - 1)


def _format_of(path: Path) -> str | None:
    suffix = path.suffix.lower()
    if path.is_dir():
        return "gis" if suffix == ".gdb" else None
    if suffix in _GIS_SUFFIXES:
        return "gis"
    if suffix == ".dss":
        return "opendss"
    if suffix != ".txt":
        return None
    with path.open("rb") as file:
        # Without its zeros, UTF-16 reads as ASCII.
        return "cyme" if _CYME_MARK.search(file.read(8192).replace(b"\0", b"")) else None
