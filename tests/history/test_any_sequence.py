"""However a warehouse came by its logs, it equals a new one loaded with what remains."""

import os
import random
from collections import Counter

import pytest
from pytest import approx

from outagestats.warehouse import catalogue
from tests.helpers import Site, event

SEEDS = range(int(os.environ.get("HISTORY_SEEDS", "1")))
MOVES = ["add", "add", "add", "overlap", "correct", "forget", "rename", "move out"]
SPELLINGS = {"0321": ["0321", "321"], "Agoyán": ["Agoyán", "AGOYAN"], "Sur": ["Sur"]}
REGISTER = "feeder,substation,installed_kva\n0321,N,1000\nAgoyán,N,1000\nSur,S,1000"
MARTS = [name for name in catalogue.tables() if name.startswith("marts.")]


class Logbook:
    """Plays a user, and knows what should remain: `logs` by name, in the order of loading."""

    def __init__(self, site, seed):
        self.site, self.random, self.logs, self.written = site, random.Random(seed), {}, 0
        self.events = [
            (number, feeder, f"2021-{month:02}-{day} 10:00")
            for number, (feeder, month, day) in enumerate(
                (feeder, month, day) for feeder in SPELLINGS for month in (5, 6) for day in (11, 22)
            )
        ]

    def play(self, move):
        name = self.random.choice(list(self.logs)) if self.logs else None
        path = self.site.root / "logs" / str(name)
        if move == "add" or name is None:
            self._write(self._new_name(), self.random.sample(self.events, 4))
        elif move == "overlap":
            self._write(self._new_name(), {*self.logs[name], *self.random.sample(self.events, 2)})
        elif move == "correct":
            self._write(name, {*list(self.logs.pop(name))[1:], self.random.choice(self.events)})
        elif move == "forget":
            if self.random.random() < 0.5:
                path.unlink(missing_ok=True)
            del self.logs[name]
            self.site.forget(name)
            return
        elif move == "rename" and path.exists():
            new_name = path.rename(path.with_name(self._new_name())).name
            self.logs = {new_name if old == name else old: rows for old, rows in self.logs.items()}
        else:
            path.unlink(missing_ok=True)
        self.site.run()

    def expected_sums(self):
        """By brute force: the last word on each event, unless it takes back a known end."""
        latest = {}
        for rows in self.logs.values():
            for key, row in rows.items():
                if row["ended_at"] or not latest.get(key, row)["ended_at"]:
                    latest[key] = row
        sums = Counter()
        for (_, feeder, _), row in latest.items():
            hours = (row["ended_at"] - row["started_at"]).seconds / 3600 if row["ended_at"] else 0
            sums[feeder, "fmik"] += row["kva_out"] / 1000
            sums[feeder, "ttik_h"] += row["kva_out"] / 1000 * hours
        return sums

    def _new_name(self):
        # Names say nothing of the order of loading.
        return f"{self.random.getrandbits(40):x}.csv"

    def _write(self, name, events):
        self.written += 1
        has_ids = self.random.random() < 0.6
        self.logs[name] = {
            key: event(
                self.random.choice(SPELLINGS[key[1]]),
                key[2],
                hours=self.random.choice([None, 1, 1, 6]),
                kva=self.random.choice([250, 250, 900]),
                origin=self.random.choice(["planned", "unplanned", "unplanned"]),
                interruption_id=key[0] if has_ids else None,
                description=f"export {self.written}",
            )
            for key in sorted(events)
        }
        self.site.write(f"logs/{name}", list(self.logs[name].values()))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_marts_are_those_of_a_new_warehouse(tmp_path, seed):
    site, new = Site(tmp_path / "lived in"), Site(tmp_path / "new")
    site.write("feeders.csv", REGISTER)
    logbook = Logbook(site, seed)
    moves = logbook.random.sample(MOVES, len(MOVES))
    for move in ["add", *moves, *logbook.random.choices(MOVES, k=seed % 3)]:
        if move != "forget" or len(logbook.logs) > 1:
            logbook.play(move)
        expected = logbook.expected_sums()
        for feeder, fmik, ttik_h in site.rows(
            "select scope_id, sum(fmik), sum(ttik_h) from marts.indices "
            "where scope = 'feeder' and period = 'month' group by scope_id"
        ):
            assert (fmik, ttik_h) == approx((expected[feeder, "fmik"], expected[feeder, "ttik_h"]))

    for place, rows in enumerate(logbook.logs.values()):
        new.write(f"logs/{place:02}.csv", list(rows.values()))
    new.run(feeders=REGISTER)
    assert new.rows("from marts.compliance") != []
    for mart in MARTS:
        # The new warehouse has the logs under other names.
        sql = f"select columns(lambda name: name != 'source_file') from {mart} order by all"
        assert site.rows(sql) == new.rows(sql), mart
    # And every restatement by rows is the sum of its rows.
    assert not site.rows("""
        from audit.restatements as figure
        where scope = 'feeder' and metric = 'ttik_h'
            and abs(coalesce(new_value, 0) - coalesce(old_value, 0) - coalesce((
                select sum(if(change = 'added', ttik_h, -ttik_h))
                from audit.restated_rows as changed
                where changed.run_id = figure.run_id and feeder = scope_id
                    and changed.month between period_start and figure.month
            ), 0)) > 1e-9
            and old_value is not null and new_value is not null
    """)
