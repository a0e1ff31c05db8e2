"""Models whose units or rates cannot be right."""

import pytest

import outagestats


def warnings_of(site, *, length="length_km", km=2, rate=0.1, repair_h=4):
    line = {"section": "S", "feeder": "F", "from_node": "0", "to_node": "1"}
    site.write(
        "m/sections.csv", [{**line, length: km, "failures_per_year": rate, "repair_h": repair_h}]
    )
    site.write("m/loads.csv", [{"load": "L", "node": "1", "customers": 5, "kva": 50}])
    assumptions = outagestats.predict(site.root / "m").assumptions
    return " ".join(assumptions["message"][assumptions["is_warning"]])


@pytest.mark.parametrize("given", [{}, {"rate": 2}, {"length": "Longitud (m)", "km": 2000}])
def test_a_feeder_that_is_only_bad_gets_no_warning(site, given):
    assert warnings_of(site, **given) == ""


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ({"rate": 754}, "SAIFI reaches 754 a year"),
        ({"repair_h": 4000}, "reaches 400 a year"),
        ({"rate": 5}, "0.019 to 0.112 a year for each km: it is 2.5 in F"),
        ({"rate": 0.0001}, "it is 5e-05 in F"),
        ({"km": 2000, "rate": 40}, "Check that length_km is in km"),
        ({"length": "Longitud"}, "'Longitud' states no unit, and is read as km"),
    ],
)
def test_what_is_far_from_real_feeders_gets_a_warning(site, given, warning):
    assert warning in warnings_of(site, **given)
