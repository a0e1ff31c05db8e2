"""Runs an import: recognises the files, reads them, converts them and writes the result."""

from dataclasses import dataclass
from pathlib import Path

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, OnProgress, Progress, joined, listed
from outagestats.prediction.importers.circuit import Amounts, Circuit
from outagestats.prediction.importers.conversion import Conversion, convert
from outagestats.prediction.importers.output import (
    FAULT_COLUMNS,
    TOTAL_COLUMNS,
    check_target,
    fault_row,
    import_files,
    total_rows,
)
from outagestats.prediction.importers.request import ImportRequest
from outagestats.prediction.importers.sources import Source, opened_source
from outagestats.reporting.asked_files import write_together
from outagestats.results import ImportResult

_FAULTS_IN_A_REFUSAL = 5


@dataclass(frozen=True)
class Imported:
    """An import whose files are written. It may have no sound feeder."""

    source: Path
    format: str
    folder: Path
    files: list[Path]
    conversion: Conversion

    def refuse_if_empty(self) -> None:
        """Refuse an import that gave no model, with its first faults."""
        if self.conversion.sections:
            return
        lines = [joined([fault.id, fault.message], ": ") for fault in self.conversion.faults]
        cause = Message(
            "has no sound feeder, so no model was written.{faults}",
            faults=listed(lines, _FAULTS_IN_A_REFUSAL),
        )
        remedy = Message(
            "{file} lists the faults. Mend them, and import again with --overwrite.",
            file=self.folder / "faults.csv",
        )
        if not self.files:
            remedy = Message(
                "The earlier import in {folder} is unchanged. To get the whole list of faults, "
                "import into a new folder.",
                folder=self.folder,
            )
        raise OutagestatsError(self.source, cause, remedy)

    def as_result(self) -> ImportResult:
        """Return it as the public function does."""
        import pandas as pd

        from outagestats.language.stored import assumption_rows

        conversion, sizes = self.conversion, list(Amounts._fields)
        feeders = [(f.feeder, f.status, *f.imported, f.faults) for f in conversion.feeders]
        faults = [fault_row(fault, str(fault.message)) for fault in conversion.faults]
        return ImportResult(
            format=self.format,
            folder=self.folder,
            files=self.files,
            feeders=pd.DataFrame(feeders, columns=["feeder", "status", *sizes, "faults"]),
            totals=pd.DataFrame(total_rows(conversion), columns=list(TOTAL_COLUMNS)),
            faults=pd.DataFrame(faults, columns=list(FAULT_COLUMNS)),
            assumptions=assumption_rows(conversion.circuit.notes),
        )


def import_into(
    path: Path,
    folder: Path,
    request: ImportRequest,
    on_progress: OnProgress,
    *,
    may_overwrite: bool,
    shown_as: Path | None = None,
) -> Imported:
    """Import the network at `path`, and write all its files into `folder`, or none.

    `shown_as` stands for `path` in messages, if that is a copy which the user does not know.
    """
    check_target(folder, may_overwrite=may_overwrite)
    on_progress(Progress("Reading the network"))
    with opened_source(path, shown_as or path) as source:
        request.refuse_unused(source.format)
        circuit = _read(source, request)
    on_progress(Progress("Tracing the feeders"))
    conversion = convert(circuit, request)
    contents = {folder / name: content for name, content in import_files(conversion).items()}
    check_target(folder, may_overwrite=may_overwrite)
    if not conversion.sections and (folder / "sections.csv").exists():
        # New faults and totals must not stand beside an earlier model.
        contents = {}
    write_together(contents)
    return Imported(source.given, source.format, folder, list(contents), conversion)


def _read(source: Source, request: ImportRequest) -> Circuit:
    # Imported here, as the libraries of one format need not be installed for another.
    if source.format == "gis":
        from outagestats.prediction.importers.gis.reader import read_gis

        return read_gis(source, request)
    if source.format == "opendss":
        from outagestats.prediction.importers.opendss.reader import read_opendss

        return read_opendss(source, request)
    from outagestats.prediction.importers.cyme.reader import read_cyme

    return read_cyme(source)
