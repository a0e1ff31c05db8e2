"""A fine is 20 basic wages of its own year. The wages are those of third-party payroll tables."""

import pytest

from outagestats import OutagestatsError
from tests.helpers import event

WAGES_USD = {2020: 400, 2021: 400, 2022: 425, 2023: 450, 2024: 460, 2025: 470, 2026: 482}
REGISTER = "feeder,feeder_class,installed_kva\nA,high_density,1000\nB,high_density,99000"


def fines(site, setting=None):
    log = [event(start=f"{year}-01-05", hours=11, kva=1000) for year in (*WAGES_USD, 2040)]
    site.run(
        log,
        feeders=REGISTER,
        settings=f"[compliance]\nbasic_wage_usd = {setting}" if setting else "",
    )
    return dict(
        site.rows("select year(month), fine_usd from marts.fines where period = 'year_to_date'")
    )


def test_each_year_takes_its_own_wage_and_a_later_year_the_last(site):
    assert fines(site) == {year: 20 * usd for year, usd in (WAGES_USD | {2040: 482}).items()}
    assert site.result.basic_wage_usd == 482
    assert "wage of 2040 is not known" in site.assumptions["wage_unknown"]


def test_the_setting_takes_a_table_or_one_wage_for_every_year(site):
    wages_usd = WAGES_USD | {2023: 451, 2040: 700}
    assert fines(site, "{ 2023 = 451, 2040 = 700 }") == {
        y: 20 * usd for y, usd in wages_usd.items()
    }
    assert "wage_unknown" not in site.assumptions

    assert set(fines(site, "400").values()) == {8000}
    site.run(month="2026-01")
    assert "USD 400, but that of 2026 is USD 482" in site.assumptions["wage_overridden"]


@pytest.mark.parametrize("setting", ["0", '"482"', "{ 26 = 482 }", "{ 2026 = -1 }", "true"])
def test_a_wrong_wage_is_refused(site, setting):
    with pytest.raises(OutagestatsError, match="is a wage in USD"):
        fines(site, setting)
