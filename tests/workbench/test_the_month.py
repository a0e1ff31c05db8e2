"""The month's state and next action, the settings, the limits, and starting and quitting."""

import lzma
import os
import re
import shutil
import subprocess
from pathlib import Path

import httpx
import pytest

import outagestats
from outagestats.common.launcher import launcher_text
from outagestats.workbench.server import Workbench
from tests.helpers import event
from tests.processes import connections_in, tracer
from tests.workbench.conftest import SETTINGS
from tests.workbench.harness import SCREENS, Clerk, serving, words


def next_action(clerk):
    return re.search(r'(?s)id="next".*?href="([^"]*)"', clerk.get("/").text)[1]


def test_the_next_action_leads_to_a_filed_month_and_to_its_restatement(clerk, site):
    assert next_action(clerk) == "/review"
    clerk.correct("log.csv", 6, action="exclude")
    assert next_action(clerk) == "/review/texts"
    chosen = {"field": "origin", "text": "Del vecino", "value": "unplanned", "reason": "Ours"}
    clerk.submit("/review/texts", "/review/texts", chosen)
    assert next_action(clerk) == "/settings"
    clerk.submit("/settings", "/settings", distributor='E. "E" \\ S.A.', signer_name="The manager")
    assert next_action(clerk) == "/close"
    closing = clerk.get("/close")
    for _double_click in range(2):
        clerk.submit(closing, "/close")
    assert (next_action(clerk), site.get("audit.filings", "count(*)")) == ("#documents", 1)

    filed = site.root / "reports/2021-07/filed-1/cal060_2021-07.xlsx"
    as_filed = filed.read_bytes()
    filed.write_bytes(b"edited afterwards")
    assert clerk.get("/history/filed?month=2021-07&filing=1&kind=form").content == as_filed
    clerk.correct("log.csv", 2, action="excuse", reason="A landslide")
    assert "Changed since it was filed" in words(clerk.get("/"))
    assert re.search("11.0000 breach.* 2.0000 open.*A landslide", words(clerk.get("/history")))


def test_an_earlier_month_stays_chosen_until_a_log_arrives(clerk, site):
    site.write("logs/august.csv", [event(start="2021-08-05 10:00")])
    clerk.submit("/", "/update")
    clerk.submit("/", "/update", month="2021-07")
    clerk.correct("log.csv", 2, action="excuse")
    assert "not the last month of the logs, which is August 2021" in words(clerk.get("/"))
    clerk.add("sept.csv", b"feeder,started_at,duration_h,kva_out\nB,2021-09-30 10:00,2,10\n")
    assert "September 2021 Draft" in words(clerk.get("/"))


def test_a_mistyped_year_is_the_first_thing_to_mend(clerk):
    clerk.add("slip.csv", b"feeder,started_at,duration_h,kva_out\nB,2092-07-30 10:00,2,10\n")
    assert next_action(clerk) == "/review/findings"


def test_a_feeder_that_the_register_lacks_gets_a_row_or_becomes_an_alias(clerk, site):
    log = "feeder,started_at,duration_h,kva_out,installed_kva\n"
    log += "C,2021-07-30 10:00,2,10,1500\nZ,2021-07-30 10:00,2,10,1000\n"
    clerk.add("more.csv", log.encode())
    clerk.submit("/register", "/register/name", logged="C")
    clerk.submit("/register", "/register/name", logged="Z", is_same="yes", row=4)
    register = site.rows("select feeder, installed_kva, aliases from raw.feeders order by 1")
    assert register == [("A", 1000, None), ("B", 1000, "Z"), ("C", 1500, None)]
    assert "Names to confirm" not in words(clerk.get("/register"))


def test_settings_keep_their_comments_and_change_the_language(clerk, site):
    refused = clerk.submit("/settings", "/settings", first_month="July")
    assert "a month is written as year and month" in words(refused)
    clerk.submit("/settings", "/settings", language="es", installed_kva="2500,5", customers="300")
    text = (site.root / "outagestats.toml").read_text(encoding="utf-8")
    assert text.startswith(SETTINGS.replace('"en"', '"es"'))
    assert site.get("core.parameters", "network_installed_kva, network_customers") == (2500.5, 300)
    assert "Julio de 2021 Borrador" in words(clerk.get("/"))


def test_limits_are_a_rule_set_of_ones_own_that_the_month_names(clerk, site):
    limits = {"network": (6, 8), "high_density": (7, "11,5"), "low_density": (9.5, 16)}
    fields = {
        f"{c}.{m}": v
        for c, pair in limits.items()
        for m, v in zip(("fmik", "ttik_h"), pair, strict=True)
    }
    fields |= {"name": "New", "source": "A letter", "fine_basic_wages": 20}
    clash = clerk.submit("/settings/limits", "/settings/limits", fields, applies_from="2020-01")
    assert "both apply from 2020-01" in words(clash)
    moved = fields | {"name": "ARCERNNR 002/20", "applies_from": "2021-01"}
    assert "give them another name" in words(
        clerk.submit("/settings/limits", "/settings/limits", moved)
    )
    clerk.submit("/settings/limits", "/settings/limits", fields, applies_from="2021-01")
    assert site.verdict("limit_value, verdict, rule_set", "A", "2021-07", "ttik_h") == (
        11.5,
        "open",
        "New",
    )
    assert "follow the distributor's own rule set, New" in words(clerk.get("/"))
    clerk.submit("/settings/limits", "/settings/limits/remove")
    assert site.verdict("verdict", "A", "2021-07", "ttik_h") == "breach"


@pytest.mark.parametrize("release", [None, "4"])
def test_a_workspace_with_no_figures_of_todays_has_every_screen(tmp_path, release):
    root = outagestats.init(tmp_path / "new", language="en")
    if release:
        stored = Path(__file__).parents[1] / "warehouse/formats/4.duckdb.xz"
        (root / "outages.duckdb").write_bytes(lzma.decompress(stored.read_bytes()))
    with serving(root) as workbench, Clerk(workbench) as clerk:
        assert "in three steps" in words(clerk.get("/"))
        if release:
            clerk.submit("/", "/update")
            assert "in three steps" not in words(clerk.get("/"))
        assert {clerk.get(screen).status_code for screen in SCREENS} == {200}


def test_the_first_screen_refuses_a_wrong_folder_and_opens_a_right_one(site, tmp_path):
    with serving(tmp_path / "nothing") as workbench, Clerk(workbench) as clerk:
        assert clerk.get("/review").url.path == "/start"
        for action, folder, complaint in (
            ("new", "relative", "is not the whole path"),
            ("new", site.root, "is a workspace already"),
            ("open", tmp_path, "is not a workspace"),
        ):
            assert complaint in words(
                clerk.submit("/start", f"/start/{action}", folder=str(folder))
            )
        clerk.submit(clerk.get("/start", params={"browse": str(tmp_path)}), "/start/open")
        assert "July 2021" in words(clerk.get("/"))
        assert Workbench(site.root).address == workbench.address


@pytest.mark.skipif(os.name != "posix", reason="runs the shell's launcher")
def test_the_launcher_serves_its_folder_and_a_second_launch_finds_it(tmp_path, command):
    root = outagestats.init(tmp_path / "made", language="en").rename(tmp_path / "año $(1) 'x'")
    launch = [*tracer(tmp_path), root / "open-outagestats.sh", "--no-browser"]
    with subprocess.Popen(launch, stdout=subprocess.PIPE, text=True, cwd="/") as server:
        try:
            address = server.stdout.readline().strip()
            assert command("open", root, "--no-browser")[:2] == (0, address + "\n")
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as client:
                assert "año $(1)" in client.get(address).text
                assert "is closed" in client.post(address.partition("?")[0] + "quit").text
            assert server.wait(60) == 0
        finally:
            server.kill()
    if shutil.which("strace"):
        assert connections_in(tmp_path) == []


def test_the_windows_launcher_quotes_pythons_path():
    text = launcher_text("C:\\Año 100%\\python.exe", "win32")
    assert '\r\n"C:\\Año 100%%\\python.exe" -P -m outagestats open "%~dp0."\r\n' in text
    assert text.index("chcp 65001") < text.index("Año")
