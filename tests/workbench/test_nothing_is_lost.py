"""Two tabs, other programs and a kill, against the workspace's files."""

import json
import threading

import pytest

from outagestats.language import Message
from outagestats.monthly import steps
from outagestats.warehouse.lock import holding_lock
from outagestats.warehouse.publish import Draft
from tests import processes
from tests.helpers import snapshot
from tests.workbench.conftest import REGISTER
from tests.workbench.harness import Clerk, serving, words

GRID = [{"row": 2, "cells": ["A", "alta densidad", "2000", "línea del río"]}]
GRID += [{"row": 4, "cells": ["B", "baja densidad", "1000,0", "dos; notas"]}]
EDITS = {
    "feeders.csv": ("/register", "/register", {"rows": json.dumps(GRID)}),
    "outagestats.toml": ("/settings", "/settings", {"signer_name": "X"}),
    "corrections.csv": (
        "/correct?file=log.csv&row=2",
        "/correct",
        {"action": "excuse", "reason": "X"},
    ),
    "observaciones_2021-07.txt": ("/", "/remarks", {"remarks": "X"}),
}


@pytest.mark.parametrize("file", EDITS)
def test_no_edit_overwrites_what_someone_else_holds_or_has_changed(clerk, site, file):
    screen, action, fields = EDITS[file]
    path = site.root / file
    if not path.exists():
        site.write(file, "id,field,value,reason")
    page, before = clerk.get(screen), path.read_bytes()

    mark = site.write(f"~${file}", b"")
    assert "is open in Excel" in words(clerk.submit(page, action, fields))
    mark.unlink()
    with holding_lock(
        site.root / ".outagestats/run.lock", site.root, Message("{job}", job="a run")
    ):
        assert "is locked by a run" in words(clerk.submit(page, action, fields))
    assert path.read_bytes() == before

    path.write_bytes(before + b"\n")
    refused = clerk.submit(page, action, fields)
    assert refused.status_code == 409
    assert "was changed in another tab or program" in words(refused)
    if file != "corrections.csv":
        # The form still holds what was typed over the old file, so it must be refused again.
        assert clerk.submit(refused, action, fields).status_code == 409
    assert path.read_bytes() == before + b"\n"


def test_the_grid_changes_only_the_cell_that_was_edited(clerk, site):
    clerk.submit("/register", "/register", rows=json.dumps(GRID))
    assert (site.root / "feeders.csv").read_bytes() == REGISTER.replace(b"1000;l", b"2000;l")
    assert site.verdict("value, verdict", "A", "2021-07", "ttik_h") == (5.5, "open")


def test_a_register_that_a_run_would_refuse_is_not_saved(clerk, site):
    twice = [*GRID, {"row": None, "cells": ["a", "alta", "x"]}]
    page = clerk.submit("/register", "/register", rows=json.dumps(twice))
    assert "row 5: installed_kva 'x' is not a number" in words(page)
    assert '"number": 5' in page.text
    assert (site.root / "feeders.csv").read_bytes() == REGISTER


def test_a_filled_register_is_replaced_only_if_asked(clerk, site):
    address, fields = clerk.form("/register", "/register/load")
    files = {"form": ("list.csv", b"feeder,installed_kva\nA,5\nB,5\n")}
    assert "is filled in already" in words(clerk.post(address, data=fields, files=files))
    clerk.settled(clerk.post(address, data=fields | {"replace": "yes"}, files=files))
    assert site.get("raw.feeders", "sum(installed_kva)") == 10
    assert [path.read_bytes() for path in site.root.glob("feeders_*.csv")] == [REGISTER]


def test_stale_figures_say_so_and_cannot_be_filed_or_downloaded(clerk, site):
    clerk.submit("/", "/documents")
    assert clerk.get("/documents/pdf").content == site.report("informe").read_bytes()
    closing = clerk.get("/close")
    site.write("corrections.csv", "id,field,reason\nI1,exclude,A test")
    assert "from before the last change to: corrections.csv" in words(clerk.get("/feeders"))
    assert "have changed meanwhile" in words(clerk.submit(closing, "/close"))

    site.run()
    assert "from before the last change" not in words(clerk.get("/feeders"))
    assert "have changed meanwhile" in words(clerk.submit(closing, "/close"))
    assert "has not been made from today's files" in words(clerk.get("/documents/pdf"))
    assert site.rows("from audit.filings") == []


def test_edits_share_a_run_and_the_page_shows_its_progress(clerk, site, monkeypatch):
    has_begun, may_go_on = threading.Event(), threading.Event()

    def compute_indices(run):
        has_begun.set()
        may_go_on.wait()
        steps.compute_indices(run)

    held = [compute_indices if step is steps.compute_indices else step for step in steps.STEPS]
    monkeypatch.setattr("outagestats.monthly.runner.STEPS", held)
    monkeypatch.setattr(clerk, "settled", lambda response: response)
    try:
        clerk.correct("log.csv", 2, action="exclude")
        assert has_begun.wait(60)
        for row in (4, 5):
            clerk.correct("log.csv", row, action="exclude")
        page = words(clerk.get("/"))
    finally:
        may_go_on.set()
    assert "Updating the figures… Step 3 of 12" in page
    assert "from before the last change" in page
    Clerk.settled(clerk, None)
    assert site.rows("select outcome from audit.runs") == [("published",)] * 3
    assert site.get("core.interruptions", "count(*)") == 3


def test_the_warehouse_is_free_between_requests(clerk, site):
    assert clerk.get("/interruptions").status_code == 200
    with processes.analyst(site.warehouse, read_only=False):
        assert "is open for writing" in words(clerk.get("/interruptions"))
    assert clerk.get("/interruptions").status_code == 200


def test_a_tab_of_the_workspace_that_was_open_before_changes_nothing(clerk, tmp_path):
    page = clerk.get("/")
    clerk.post("/start/new", data={"folder": str(tmp_path / "other"), "language": "en"})
    assert "that page was of another workspace" in words(clerk.submit(page, "/documents"))


def serve_until_killed(root):
    Draft._swap_warehouse = lambda _: processes.die()
    with serving(root) as workbench, Clerk(workbench) as clerk:
        clerk.correct("log.csv", 2, action="excuse")


def test_a_kill_in_mid_run_leaves_the_workspace_whole(site):
    before = snapshot(site.root)
    assert processes.exit_code(processes.start(serve_until_killed, site.root)) == -9
    assert before.items() <= snapshot(site.root).items()
    with serving(site.root) as workbench, Clerk(workbench) as clerk:
        assert not workbench.is_second
        assert "from before the last change to: corrections.csv" in words(clerk.get("/"))
        clerk.submit("/", "/update")
    assert site.verdict("value", "A", "2021-07", "ttik_h") == 2
    assert site.rows("select outcome from audit.runs order by run_id")[1] == ("interrupted",)
