"""A log plus corrections must give the same marts as that log edited by hand."""

import os
import random
from datetime import datetime, timedelta

import pytest

from outagestats.warehouse import catalogue
from tests.helpers import Site

SEEDS = range(int(os.environ.get("CORRECTION_SEEDS", "2")))
FEEDERS = """
    feeder,feeder_class,installed_kva,customers
    0101,urban,1000,900
    0102,rural,2000,1500
    Norte,urban,1500,1100
"""
NAMES = ["0101", "0102", "Norte"]
ORIGINS = ["Interna No Programada", "Interna Programada", "Transmisor", "Otra distribuidora"]
CAUSES = ["Terceros", "Climáticas", "Ambientales", "Mantenimiento"]
SLIPS = {"ended_at": "mañana", "kva_out": "cien", "feeder": "", "started_at": "31/31/2023 8:00"}


class Utility:
    """Keeps the export as it comes, its corrections, and what a clerk's edits would make of it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        # Odd seeds log the end as a time of day, which moves with a corrected start.
        self.has_end_dates = seed % 2 == 0
        self.rows, self.corrections = [], []

    def log_month(self, month, count):
        for day in self.random.sample(range(27 * 2), count):
            start = datetime(2023, month, 1, 1) + timedelta(hours=12 * day + self.random.random())
            incident = {
                "interruption_id": self.random.choice([f"INC {month}{day:03}"] * 3 + [""]),
                "feeder": self.random.choice(NAMES),
                "origin": self.random.choice(ORIGINS),
                "cause": self.random.choice(CAUSES),
                "force_majeure": self.random.choice(["", "", "0", "1"]),
            }
            for _ in range(self.random.choice([1, 1, 3]) if incident["interruption_id"] else 1):
                start = start.replace(microsecond=0)
                end = start + timedelta(minutes=self.random.choice([2, 40, 170]))
                sizes = {"kva_out": self.random.randrange(10, 900), "customers_out": day + 1}
                self.rows.append({**incident, "started_at": start, "ended_at": end, **sizes})
                start = end

    def correct_some(self, rows):
        """Correct each incident at most once, by its id or by its feeder and start."""
        for row in self.random.sample(rows, len(rows) // 2):
            stages = [r for r in self.rows if r["interruption_id"] == row["interruption_id"] != ""]
            if any("is_taken" in r for r in (row, *stages)):
                continue
            field, value = self._some_change(row)
            is_whole = stages and field not in ("started_at", "ended_at")
            if is_whole and self.random.random() < 0.7:
                locator, changed = {"interruption_id": row["interruption_id"]}, stages
            else:
                locator, changed = {name: row[name] for name in ("feeder", "started_at")}, [row]
            self._add(locator, changed, field, value)

    def spoil_and_mend(self, count):
        """Mistype some rows, so that they are rejected, and mend them by file and row."""
        free = [row for row in self.rows if "is_taken" not in row]
        for row, field in zip(self.random.sample(free, count), SLIPS, strict=True):
            locator = {"source_file": "log.csv", "source_row": self.rows.index(row) + 2}
            self._add(locator, [row], field, row[field])
            row["slip"] = {field: SLIPS[field]}

    def export(self, *, is_edited=False):
        lines = []
        for row in self.rows:
            cells = row | row.get("slip", {})
            for correction in self.corrections if is_edited else ():
                if any(row is changed for changed in correction["rows"]):
                    cells |= {correction["field"]: correction["value"]}
            names = [name for name in row if name not in ("is_taken", "slip")]
            # An empty line keeps the other rows' numbers.
            lines.append({n: "" if "exclude" in cells else self._typed(n, cells[n]) for n in names})
        return lines

    def lines(self):
        return [
            {name: cell for name, cell in correction.items() if name != "rows"}
            for correction in self.corrections
        ]

    def _typed(self, name, cell):
        is_clock = name == "ended_at" and isinstance(cell, datetime) and not self.has_end_dates
        return cell.time() if is_clock else cell

    def _some_change(self, row):
        return self.random.choice(
            [
                ("exclude", ""),
                ("force_majeure", "0" if row["force_majeure"] == "1" else "sí"),
                ("kva_out", self.random.randrange(10, 900)),
                ("kva_out", ""),
                ("customers_out", self.random.randrange(1, 90)),
                ("feeder", self.random.choice([*NAMES, "Sur"])),
                ("origin", self.random.choice(ORIGINS)),
                ("cause", self.random.choice(CAUSES)),
                ("ended_at", row["ended_at"] + timedelta(minutes=self.random.choice([-1, 95]))),
                ("ended_at", ""),
                # Into the month before; or, where the end has its date, past that end.
                ("started_at", row["started_at"] + timedelta(days=self.random.choice([-28, 1]))),
            ]
        )

    def _add(self, locator, rows, field, value):
        for row in rows:
            row["is_taken"] = True
        change = {"field": field, "value": value, "reason": "Prueba", "rows": rows}
        self.corrections.append(locator | change)


def marts(site):
    names = [name for name in catalogue.tables() if name.startswith("marts.")]
    return {name: site.rows(f"from {name} order by all") for name in names}


@pytest.mark.parametrize("seed", SEEDS)
def test_corrections_give_the_marts_of_a_log_edited_by_hand(site, tmp_path, seed):
    utility = Utility(seed)

    def assert_same_as_by_hand(step):
        site.write("corrections.csv", utility.lines())
        site.run(utility.export(), feeders=FEEDERS)
        by_hand = Site(tmp_path / step).run(utility.export(is_edited=True), feeders=FEEDERS)
        expected = marts(by_hand)
        for name, rows in marts(site).items():
            assert rows == expected[name], f"{name}, {step}"
        assert site.result.rows == by_hand.result.rows
        assert set(site.result.corrections["status"]) == {"applied"}

    for month in (2, 3, 4):
        utility.log_month(month, 20)
    utility.correct_some(utility.rows)
    utility.spoil_and_mend(len(SLIPS))
    assert_same_as_by_hand("first")

    # The log stays, so the run builds again only the months that these touch.
    undone = [c for c in utility.corrections if c["rows"][0]["started_at"].month == 4][:3]
    utility.corrections = [c for c in utility.corrections if c not in undone]
    utility.correct_some([row for row in utility.rows if row["started_at"].month == 4])
    assert_same_as_by_hand("other corrections")

    # A new export has another month, and its rows in another order but for the mistyped ones.
    utility.log_month(5, 15)
    places = [at for at, row in enumerate(utility.rows) if "slip" not in row]
    moved = utility.random.sample([utility.rows[at] for at in places], len(places))
    for at, row in zip(places, moved, strict=True):
        utility.rows[at] = row
    assert_same_as_by_hand("new export")
