"""A plan is judged by the rules and the wage of the last run, whatever the files say now."""

import pytest

from tests.helpers import event, history
from tests.network.plain import write_model
from tests.planning.exhaustive import uniform_line
from tests.planning.results import warnings

RULE_FILE = "reference/rule_sets/own.toml"
RULES = """
    name = "{name}"
    applies_from = "2021-01"
    source = "A test."
    sustained_over_s = 180
    counted_origins = ["unplanned"]
    counts_force_majeure = true
    fine_basic_wages = {wages}
    [limits]
    network = {{ fmik = 50, ttik_h = 50 }}
    urban = {{ fmik = 1, ttik_h = 50 }}
    rural = {{ fmik = 1, ttik_h = 50 }}
"""


@pytest.fixture(scope="module", params=["Own", "ARCERNNR 002/20"])
def after_a_run(request, module_site):
    """The second name replaces a shipped rule set, which is found again when the file goes."""
    module_site.name = request.param
    module_site.write(RULE_FILE, RULES.format(name=request.param, wages=10))
    write_model(module_site.root / "network", uniform_line(12))
    settings = history("2021-01", "2021-12") + "[compliance]\nbasic_wage_usd = 500"
    return module_site.run([event()], feeders="feeder,installed_kva\nA,120", settings=settings)


def plan_within_limits(plan, site):
    result = plan("devices", site.root / "network", "--workspace", site.root, "--within-limits")
    [wage] = [row for row in result["settings"] if row["setting"] == "compliance.basic_wage_usd"]
    # An FMIK of 1.2 is over the limit of 1, and the fine is 10 wages of USD 500.
    assert result["limits"] == {"fmik": 1, "ttik_h": 50}
    assert (result["economics"][0]["fines_avoided_usd"], wage["value"]) == (5000, 500)
    return result


@pytest.mark.parametrize("change", ["removed", "edited", "spoilt"])
def test_a_rule_file_that_changed_after_the_run_is_a_warning(plan, after_a_run, tmp_path, change):
    site = after_a_run.copy_to(tmp_path)
    (site.root / RULE_FILE).unlink()
    if change != "removed":
        wages = 99 if change == "edited" else "?"
        site.write(RULE_FILE, RULES.format(name=after_a_run.name, wages=wages))
    expected = f"The file of rule set {after_a_run.name} was changed or removed after the last run"
    assert expected in warnings(plan_within_limits(plan, site))


def test_the_wage_is_that_of_the_last_run(plan, after_a_run, tmp_path):
    site = after_a_run.copy_to(tmp_path)
    site.write("outagestats.toml", "[compliance]\nbasic_wage_usd = 900")
    assert "changed or removed" not in warnings(plan_within_limits(plan, site))
