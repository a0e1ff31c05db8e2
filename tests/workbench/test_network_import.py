"""Dropping a network's files, and accepting their model."""

import pytest
import shapely

from tests.helpers import snapshot
from tests.importing.drawing import two_feeders
from tests.workbench.harness import User, words


@pytest.fixture
def with_a_gap(tmp_path):
    drawing = two_feeders()
    drawing.row("A2")["shape"] = shapely.LineString([(500, 0.6), (500, 100)])
    drawing.row("A2")["GLOBALID"] = "<b>A2</b>"
    return drawing.write(tmp_path / "red.gpkg")


def drop(clerk, name, content):
    clerk.settled(clerk.post("/network", files={"files": (name, content)}))
    return clerk.get("/network")


def test_a_user_sees_a_gap_on_the_map_closes_it_and_accepts(browser, workbench, site, with_a_gap):
    user = User(browser, workbench)
    user.go("/plan")
    user.click("Import a network")
    user.drop(with_a_gap)
    assert "No feeder reaches 0.499 km, 50 kVA and 10 customers" in user.text("#answer")
    assert (len(user.all("#map a.fault")), len(user.all("#map > svg .unconnected"))) == (1, 1)
    user.click("Gap", "#faults")
    assert "Gap, <b>A2</b> (620500, 9760001)" in user.text("#map")
    assert (user.faults(), site.root.joinpath("network").exists()) == ([], False)

    user.one("#again summary").click()
    user.type("tolerance_m", "1,5")
    user.click("Import again")
    assert not user.all("#faults")
    user.one("[value=equipment]").click()
    user.click("Accept the model")
    assert "a model of 2 feeders: A, B" in user.text()
    assert site.get("raw.equipment", "quantity", feeder="A", equipment_class="transformer") == 2
    # The register was not ticked.
    assert site.get("raw.feeders", "installed_kva", feeder="A") == 1000
    assert user.complaints() == []


def test_accepting_keeps_a_copy_of_what_it_replaces(clerk, site, with_a_gap):
    site.write("network/sections.xlsx", b"the old model")
    register = (site.root / "feeders.csv").read_bytes()
    clerk.submit(
        drop(clerk, "red.gpkg", with_a_gap.read_bytes()), "/network/accept", drafts="feeders"
    )
    kept = {path.name: path.read_bytes() for path in site.root.glob("set-aside/**/*.*")}
    assert kept == {"sections.xlsx": b"the old model", "feeders.csv": register}
    assert site.get("raw.feeders", "installed_kva", feeder="A") == 150


def test_only_the_import_that_was_seen_can_be_accepted(clerk, site, with_a_gap):
    seen = drop(clerk, "red.gpkg", with_a_gap.read_bytes())
    layer = clerk.get("/network/faults", params=clerk.form(seen, "/network/accept")[1])
    assert layer.json()["features"][0]["properties"]["code"] == "gap"
    refused = drop(clerk, "cut.gpkg", with_a_gap.read_bytes()[:5000])
    assert "cut.gpkg : is damaged or cut off" in words(refused)
    assert "/network/accept" not in refused.text
    before = snapshot(site.root / "network")
    assert clerk.submit(seen, "/network/accept").status_code == 409
    clerk.submit(refused, "/network/discard")
    assert snapshot(site.root / "network") == before == {}
    assert not list(site.root.glob(".outagestats/network-import/*"))
