"""Past a limit, the refusal is quick and small: it comes under a cap on memory and time."""

import json
import os
import subprocess
import sys
import zipfile

import pyarrow as pa
import pytest
import xlsxwriter
from pyarrow import parquet

from outagestats import OutagestatsError
from outagestats.ingest.formats import limits
from tests import writers
from tests.reading import PLAIN

GIB = 2**30
CHECK_UNDER_A_CAP = f"""
import json, resource, sys
from pathlib import Path

resource.setrlimit(resource.RLIMIT_AS, ({2 * GIB}, {2 * GIB}))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
import outagestats

refusals = {{}}
for path in Path(sys.argv[1]).iterdir():
    try:
        outagestats.check(path)
    except outagestats.OutagestatsError as refusal:
        refusals[path.name] = str(refusal)
print(json.dumps(refusals))
"""
MESSAGES = {
    "large.csv": "is 9.00 GiB, over the limit of 8 GiB",
    "large.xls": "is 3.00 GiB, over the limit of 2 GiB",
    "bomb.xlsx": "unpacks to 3.00 GiB, over the limit of 2 GiB",
    "understated.xlsx": "is cut off, damaged",
    "wide.csv": "row 2: has more columns than the limit of 1,000",
    "wide.xlsx": "sheet 'Sheet1': has more columns than the limit of 1,000",
    "wide.html": "has more columns than the limit of 1,000",
    "wide.parquet": "has more columns than the limit of 1,000",
    "endless_line.csv": "row 2: has a cell longer than the limit of 32,767",
    "long_cell.csv": "row 2: has a cell longer than the limit of 32,767",
    "longer_cell.csv": "row 3: has a cell longer than the limit of 32,767",
    "long_cell.ods": "row 1: has a cell longer than the limit of 32,767",
    "padded.csv": "spans more cells than the limit of 50,000,000",
    "far_cell.xlsx": "spans more cells than the limit of 50,000,000",
    "repeated.ods": "spans more cells than the limit of 50,000,000",
}

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")


def write_oversized(folder):
    for name, opening, size in (("large.csv", b"a", 9), ("large.xls", b"\xd0\xcf\x11\xe0", 3)):
        with (folder / name).open("wb") as file:
            file.write(opening)
            file.truncate(size * GIB)
    for name, stated_bytes in (("bomb.xlsx", 3 * GIB), ("understated.xlsx", 10)):
        with zipfile.ZipFile(folder / name, "w", zipfile.ZIP_DEFLATED) as package:
            package.writestr("xl/workbook.xml", " " * 10**6)
            package.infolist()[0].file_size = stated_bytes
    for name, far_cell in (("wide.xlsx", "BZZ1"), ("far_cell.xlsx", "XFD1048576")):
        with xlsxwriter.Workbook(folder / name) as workbook:
            sheet = workbook.add_worksheet()
            sheet.write("A1", "feeder")
            sheet.write(far_cell, "x")
    parquet.write_table(pa.table({str(n): [1] for n in range(1001)}), folder / "wide.parquet")
    repeated = (
        '<table:table table:name="a"><table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="90" office:value-type="float" '
        'office:value="1"/></table:table-row></table:table>'
    )
    contents = {
        "wide.csv": PLAIN + "x," * 100_000,
        "wide.html": "<table><tr><td colspan=999999999>a<td>b</table>",
        "endless_line.csv": PLAIN + "x" * 10**8,
        "long_cell.csv": PLAIN + "A,,," + "x" * 32_768,
        "longer_cell.csv": f"Registro\n{PLAIN}A,,," + "x" * 200_000,
        "long_cell.ods": writers.to_ods({"a": [["x" * 32_768]]}),
        "padded.csv": "x," * 900 + "\nx" * 400_000,
        "repeated.ods": writers.ods_package(repeated),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


@pytest.fixture(scope="module")
def refusals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oversized")
    write_oversized(folder)
    command = [sys.executable, "-c", CHECK_UNDER_A_CAP, str(folder)]
    # glibc reserves 64 MiB of addresses a thread, which the cap would count as memory used.
    environment = os.environ | {"MALLOC_ARENA_MAX": "2"}
    finished = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    for path in folder.iterdir():
        path.unlink()
    assert (finished.returncode, finished.stderr) == (0, "")
    return json.loads(finished.stdout)


@pytest.mark.parametrize("name", MESSAGES)
def test_past_a_limit(refusals, name):
    assert refusals[name].startswith(name)
    assert MESSAGES[name] in refusals[name]


def test_at_the_limits_a_file_is_read(read):
    unused = ",x" * (limits.MAX_COLUMNS - 4)
    name = "ñ" * limits.MAX_CELL_CHARACTERS
    log = read(f"{PLAIN[:-1]}{unused}\n{name},2021-07-05 10:00,,5{unused}")
    assert log.column("feeder_text") == [name]


def test_too_many_rows(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    with pytest.raises(OutagestatsError, match="more rows than the limit of 3"):
        read(PLAIN + "A,2021-07-05 10:00,,5\n" * 3)


def test_twenty_million_rows_of_the_widest_real_export_are_within_the_limits(shared):
    bytes_a_row = (shared / "real" / "aneel_2024-01.csv").stat().st_size / 10_000
    assert 20_000_000 * bytes_a_row < limits.MAX_FILE_BYTES
    assert limits.MAX_ROWS >= 20_000_000
