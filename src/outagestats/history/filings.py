"""The record of filed months, and the folders of their final documents."""

import re
import shutil
from datetime import UTC, date, datetime
from pathlib import Path

import pandas as pd

from outagestats.history import originals
from outagestats.warehouse.builder import Warehouse
from outagestats.warehouse.folders import filed_folders
from outagestats.warehouse.lock import describe_process


def filed_folder(month_dir: Path, filing: int) -> Path:
    """Return the folder of one filing, inside its month's."""
    return month_dir / f"filed-{filing}"


def next_filing(warehouse: Warehouse, month: date, month_dir: Path) -> int:
    """Return the number of a month's next filing. A folder counts even if its record is lost."""
    recorded = warehouse.value(
        "select coalesce(max(filing), 0) from audit.filings where month = ?", month
    )
    on_disk = (int(re.sub(r"\D", "", folder.name)) for folder in filed_folders(month_dir))
    return int(max([recorded, *on_disk])) + 1


def is_as_filed(warehouse: Warehouse, month: date) -> bool:
    """Tell whether a month has been filed, and none of its figures has changed since."""
    is_filed = warehouse.execute("from audit.filings where month = ?", month)
    changed = warehouse.execute("from audit.changes_since_filing where month = ? limit 1", month)
    return bool(is_filed) and not changed


def record_filing(
    warehouse: Warehouse, month: date, filing: int, filed_at: datetime, *, form: Path, pdf: Path
) -> Path:
    """Keep the form and the PDF in the warehouse, and in a new folder beside them; return that."""
    folder = filed_folder(form.parent, filing)
    folder.mkdir()
    copies = {path.name: Path(shutil.copyfile(path, folder / path.name)) for path in (form, pdf)}
    hashes = originals.keep(warehouse, copies)
    row = {
        "month": month,
        "filing": filing,
        "run_id": warehouse.value("select run_id from intermediate.run"),
        "filed_at": filed_at.astimezone(UTC).replace(tzinfo=None),
        "filed_by": str(describe_process()),
        "form_sha256": hashes[form.name],
        "pdf_sha256": hashes[pdf.name],
    }
    warehouse.add("audit.filings", pd.DataFrame([row]))
    return folder


def settle_changes(warehouse: Warehouse, month: date) -> None:
    """Bring audit.changes_since_filing up to date with the filing that this run has made."""
    warehouse.execute("delete from audit.changes_since_filing where month = ?", month)
    warehouse.execute(
        "update audit.changes_since_filing set is_reported = true where month < ?", month
    )
