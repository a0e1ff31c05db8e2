"""Lists and reads the layers of geodatabases, GeoPackages and shapefiles, with pyogrio."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message
from outagestats.prediction.importers.sources import Source, damaged

# GDAL goes by a file's content, and some of its formats point at other files or at a server.
_SIGNATURES = {".gpkg": b"SQLite format 3\0", ".shp": b"\0\0\x27\x0a"}
_DBF_VERSIONS = b"\x03\x04\x05\x30\x31\x83\x8b\xf5"
_GDB_CATALOGUE = "a00000001.gdbtable"
_HEADER_BYTES = 32
_little = partial(int.from_bytes, byteorder="little")
# Where each kind of file states its own size. A .dbf has a header, and rows of one length.
_STATED_BYTES: dict[str, Callable[[bytes], int]] = {
    **dict.fromkeys((".shp", ".shx"), lambda head: 2 * int.from_bytes(head[24:28], "big")),
    ".dbf": lambda head: _little(head[8:10]) + _little(head[4:8]) * _little(head[10:12]),
    ".gdbtable": lambda head: _little(head[24:32]),
}


@dataclass(frozen=True)
class Dataset:
    """Where a layer is kept. `file` is how the user knows that place."""

    path: Path
    name: str
    file: str

    @property
    def place(self) -> Message:
        """The file and the layer, for a refusal."""
        return Message("{file}, layer {layer}", file=self.file, layer=self.name)

    def describe(self) -> dict[str, Any]:
        """Return its `fields`, `crs`, `geometry_type` and count of `features`."""
        with _refusing_damage(self.place):
            return dict(pyogrio.read_info(self.path, layer=self.name))

    def read(self, fields: Sequence[str], count: int, *, with_geometry: bool) -> pa.Table:
        """Read these fields of all `count` features. The geometry is the last column, as WKB."""
        with _refusing_damage(self.place):
            _, table = pyogrio.read_arrow(
                self.path, layer=self.name, columns=list(fields), read_geometry=with_geometry
            )
            table.validate(full=True)
        if count > len(table):
            why = Message("{found:,} of {count:,} rows", found=len(table), count=count)
            raise damaged(self.place, why)
        return table


def find_layers(source: Source) -> dict[str, list[Dataset]]:
    """Return the layers by name: in lower case, and without a prefix such as `SIGELEC.`."""
    shapefiles = {path.with_suffix("") for path in source.files if path.suffix.lower() == ".shp"}
    layers: dict[str, list[Dataset]] = {}
    for path in source.files:
        if path.suffix.lower() == ".dbf" and path.with_suffix("") in shapefiles:
            continue
        file = source.shown(path)
        _refuse_if_not_as_named(path, file)
        _refuse_if_cut_off(path, file)
        with _refusing_damage(file):
            names = [str(name) for name, _ in pyogrio.list_layers(path.absolute())]
        for name in names:
            found = layers.setdefault(name.rpartition(".")[2].lower(), [])
            found.append(Dataset(path.absolute(), name, file))
    return layers


def _refuse_if_not_as_named(path: Path, file: str) -> None:
    suffix = path.suffix.lower()
    if "!" in str(path.absolute()):
        # pyogrio would take what comes before it for a zip.
        cause = Message("has a ! in its path, which the GIS library cannot read.")
        raise OutagestatsError(file, cause, Message("Rename it, or move it."))
    with refusing_os_errors(file):
        if suffix == ".gdb":
            is_right = (path / _GDB_CATALOGUE).is_file()
        else:
            with path.open("rb") as stream:
                head = stream.read(16)
            is_table = bool(head) and head[0] in _DBF_VERSIONS
            is_right = is_table if suffix == ".dbf" else head.startswith(_SIGNATURES[suffix])
        beside = {each.name.lower() for each in path.parent.iterdir()}
    if not is_right:
        raise damaged(file, Message("it is not a {ending} file", ending=suffix))
    for ending in (".shx", ".dbf") if suffix == ".shp" else ():
        if f"{path.stem.lower()}{ending}" not in beside:
            cause = Message("has no {ending} file beside it.", ending=ending)
            raise OutagestatsError(file, cause, Message("Copy all the files of the shapefile."))


def _refuse_if_cut_off(path: Path, file: str) -> None:
    """Refuse a part that is shorter than its header says. GDAL would read it as empty rows."""
    with refusing_os_errors(file):
        beside = (each for each in path.parent.iterdir() if each.stem == path.stem)
        for part in path.glob("*.gdbtable") if path.is_dir() else beside:
            if size_of := _STATED_BYTES.get(part.suffix.lower()):
                with part.open("rb") as stream:
                    header = stream.read(_HEADER_BYTES)
                if len(header) < _HEADER_BYTES or size_of(header) > part.stat().st_size:
                    raise damaged(file, Message("its part {part} is corrupt", part=part.name))


@contextmanager
def _refusing_damage(place: str | Message) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # GDAL's remarks on field widths and on measures say nothing to the user.
            warnings.simplefilter("ignore")
            yield
    except (DataSourceError, DataLayerError, pa.ArrowException, OSError, UnicodeError) as error:
        raise damaged(place, Message("the GIS library cannot read it")) from error
