"""Builds small workspaces for tests."""

import csv
import hashlib
import inspect
import shutil
from contextlib import closing
from datetime import datetime, timedelta

import pypdf

import outagestats
from outagestats.warehouse.connection import connect
from tests.language.coverage import translated
from tests.writers import to_xlsx


class Site:
    """A workspace under test."""

    def __init__(self, root):
        self.root = root
        self.warehouse = root / "outages.duckdb"
        (root / "logs").mkdir(parents=True, exist_ok=True)

    def copy_to(self, folder):
        """Far quicker than a first run."""
        return Site(shutil.copytree(self.root, folder / "copy"))

    def write(self, name, content):
        """Bytes, indented text, or a list of dicts to be written as CSV."""
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, list):
            with path.open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, list({key: 0 for row in content for key in row}))
                writer.writeheader()
                writer.writerows(content)
        else:
            is_text = isinstance(content, str)
            path.write_bytes((inspect.cleandoc(content) + "\n").encode() if is_text else content)
        return path

    def write_workbook(self, name, sheets):
        """`sheets` maps each name to its rows. Dates and times get Excel's own types."""
        return self.write(name, to_xlsx(sheets))

    def run(self, log=None, *, feeders=None, equipment=None, settings=None, **options):
        inputs = {
            "logs/log.csv": log,
            "feeders.csv": feeders,
            "equipment.csv": equipment,
            "outagestats.toml": settings,
        }
        for name, content in inputs.items():
            if content is not None:
                self.write(name, content)
        self.result = translated(outagestats.run(self.root, **{"reports": False, **options}))
        return self

    def forget(self, file):
        self.result = translated(outagestats.forget(self.root, file, reports=False))
        return self

    def check(self, log):
        path = log if hasattr(log, "exists") else self.write("logs/log.csv", log)
        return translated(outagestats.check(path, workspace=self.root))

    def rows(self, sql, *parameters):
        with closing(connect(self.warehouse, read_only=True)) as connection:
            return connection.execute(sql, parameters).fetchall()

    def get(self, table, columns, **where):
        """The columns of the one row that matches; a bare value for one column."""
        conditions = " and ".join(f"{name} = ?" for name in where) or "true"
        [row] = self.rows(f"select {columns} from {table} where {conditions}", *where.values())
        return row if len(row) > 1 else row[0]

    def index(self, columns, scope_id, month, period="month"):
        return self.get(
            "marts.indices", columns, scope_id=scope_id, month=f"{month}-01", period=period
        )

    def verdict(self, columns, scope_id, month, metric="fmik", period="year_to_date"):
        where = {"scope_id": scope_id, "month": f"{month}-01", "metric": metric, "period": period}
        return self.get("marts.compliance", columns, **where)

    def rate(self, columns, scope_id, equipment_class):
        where = {"scope_id": scope_id, "equipment_class": equipment_class}
        return self.get("marts.failure_rates", columns, **where)

    def predicted(self, columns, scope_id, scenario="expected", method="history"):
        where = {"scope_id": scope_id, "scenario": scenario, "method": method}
        return self.get("marts.predicted_indices", columns, **where)

    def forecast(self, columns, scope_id, metric="fmik"):
        return self.get("marts.forecast", columns, scope_id=scope_id, metric=metric)

    def report(self, kind):
        """The latest month's `informe`, `tablero`, `cal060` or `analisis`."""
        return max(self.root.glob(f"reports/*/{kind}_*"))

    @property
    def assumptions(self):
        return dict(self.rows("select code, message from audit.assumptions"))


def event(feeder="A", start="2021-07-05 10:00", hours=1.0, kva=100, origin="unplanned", **others):
    """A row of a plain log. `hours=None` leaves it open."""
    started_at = datetime.fromisoformat(start) if isinstance(start, str) else start
    ended_at = None if hours is None else started_at + timedelta(hours=hours)
    row = {"feeder": feeder, "started_at": started_at, "ended_at": ended_at, "kva_out": kva}
    return {**row, "origin": origin, **others}


def history(first, last):
    return f'[history]\nfirst_month = "{first}"\nlast_month = "{last}"\n'


def first_page(site):
    """The words on the first page of the latest month's PDF."""
    return " ".join(pypdf.PdfReader(site.report("informe")).pages[0].extract_text().split())


def snapshot(root):
    """All that a user sees of a workspace."""
    return {
        path: path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest()
        for path in root.rglob("*")
        if ".outagestats" not in path.parts
    }


def read_csv(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **options))
