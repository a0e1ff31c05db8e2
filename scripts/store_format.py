"""Stores a warehouse of today's format for the tests: `python -m scripts.store_format`."""

import lzma
import shutil
import tempfile
from pathlib import Path
from unittest import mock

import duckdb

import outagestats
from outagestats.warehouse.schema import FORMAT_VERSION

FORMATS = Path(__file__).resolve().parents[1] / "tests" / "warehouse" / "formats"
_AN_ANALYSTS_WORK = """
    create table notes as select 'checked' as note;
    create view worst as select scope_id, fmik from marts.indices;
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        root = shutil.copytree(FORMATS / "workspace", Path(folder, "workspace"))
        # The file is committed, so it must not name this computer.
        with mock.patch("outagestats.history.runs.describe_process", return_value="a test"):
            path = outagestats.run(root, reports=False).warehouse_path
        duckdb.connect(path).execute(_AN_ANALYSTS_WORK).close()
        (FORMATS / f"{FORMAT_VERSION}.duckdb.xz").write_bytes(lzma.compress(path.read_bytes()))
