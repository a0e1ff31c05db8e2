"""Small synthetic workspaces, each with a trap that would give a wrong figure without a word.

The inputs and their right results are in ../shared/faults. tests/ingest and tests/compliance have
other members of each kind.
"""

import shutil
from datetime import date

import pytest
from pytest import approx

import outagestats
from outagestats import OutagestatsError
from tests.helpers import Site, first_page, read_csv
from tests.reading import pasted
from tests.reporting.read_back import pdf_text

CUSTOMER_TOTALS = "count(*), sum(customers_out), sum(customers_out * duration_h * 60)"
AMBATO = "eeasa_adms_2021-07.xls"


@pytest.fixture
def fault(shared, tmp_path):
    def copy(name):
        root = tmp_path / name
        for path in (shared / "faults" / name).rglob("*.*"):
            Site(root).write(path.relative_to(shared / "faults" / name), path.read_bytes())
        return Site(root)

    return copy


def findings(site):
    return site.rows("select source_row, code from audit.findings order by all")


def suggestion(site, log):
    """The lines of the entry that `check` offers for a log, with no settings."""
    with pytest.raises(OutagestatsError) as refusal:
        outagestats.check(site.root / "logs" / log)
    return [line.strip() for line in refusal.value.remedy.split("\n") if line.startswith("  ")]


def test_pass_on_incomplete_rows(fault):
    site = fault("pass_on_incomplete_rows").run(reports=True)
    verdicts = site.rows(
        "select scope_id, metric, verdict, is_judged from marts.compliance "
        "where month = '2023-12-01' and period = 'year_to_date' and scope = 'feeder'"
    )
    assert sorted(verdicts) == [
        ("A", "fmik", "pass", True),
        ("A", "ttik_h", "open", False),
        ("B", "fmik", "open", False),
        ("B", "ttik_h", "open", False),
        ("C", "fmik", "pass", True),
        ("C", "ttik_h", "pass", True),
    ]
    # Twelve rows of a hundredth for an hour, and eight of the whole feeder for two.
    assert site.verdict("value_at_worst", "B", "2023-12", "ttik_h") == approx(0.12 + 16)
    # With the network's TTIK, which A's outage could take anywhere too.
    where = {"month": "2023-12-01", "period": "year_to_date"}
    assert site.get("marts.fines", "indicators_not_judged", **where) == 4
    page = first_page(site)
    assert "It cannot be said" in page
    assert "2023.csv, row 46" in pdf_text(site.report("informe"))
    assert "could take it to 8.12, over the limit of 7" in page


def test_register_matches_nothing(fault, command):
    site = fault("register_matches_nothing")
    status, screen, _ = command("run", site.root)
    assert status == 0
    assert "0900010T01 (LOMA ALTA) <- 09_01_Loma Alta" in screen
    assert "0900010T02 (EL VADO) <- 09_01_El Vado" in screen
    assert not list(site.root.glob("reports/*/cal060*"))
    assert "The form is not written" in first_page(site)
    assert site.verdict("is_judged", "0900010T01 (LOMA ALTA)", "2023-03", "ttik_h") is False

    register = read_csv(site.root / "feeders.csv")
    aliases = ["09_01_Loma Alta", "09_01_El Vado"]
    site.run(
        feeders=[r | {"alias": a} for r, a in zip(register, aliases, strict=True)], reports=True
    )
    assert site.report("cal060").exists()
    assert site.verdict("value, verdict", register[0]["Alimentador"], "2023-03", "ttik_h") == (
        17,
        "breach",
    )

    # A form that the warehouse no longer supports does not stay in the folder.
    site.run(feeders=register, reports=True)
    assert not list(site.root.glob("reports/*/cal060*"))


def test_ambato_with_a_register_of_only_its_logged_feeders(site, shared):
    shutil.copyfile(shared / "real" / AMBATO, site.root / "logs" / AMBATO)
    sizes = site.run().rows("select feeder, installed_kva from core.feeder_months")
    site.run(feeders=[{"feeder": feeder, "installed_kva": kva} for feeder, kva in sizes])
    assert site.index("fmik", "network", "2021-07") == approx(0.240144364, abs=5e-10)
    assert "355,244 kVA, and the log states 448,449" in site.assumptions["register_incomplete"]
    assert set(site.result.reconciliation["outcome"]) == {"agrees"}

    # A register that is believed, but has another total, gives other figures than the log's.
    quiet = [("Quiet", 440_000 - 355_244)]
    site.run(feeders=[{"feeder": feeder, "installed_kva": kva} for feeder, kva in sizes + quiet])
    where = {"covers": "network", "metric": "fmik", "origin_side": "all"}
    ours, outcome = site.get("audit.reconciliation", "ours, outcome", **where)
    assert (ours, outcome) == (approx(0.240144364 * 448_449 / 440_000, rel=1e-5), "differs")
    assert ours == approx(site.index("fmik", "network", "2021-07"))


@pytest.mark.parametrize(
    ("name", "indices", "found"),
    [
        ("same_event_twice", {"A": (1, 6), "B": (1, 2)}, [(3, "repeat"), (4, "repeat")]),
        ("month_end_in_two_exports", {"A": (1, 7)}, [(2, "continuation")]),
        ("overlapping_outages", {"A": (2, 11)}, [(2, "simultaneous"), (3, "simultaneous")]),
        ("cancelled_work", {"A": (1, 3)}, []),
        (
            "placeholder_ends",
            dict.fromkeys("ABC", (0.025, 0)),
            [(row, "placeholder_end") for row in (2, 3, 4)],
        ),
        ("shifted_row", {"Norte": (0.075, 0.075)}, []),
        ("megawatts", {"A": (0.5263, 0.5263)}, []),
    ],
)
def test_the_indices_of_march(fault, name, indices, found):
    site = fault(name).run()
    assert site.rows("select month from core.months") == [(date(2023, 3, 1),)]
    for feeder, expected in indices.items():
        assert site.index("fmik, ttik_h", feeder, "2023-03") == approx(expected, abs=5e-5)
    assert findings(site) == found


def test_what_was_skipped_rejected_or_converted_is_listed(fault):
    assert fault("cancelled_work").run().get("audit.skipped_rows", "source_row") == 3
    assert fault("shifted_row").run().get("audit.rejections", "source_row") == 3
    assert (
        fault("megawatts").run().get("audit.decisions", "choice", subject="power factor") == "0.95"
    )


def test_overlapping_outages_are_on_the_first_page(fault):
    page = first_page(fault("overlapping_outages").run(reports=True))
    assert "TTIK of A is 11.00, against a limit of 10. It would be 6.00" in page


def test_day_fractions(fault):
    site = fault("day_fractions")
    hours = [(1.5,), (3,), (0.75,)]
    assert site.run().rows("select duration_h from core.interruptions") == hours
    assert "day_fractions" in site.assumptions
    lines = suggestion(site, "log.xlsx")
    assert lines[-1].startswith('columns.duration_days = "Duración (hh:mm)"')
    site.run(settings="\n".join(lines))
    assert site.rows("select duration_h from core.interruptions") == hours


@pytest.mark.parametrize("name", ["formula_without_value", "formula_saved_as_zero"])
def test_a_formula_that_was_never_calculated(fault, name):
    with pytest.raises(OutagestatsError, match=r"(?s)row 2: the formula.*in Excel and save it"):
        fault(name).run()


@pytest.mark.parametrize(
    ("name", "totals"), [("multiline_remark", (3, 24, 1440)), ("duration_in_words", (3, 30, 3750))]
)
def test_customer_totals(fault, name, totals):
    site = fault(name).run()
    assert site.get("core.interruptions", CUSTOMER_TOTALS) == approx(totals)
    assert findings(site) == []


def test_customer_minutes(fault):
    site = fault("customer_minutes")
    site.run(settings="\n".join(suggestion(site, "log.csv")))
    assert site.get("core.interruptions", CUSTOMER_TOTALS) == approx((2, 130, 6900))


def test_suggested_columns(fault):
    site = fault("suggested_columns")
    with pytest.raises(OutagestatsError, match="every row starts on 2000-01-01"):
        site.run()

    totals, notices, dummy = (
        suggestion(site, log) for log in ("a_totals.csv", "b_notices.csv", "c_dummy_date.xlsx")
    )
    assert 'customers_out = "Total Customers Impacted"' in totals
    assert [line for line in notices if line.startswith("#")] == [
        '# started_at = "De-Energized Date and Time"    # or "De-Energization Notice Sent"',
        '# ended_at = "Re-Energized (all)"    # or "Approved Restoration Time"',
    ]
    site.run(settings="\n".join(line.removeprefix("# ") for line in totals + notices + dummy))
    assert site.rows(
        "select sum(customers_out), sum(customers_out * duration_h * 60), min(month), max(month) "
        "from core.interruptions group by source_file order by source_file"
    ) == [
        (150, 18_000, date(2023, 3, 1), date(2023, 3, 1)),
        (150, 60_000, date(2023, 4, 1), date(2023, 4, 1)),
        (30, 9_000, date(2023, 5, 1), date(2023, 7, 1)),
    ]


def test_a_part_taught_as_the_total_is_a_warning(fault):
    site = fault("suggested_columns")
    (site.root / "logs/c_dummy_date.xlsx").unlink()
    assert '"Total Customers Impacted" in a_totals.csv' in site.run().assumptions["unread_headings"]


def test_joined_columns(fault):
    site = fault("joined_columns")
    with pytest.raises(OutagestatsError) as refusal:
        site.run()
    assert pasted(refusal.value)[0].columns["start_date"] == ["ANIO", "MES", "DIA"]
    own = (site.root / "outagestats.toml").read_text(encoding="utf-8")
    site.run(settings=own + "[layouts.constants]\ncustomers_out = 10")
    assert site.get("core.interruptions", CUSTOMER_TOTALS) == (2, 20, 2100)
