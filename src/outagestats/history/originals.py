"""Keeps the bytes of every input file in the warehouse, and gives them back."""

import hashlib
from collections.abc import Iterator, Mapping
from pathlib import Path

import pyarrow as pa

from outagestats.common.errors import BusyError, OutagestatsError, refusing_os_errors
from outagestats.common.threads import read_parts
from outagestats.ingest.formats.files import check_is_readable
from outagestats.language import Message
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.reader import Reader

_LEAST_HASH_DIGITS = 8


def hash_file(path: Path, file: str) -> str:
    """Return a file's SHA-256. `file` is its name in a refusal."""
    digest = hashlib.sha256()
    for part in _read_parts(path, file):
        digest.update(part)
    return digest.hexdigest()


def keep(warehouse: Warehouse, files: Mapping[str, Path]) -> dict[str, str]:
    """Store the files whose bytes are new. Returns the hash of each, by its name."""
    stored = {
        sha256 for (sha256,) in warehouse.execute("select distinct sha256 from raw.file_parts")
    }
    hashes = {name: hash_file(path, name) for name, path in files.items()}
    for name, sha256 in hashes.items():
        if sha256 not in stored:
            _store(warehouse, files[name], name, sha256)
            stored.add(sha256)
    return hashes


def confirm(path: Path, file: str, sha256: str) -> None:
    """Refuse a file that changed after it was kept. Call it after reading the file."""
    if hash_file(path, file) != sha256:
        raise _changed(file)


def restore(warehouse: Reader, sha256: str, target: Path) -> None:
    """Write a stored file to `target`, which must not exist."""
    digest = hashlib.sha256()
    numbers = warehouse.execute(
        "select part_number from raw.file_parts where sha256 = ? order by part_number", sha256
    )
    with refusing_os_errors(target, is_writing=True), target.open("xb") as stream:
        try:
            for (number,) in numbers:
                [(packed, size_bytes)] = warehouse.execute(
                    "select packed_bytes, size_bytes from raw.file_parts "
                    "where sha256 = ? and part_number = ?",
                    sha256,
                    number,
                )
                part = pa.decompress(packed, size_bytes, "zstd", asbytes=True)
                digest.update(part)
                stream.write(part)
            stream.flush()
            if digest.hexdigest() != sha256:
                raise OutagestatsError(
                    Message("The stored file {hash}", hash=sha256[:12]),
                    Message("is incomplete in raw.file_parts."),
                    Message("Restore the warehouse from a backup."),
                )
        except BaseException:
            # Half a log would pass for a whole one.
            try:
                stream.close()
            finally:
                target.unlink()
            raise


def find_hash(warehouse: Reader, beginning: str) -> str:
    """Return the whole hash of the one stored file whose hash has this beginning."""
    matches = warehouse.execute(
        "select distinct sha256 from raw.file_parts where starts_with(sha256, lower(?))", beginning
    )
    if len(matches) != 1 or len(beginning) < _LEAST_HASH_DIGITS:
        raise OutagestatsError(
            f"'{beginning}'",
            Message("does not name one stored file."),
            Message(
                "Give {digits} or more digits of a sha256 in audit.loads or audit.runs.",
                digits=_LEAST_HASH_DIGITS,
            ),
        )
    return str(matches[0][0])


def _store(warehouse: Warehouse, path: Path, file: str, sha256: str) -> None:
    digest = hashlib.sha256()
    for number, part in enumerate(_read_parts(path, file)):
        packed = pa.compress(part, "zstd", asbytes=True)
        warehouse.execute(
            "insert into raw.file_parts (sha256, part_number, size_bytes, packed_bytes) "
            "values (?, ?, ?, ?)",
            *(sha256, number, len(part), packed),
        )
        digest.update(part)
    if digest.hexdigest() != sha256:
        raise _changed(file)


def _read_parts(path: Path, file: str) -> Iterator[memoryview]:
    with refusing_os_errors(file):
        check_is_readable(path, file)
        with path.open("rb") as stream:
            yield from read_parts(stream)


def _changed(file: str) -> BusyError:
    return BusyError(
        file,
        Message("changed while it was being read."),
        Message("Try again once it is copied or saved."),
    )
