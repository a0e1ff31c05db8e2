"""The demo against its generator, whose rows never pass through the product's code."""

from collections import defaultdict
from datetime import date

import pandas as pd
import pytest
from pytest import approx

from outagestats.common.assets import SAMPLE_DATA_DIR
from scripts.synthetic.distributor import FEEDERS, simulate
from scripts.synthetic.sample import BAD_ROWS, EXCUSED_INCIDENT, write_sample
from tests.helpers import read_csv


@pytest.fixture(scope="module")
def truth():
    """FMIK, TTIK, SAIFI and SAIDI by scope and month, added up row by row."""
    sums = defaultdict(lambda: [0.0] * 4)
    for row in simulate():
        if (row.end - row.start).total_seconds() <= 180:
            continue
        siblings = [feeder for feeder in FEEDERS if feeder.substation == row.feeder.substation]
        scopes = {
            row.feeder.code: [row.feeder],
            row.feeder.substation: siblings,
            "network": FEEDERS,
        }
        for scope_id, members in scopes.items():
            kva_share = row.kva_out / sum(feeder.kva(row.start) for feeder in members)
            share = row.customers_out / sum(feeder.customers(row.start) for feeder in members)
            for at, part in enumerate((kva_share, kva_share * row.hours, share, share * row.hours)):
                sums[scope_id, row.start.year * 12 + row.start.month - 1][at] += part
    return sums


def test_every_index_of_every_period_equals_brute_force(demo, truth):
    rows = demo.rows(
        "select scope_id, month, period, fmik, ttik_h, saifi, saidi_h from marts.indices"
    )
    assert len(rows) == (12 + 4 + 1) * 70 * 3
    for scope_id, month, period, *ours in rows:
        length = {"month": 1, "year_to_date": month.month, "rolling_year": 12}[period]
        months = [
            truth[scope_id, month.year * 12 + month.month - 1 - back] for back in range(length)
        ]
        assert ours == approx([sum(column) for column in zip(*months, strict=True)], abs=1e-10)


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        (
            "indices_by_origin",
            "interruptions fmik ttik_h fmik_regulated saifi saidi_h maifi ens_kwh",
        ),
        ("causes", "interruptions fmik ttik_h"),
    ],
)
def test_parts_add_up_to_the_total(demo, table, columns):
    for column in columns.split():
        rows = demo.rows(
            f"select whole.{column}, coalesce(sum(part.{column}), 0) from marts.indices as whole "
            f"left join marts.{table} as part using (scope, scope_id, month, period) "
            f"group by scope, scope_id, month, period, whole.{column}"
        )
        wholes, sums = zip(*rows, strict=True)
        assert max(wholes) > 0
        assert sums == approx(wholes)


def test_each_layout_and_rule_set_is_used(demo):
    assert set(demo.rows("select layout from audit.files")) == {
        ("conelec",),
        ("cal060",),
        ("adms",),
    }
    changes = demo.rows("select rule_set, min(month) from marts.compliance group by rule_set")
    assert dict(changes) == {
        "CONELEC 004/01": date(2018, 1, 1),
        "ARCONEL 005/18": date(2019, 1, 1),
        "ARCERNNR 002/20": date(2020, 1, 1),
    }


def test_only_the_planted_rows_are_rejected(demo):
    rows = demo.get("audit.runs", "rows_accepted, rows_rejected")
    assert rows == (len(simulate()), len(BAD_ROWS))
    assert demo.rows("from audit.reconciliation where outcome = 'differs'") == []


def test_it_shows_a_correction_an_excused_event_and_a_filed_month(demo):
    corrections = demo.rows("select field, status from audit.corrections")
    assert corrections == [("ended_at", "applied"), ("force_majeure", "applied")]
    assert demo.get("audit.excused_rows", "interruption_id") == f"INC {EXCUSED_INCIDENT}"
    assert demo.get("audit.filings", "month, filing") == (date(2023, 10, 1), 1)
    assert (demo.root / "reports/2023-10/filed-1/informe_2023-10.pdf").is_file()


def test_feeders_pass_and_breach_and_a_class_never_failed(demo):
    verdicts = demo.rows(
        "select distinct verdict from marts.compliance "
        "where scope = 'feeder' and month = '2023-10-01' and period = 'rolling_year'"
    )
    assert sorted(verdicts) == [("breach",), ("pass",)]
    assert demo.rate("failures, rate_source", "network", "recloser") == (0, "typical")


def test_true_rates_are_recovered(demo):
    covered, raw_error, pooled_error = [], 0, 0
    for row in read_csv(SAMPLE_DATA_DIR / "true_rates.csv"):
        columns = "rate_ci_low, rate_ci_high, rate_per_year, rate_expected"
        low, high, raw, pooled = demo.rate(columns, row["feeder"], row["equipment_class"])
        true_rate = float(row["rate_per_year"])
        covered.append(low <= true_rate <= high)
        # A class that never failed has nothing to pool: it rests on the typical rate.
        if row["equipment_class"] != "recloser":
            raw_error += abs(raw / true_rate - 1)
            pooled_error += abs(pooled / true_rate - 1)
    assert sum(covered) / len(covered) >= 0.95
    assert pooled_error < raw_error


def test_expected_year_is_close_to_the_historical_mean(demo, truth):
    for scope_id in ("network", *(feeder.code for feeder in FEEDERS)):
        months = [figures for (name, _), figures in truth.items() if name == scope_id]
        yearly_means = [sum(column) * 12 / 70 for column in zip(*months, strict=True)]
        # A feeder's own luck is pooled away, and two feeders have grown since.
        slack = 0.05 if scope_id == "network" else 0.2
        ours = demo.predicted("fmik, ttik_h, saifi, saidi_h", scope_id)
        assert ours == approx(yearly_means, rel=slack)


def test_the_generator_gives_the_shipped_files(tmp_path):
    write_sample(tmp_path)
    names = {path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")}
    logs = {path.relative_to(SAMPLE_DATA_DIR) for path in SAMPLE_DATA_DIR.glob("logs/*/*")}
    assert {name for name in names if name.parts[0] == "logs"} == logs
    assert sum((SAMPLE_DATA_DIR / name).stat().st_size for name in names) < 2_000_000
    for name in names:
        if name.suffix != ".xlsx":
            assert (tmp_path / name).read_bytes() == (SAMPLE_DATA_DIR / name).read_bytes()
        else:
            new, old = (
                pd.read_excel(r / name, engine="calamine") for r in (tmp_path, SAMPLE_DATA_DIR)
            )
            pd.testing.assert_frame_equal(new, old)


def test_the_network_model_agrees_with_the_register_and_the_inventory():
    sections, loads = (
        read_csv(SAMPLE_DATA_DIR / f"network/{n}.csv") for n in ("sections", "loads")
    )
    stock, sizes = defaultdict(float), defaultdict(float)
    for row in sections:
        stock[row["feeder"], row["equipment_class"]] += float(row["length_km"] or 1)
    feeder_at = {row["to_node"]: row["feeder"] for row in sections}
    columns = {"kva": "installed_kva", "customers": "customers", "average_kw": "average_kw"}
    for row in loads:
        for size, column in columns.items():
            sizes[feeder_at[row["node"]], column] += float(row[size])
    # A feeder's later row replaces its earlier one.
    inventory = read_csv(SAMPLE_DATA_DIR / "equipment.csv")
    assert stock == approx(
        {(r["feeder"], r["equipment_class"]): float(r["quantity"]) for r in inventory}
    )
    register = read_csv(SAMPLE_DATA_DIR / "feeders.csv")
    assert sizes == approx(
        {(r["feeder"], c): float(r[c]) for r in register for c in columns.values()}
    )


def test_the_models_contributions_add_up_to_each_feeders_loads(demo):
    rows = demo.rows(
        "select sum(part.ttik_h), any_value(whole.ttik_h) "
        "from marts.predicted_contributions as part "
        "inner join (select scenario, feeder, sum(kva * outage_h_per_year) / sum(kva) as ttik_h "
        "from marts.predicted_loads group by all) as whole using (scenario, feeder) "
        "group by scenario, feeder, level"
    )
    parts, wholes = zip(*rows, strict=True)
    assert len(rows) == 2 * 12 * 3
    assert parts == approx(wholes)
