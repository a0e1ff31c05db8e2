"""Assets and devices: what the logs say of them, their figures, and the repeat offenders."""

from datetime import datetime, timedelta
from math import comb

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import outagestats
from outagestats.statistics.repeat_offenders import discoveries, find_repeat_offenders
from scripts.synthetic.places import BAD_TRANSFORMERS
from tests.helpers import Site, event, history
from tests.reporting.read_back import pdf_text

REGISTER = [{"feeder": "A", "installed_kva": 1000}, {"feeder": "B", "installed_kva": 4000}]
INVENTORY = [{"feeder": "A", "equipment_class": "transformer", "quantity": 100}]


def burnt(asset, start, feeder="A", hours=2, **others):
    return event(feeder, start, hours, asset=asset, equipment_class="transformer", **others)


@pytest.fixture(scope="module")
def worked(tmp_path_factory):
    log = [
        burnt("T 1", "2020-03-01 10:00", hours=6, device="F1"),
        burnt("t1", "2021-03-01 10:00", device="f1", crew="Norte"),
        burnt("t1", "2021-04-01 10:00", device="f1", force_majeure=1),
        # One incident in two stages, of which one names the asset.
        burnt("t1", "2021-05-01 10:00", hours=1, interruption_id="I4", device="R1", kva=500),
        burnt("", "2021-05-01 11:00", hours=1, interruption_id="I4", device="f1"),
        burnt("t1", "2021-06-01 10:00", origin="planned", device="Ninguna", location="Km 4"),
        # Three rows of one failure, with no id to say so.
        *(burnt("T2", f"2021-07-01 1{hour}:00", hours=1, kva=10) for hour in range(3)),
        burnt("0", "2021-08-01 10:00"),
        *(burnt("T1", f"2021-0{month}-01 10:00", "B", kva=200) for month in range(1, 5)),
    ]
    site = Site(tmp_path_factory.mktemp("assets"))
    settings = history("2020-01", "2021-12")
    return site.run(log, feeders=REGISTER, equipment=INVENTORY, settings=settings)


def test_an_assets_figures(worked):
    columns = "failures, recent_failures, mttr_h, fmik, ttik_h, network_ttik_h, location"
    ours = worked.get("marts.asset_failures", columns, feeder="A", asset="t1")
    # In 2021, but for force majeure: 100 kVA for 2 h, 500 and 100 for 1 h, and 100 for 2 h.
    assert ours == (4, 3, 3, approx(0.8), approx(1), approx(1000 / 5000), "Km 4")
    ranked = worked.rows("select feeder, asset from marts.asset_failures order by work_rank")
    assert ranked == [("B", "T1"), ("A", "t1"), ("A", "T2")]


def test_a_devices_figures(worked):
    columns = "device, operations, operations_in_history, fmik, ttik_h"
    assert worked.rows(f"select {columns} from marts.device_operations order by work_rank") == [
        ("R1", 1, 1, approx(0.5), approx(0.5)),
        ("f1", 3, 4, approx(0.2), approx(0.3)),
    ]


def test_an_asset_is_held_against_its_class_on_its_feeder(worked):
    def tested(feeder, asset):
        columns = "expected_failures, p_value, is_repeat_offender"
        return worked.get("marts.asset_failures", columns, feeder=feeder, asset=asset)

    # Feeder A's 100 transformers had six separate failures, one of them of no named asset.
    chance = sum(comb(6, k) * 0.01**k * 0.99 ** (6 - k) for k in (4, 5, 6))
    assert tested("A", "t1") == (approx(0.06), approx(chance), True)
    assert tested("A", "T2") == (approx(0.06), approx(1 - 0.99**6), False)
    assert tested("B", "T1") == (None, None, False)
    assert "assets_not_tested" in worked.assumptions


def test_explain_lists_an_assets_rows_on_each_feeder_that_has_its_id(worked, command):
    result = outagestats.explain(worked.root, "T 1")
    assert (result.scope, result.subjects["feeder"].tolist()) == ("asset", ["A", "B"])
    sums = result.interruptions.groupby("feeder")["ttik_h"].agg(["size", "sum"])
    assert sums.to_numpy().tolist() == [[6, approx(1)], [4, approx(0.4)]]
    status, screen, _ = command("explain", worked.root, "--device", "F1")
    assert (status, "It opened 3 times in the rolling year" in screen) == (0, True)
    with pytest.raises(outagestats.OutagestatsError, match="Did you mean 'T2'"):
        outagestats.explain(worked.root, "T22")


def test_the_other_cells_of_a_row_can_be_queried_by_heading(worked):
    rows = worked.rows(
        "select heading, cell, started_at "
        "from core.interruptions join raw.other_cells using (row_id)"
    )
    assert rows == [("crew", "Norte", datetime(2021, 3, 1, 10))]


def test_elepcos_form_keeps_its_cantons_and_has_no_device_ids(site, shared):
    site.write("logs/form.csv", (shared / "real/elepco_cal060_events_2019-01.csv").read_bytes())
    site.run()
    assert site.get("core.interruptions", "count(device)") == 0
    assert site.get("core.interruptions", "location", interruption_id="COT.2019.01.0002") == (
        "ALAAQUEZ SAN MARCOS"
    )
    cell = site.get(
        "core.interruptions join raw.other_cells using (row_id)",
        "cell",
        interruption_id="COT.2019.01.0003",
        heading="Cantón",
    )
    assert cell == "Cantón Pujilí"


@pytest.mark.parametrize(
    ("heading", "cell", "ids"),
    [("N° de consumidores", 123456, []), ("Consumidores", 12, []), ("Consumidores", "C1", ["C1"])],
)
def test_a_count_of_consumers_is_not_taken_for_their_ids(site, heading, cell, ids):
    rows = site.check([event(**{heading: cell, "Trafo": "321.0"})]).interruptions
    assert rows["consumers"].dropna().tolist() == ids
    assert rows["asset"].tolist() == ["321"]


def test_the_rule_is_benjamini_and_hochbergs():
    p_values = np.random.default_rng(1).uniform(size=60) ** 6
    adjusted = stats.false_discovery_control(np.append(p_values, np.ones(440)))
    assert 0 < discoveries(p_values, 500).sum() < 60
    assert discoveries(p_values, 500).tolist() == (adjusted[:60] <= 0.1).tolist()


def flagged(rng, rate, planted_rate=None):
    """Ten feeders of 200 transformers, each feeder with a level of its own. Two may be bad."""
    failures = rng.poisson(rate * rng.gamma(2, 0.5, (10, 1)), (10, 200))
    if planted_rate:
        failures[:2, 0] = rng.poisson(planted_rate, 2)
    of_class = np.repeat(failures.sum(axis=1), 200)
    counts = pd.DataFrame({"separate_failures": failures.ravel(), "class_failures": of_class})
    counts = counts.assign(expected_failures=of_class / 200)[failures.ravel() > 0]
    return set(counts.index[find_repeat_offenders(counts, 2000)["is_repeat_offender"]])


@pytest.mark.parametrize("rate", [0.07, 1, 10])
def test_equal_assets_are_flagged_no_more_often_than_the_stated_rate(rate):
    rng = np.random.default_rng(7)
    # With no bad asset, every flag is false, so the rate is the share of histories with any.
    assert np.mean([bool(flagged(rng, rate)) for _ in range(300)]) <= 0.1


def test_planted_assets_are_found_and_few_others():
    rng, planted = np.random.default_rng(8), {0, 200}
    found = [flagged(rng, 0.07, planted_rate=8) for _ in range(300)]
    assert np.mean([len(flags & planted) / 2 for flags in found]) >= 0.9
    assert np.mean([len(flags - planted) / max(len(flags), 1) for flags in found]) <= 0.1


def test_a_whole_run_finds_the_planted_ones_among_storms(site):
    rng, log = np.random.default_rng(9), []
    storms = rng.integers(0, 1400, 12)
    days = [*rng.choice(storms, 150), *rng.integers(0, 1400, 150 + 16)]
    units = [*rng.integers(0, 400, 300), *[7, 300] * 8]
    for number, (day, unit) in enumerate(zip(days, units, strict=True)):
        start = datetime(2018, 1, 1) + timedelta(days=int(day), minutes=3 * number)
        log.append(burnt(f"T{unit}", start, "AB"[unit // 200], kva=5))
    log += [burnt("No se sabe", f"2019-0{month}-01 10:00", kva=5) for month in range(1, 9)]
    inventory = [INVENTORY[0] | {"feeder": feeder, "quantity": 200} for feeder in "AB"]
    own = [{"consumer": "C1", "feeder": "A", "voltage_level": "MT", "transformer": "T-7"}]
    site.write("consumers.csv", own)
    site.run(log, feeders=REGISTER, equipment=inventory)
    # The list has only one transformer, so the others are no mistakes; but one is very like it.
    assert site.rows("select id, nearest_id from audit.unknown_ids") == [("T7", "T-7")]
    flags = site.rows("select asset from marts.asset_failures where is_repeat_offender order by 1")
    assert flags == [("T300",), ("T7",)]


def test_the_demos_two_bad_transformers_are_found_and_shown(demo):
    flags = demo.rows("select feeder, asset from marts.asset_failures where is_repeat_offender")
    assert dict(flags) == BAD_TRANSFORMERS
    assert len(flags) == 2
    for text in (pdf_text(demo.report("informe")), demo.report("tablero").read_text("utf-8")):
        assert all(asset in text for asset in BAD_TRANSFORMERS.values())
        assert "Florícola" not in text
