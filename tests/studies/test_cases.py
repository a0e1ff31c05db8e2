"""Every figure of the published cases. Where one is wrong, the case has the corrected value."""

import json

import numpy as np
import pytest
from pytest import approx

from outagestats.studies.generation.expansion import present_value
from outagestats.studies.generation.outage_table import combine, merge_states
from tests.studies.files import parallel, part, series

CASES = {}


def case(function):
    """Gives the value of each figure of the case of its name, from that case's inputs."""
    CASES[function.__name__] = function
    return function


def by_outage(table, prefix=""):
    return {
        f"{prefix}P(out{sign}{row.out_mw:g})": value
        for row in table.itertuples()
        for sign, value in (("=", row.probability), (">=", row.or_worse))
    }


def units_of(given):
    return {
        n: {"capacity_mw" if key == "mw" else key: value for key, value in units.items()}
        for n, units in enumerate(given["units"])
    }


def line_of(given):
    return {
        "peak_mw": given["peak_mw"],
        "minimum_share": given["minimum_load_fraction"],
        "days": given["period_days"],
    }


def five_lines(solve, components, **keys):
    backup = parallel(1, 3, 4)
    loads = {
        "without_line5.X": backup,
        "without_line5.Y": series(2, backup),
        "with_line5.X": parallel(1, 3, 4, series(2, 5)),
        "with_line5.Y": parallel(2, 5),
        "lines_1_3": parallel(1, 3),
    }
    return solve("supply", max_order=4, components=components, loads=loads, **keys)


def modes_of(modes):
    return [
        {
            "name": f"mode{mode['mode']}",
            "count": mode["count"],
            "length_km": mode["length_km_or_1"],
            "failures_per_km_year": mode["failure_rate"],
            "customers_interrupted": mode["customers_interrupted"],
            "steps": [
                {"duration_h": step["hours"], "customers_out": step["customers_out"]}
                for step in mode["steps"]
            ],
        }
        for mode in modes
    ]


def outcome(row, prefix=""):
    return {
        f"{prefix}f": row.interruptions_per_year,
        f"{prefix}d_hours": row.outage_h_per_year,
        f"{prefix}t_max_hours": row.restoration_h,
        f"{prefix}restore_hours": row.restoration_h,
    }


@case
def availability_budget(given, solve):
    line = part(given["failures_per_year"], given["hours_per_outage"])
    [row] = solve("supply", components={"a": line}, loads={"x": "a"}).exact.itertuples()
    return {
        "availability_percent": 100 * row.availability,
        "unavailability_percent": 100 * (1 - row.availability),
        "outage_hours_per_year": row.outage_h,
    }


@case
def average_interruption_rate(given, solve):
    lines = {n: {"failures_per_year": rate} for n, rate in given["failures_per_year"].items()}
    rows = five_lines(solve, lines, average_interruption_rate=True).interruption_days
    return {
        f"{row.load}.{name}": value
        for row in rows.itertuples()
        for name, value in (("probability", row.daily_chance), ("days_per_year", row.days_per_year))
    }


@case
def frequency_duration_network(given, solve):
    lines = {n: part(rate, given["repair_hours"]) for n, rate in given["failures_per_year"].items()}
    names = {
        "rate": "failures_per_year",
        "repair_hours": "duration_h",
        "hours_per_year": "outage_h",
    }
    rows = five_lines(solve, lines).loads.to_dict("records")
    return {f"{row['load']}.{name}": row[ours] for row in rows for name, ours in names.items()}


@case
def network_conditional_probability(given, solve):
    chance = given["component_reliability"]
    loads = {"x": parallel(*(series(*path) for path in given["success_paths"]))}

    def success(chance_of_a):
        components = {name: {"availability": chance} for name in "BCDE"}
        components["A"] = {"availability": chance_of_a}
        return solve("supply", components=components, loads=loads).exact["availability"].item()

    return {
        "P(success and A up)": chance * success(1),
        "P(success and A down)": (1 - chance) * success(1e-12),
        "system_reliability": success(chance),
    }


@case
def parallel_pair_exact(given, solve):
    each = part(365 * given["failures_per_day"], 24 * given["repair_days"])
    found = solve("supply", components={"a": each, "b": each}, loads={"x": parallel("a", "b")})
    return {"mean_up_time_days": 365 * found.exact["mean_up_years"].item()}


@case
def poisson_line_failures(given, solve):
    per_km = given["failures_per_year"] / given["line_km"]
    line = {"failures_per_km_year": per_km, "length_km": given["section_km"], "repair_h": 1}
    keys = {"components": {"a": line}, "loads": {"x": "a"}, "horizon_years": given["years"]}
    rows = solve("supply", **keys).counts
    chances = {f"P({n})": p for n, p in zip(rows["count"], rows["probability"], strict=True)}
    return {"expected_failures": rows["expected"][0], **chances}


@case
def markov_discrete_chains(given, solve):
    figures = {}
    for name, matrix in given["row_stochastic_matrices"].items():
        states = list(range(len(matrix)))
        for start in states:
            found = solve(
                "markov", states=states, matrix=matrix, start=start, steps=[1, 2, 3, 4, 5]
            )
            for row in found.states_in_time.itertuples():
                figures[f"{name}.P^{row.step}[{start}][{row.state}]"] = row.probability
        figures |= {f"{name}.stationary[{n}]": p for n, p in found.states["probability"].items()}
    return figures


@case
def markov_two_weather_line(given, solve):
    states, matrix = given["states"], given["transition_matrix"]
    keys = {"states": states, "matrix": matrix, "step_h": given["step_hours"]}
    found = solve("markov", **keys, sets={"down": states[2:]})
    times = found.times_to_sets["mean_h"]
    # By Cramer's rule, the time from state 0 is this minor over the determinant.
    minor = 1 - matrix[1][1] + matrix[0][1]
    return {
        **{f"stationary[{n}]": p for n, p in found.states["probability"].items()},
        **{f"mttf_hours_from_state{n}": hours for n, hours in times.items()},
        "P(down)": found.sets["probability"].item(),
        "det(I-Q)": minor / times[0],
    }


@case
def distribution_open_loop(given, solve):
    design = {"name": "a", "relative_cost": given["cost_pu"], "modes": modes_of(given["modes"])}
    found = solve("designs", customers=given["customers_total"], designs=[design])
    [row] = found.designs.itertuples()
    figures = {"merit": row.merit, **outcome(row)}
    for mode in found.modes.itertuples():
        figures |= outcome(mode, f"{mode.mode}.")
    return figures


@case
def distribution_alternatives_ranking(given, solve):
    designs = [
        {"name": o["option"], "relative_cost": o["cost_pu"], "outage_h_per_year": o["d_hours"]}
        for o in given["options"]
    ]
    ranked = solve("designs", designs=designs).designs
    modes = modes_of(given["option3_inferred_modes"])
    third = {"name": 3, "relative_cost": given["options"][2]["cost_pu"], "modes": modes}
    [row] = solve("designs", customers=6, designs=[third]).designs.itertuples()
    return {
        **{f"option{row.design}.merit": row.merit for row in ranked.itertuples()},
        "best_option": int(ranked.query("rank == 1")["design"].item()),
        "option3.merit_from_modes": row.merit,
        **outcome(row, "option3."),
    }


@case
def capacity_outage_table(given, solve):
    found = solve("generation", units=units_of(given), rounding_step_mw=given["rounding_step_mw"])
    return by_outage(found.outages) | by_outage(found.rounded_outages, "rounded.")


@case
def capacity_table_unit_removal(given, solve):
    removed = [u["mw"] for u in given["units"]].index(given["remove"]["mw"])
    after = {"name": "after", "without": [removed]}
    tables = solve("generation", units=units_of(given), alternatives=[after]).outages.groupby(
        "plant"
    )
    return by_outage(tables.get_group("base")) | by_outage(
        tables.get_group("after"), "after_removal."
    )


@case
def generator_transformer_layout(given, solve):
    def table(count):
        unit = {"capacity_mw": 1, "forced_outage_rate": given["generator_unavailability"]}
        return solve(
            "generation",
            units={"g": unit | {"count": count, "transformer": "t"}},
            transformers={"t": {"forced_outage_rate": given["transformer_unavailability"]}},
        ).outages["probability"]

    alone = dict(zip(("unit.availability", "unit.unavailability"), table(1), strict=True))
    return alone | {f"shared_transformer.P({n} out)": p for n, p in table(2).items()}


@case
def lole_straight_load_line(given, solve):
    peaks = list(range(90, 150, 10))
    found = solve("generation", units=units_of(given), load=line_of(given), other_peaks_mw=peaks)
    days = found.plants["lole_days"].item()
    return {
        **by_outage(found.outages),
        **{f"peak{r.peak_mw:g}.lole_days_per_year": r.lole_days for r in found.peaks.itertuples()},
        "lole_percent": 100 * days / 365,
        "lole_days_per_year": days,
        "years_per_day": 1 / days,
    }


@case
def lole_load_uncertainty(given, solve):
    keys = {"units": units_of(given), "load": line_of(given)}
    found = solve("generation", **keys, peak_sd_share=given["sigma_fraction"])
    assert list(found.peak_steps["weight"]) == given["class_weights"]
    steps = found.peak_steps.itertuples()
    return {
        **{f"peak{row.peak_mw:g}.lole_days_per_year": row.lole_days for row in steps},
        "weighted_lole_days_per_year": found.plants["lole_days"].item(),
    }


@case
def plant_alternatives_binomial(given, solve):
    rate = {"forced_outage_rate": given["forced_outage_rate"]}
    first, *others = (
        {
            "name": f"option{n}",
            "relative_cost": option["cost_pu"],
            "units": {"g": {"count": option["units"], "capacity_mw": option["mw"], **rate}},
        }
        for n, option in enumerate(given["options"], start=1)
    )
    load = {"peak_mw": given["constant_load_mw"], "minimum_share": 1}
    found = solve("generation", **first, load=load, alternatives=others)
    two_out = found.outages.query("plant == 'option4'").iloc[2]
    plants = list(found.plants.itertuples())
    return {
        **{f"{row.plant}.curtailment_hours_per_year": row.lole_h for row in plants},
        **{f"{row.plant}.expected_shortfall_mw": row.ens_mwh / 8760 for row in plants},
        "option4.shortfall_term_two_units_out_mw": two_out["ens_mwh"] / 8760,
        "best_option": found.plants["merit"].argmax() + 1,
    }


@case
def expansion_present_value(given, solve):
    """Units that never fail, and a load that needs one more each year."""
    mw, rates = given["mw_added_each_year"], (given["fixed_charge_rate"], given["interest"])
    unit = {"capacity_mw": mw, "forced_outage_rate": 0}
    expansion = {
        "lole_limit_days": 1,
        "peaks_mw": [mw * (1 + year) for year in given["years"]],
        "fixed_charge_rate": rates[0],
        "interest_rate": rates[1],
        "candidates": {"new": unit | {"cost_usd_per_mw": given["cost_per_mw"]}},
    }
    load = {"peak_mw": mw, "minimum_share": 1}
    found = solve("generation", units={"g": unit}, load=load, expansion=expansion)
    assert list(found.expansion["units_added"]) == [0, 1, 1, 1, 1, 1, 1]
    assert present_value(100, 0, *rates) == approx(100 * 0.16 / 0.07)
    return {"present_value": found.expansion_plans["present_value_usd"].item()}


@case
def generation_frequency_duration(given, solve):
    units = part(365 * given["failures_per_day"], 24 * given["repair_days"], count=given["units"])
    units |= {"capacity_mw": given["mw"], "forced_outage_rate": given["forced_outage_rate_used"]}
    found = solve("generation", units={"g": units})
    figures = by_outage(found.outages)
    for row in found.frequencies.itertuples():
        figures[f"f(out={row.out_mw:g})_per_day"] = row.frequency_per_year / 365
        figures[f"F(out>={row.out_mw:g})_per_day"] = row.or_worse_per_year / 365
        figures[f"cycle_days(out>={row.out_mw:g})"] = row.or_worse_cycle_days
    return figures


@case
def generation_margin_states(given, _solve):
    """Not from a file, which would be refused: these load states add up to 0.039."""

    def table(states, taken_mw):
        rates = ("rate_to_larger_margin", "rate_to_smaller_margin")
        rows = [
            [taken_mw(s), s["probability"], *(s["probability"] * s[rate] for rate in rates)]
            for s in states
        ]
        return merge_states(np.array(rows).T)

    capacity = table(given["capacity_states"], lambda state: 240 - state["available_mw"])
    margins = combine([capacity, table(given["load_states"], lambda state: state["mw"])])
    columns = {
        "P(margin={:g})": margins.probability,
        "f(margin={:g})": margins.frequency_per_year,
        "P(margin<={:g})": margins.cumulative_probability,
        "F(margin<={:g})": margins.cumulative_per_year,
    }
    return {
        name.format(240 - mw): value
        for name, values in columns.items()
        for mw, value in zip(margins.mw, values, strict=True)
    }


@case
def spinning_reserve_risk(given, solve):
    found = solve("reserve", units=units_of(given), lead_time_h=given["lead_time_hours"])
    return by_outage(found.outages)


def read_case(shared, name):
    return json.loads((shared / f"cases/studies/{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", CASES)
def test_a_published_case(name, shared, solve):
    published = read_case(shared, name)
    expected = {
        figure["id"]: approx(figure["published"], rel=0, abs=figure["abs_tol"])
        if figure["status"] == "reproduced"
        else approx(figure["correct_value"], rel=1e-9, abs=0)
        for figure in published["figures"]
    }
    found = CASES[name](published["inputs"], solve)
    assert {key: found[key] for key in expected} == expected


def test_no_case_is_left_out(shared):
    names = {path.stem for path in (shared / "cases/studies").glob("*.json")}
    assert names == {*CASES, "el_chota_substation"}


def test_el_chota(shared, solve):
    published = read_case(shared, "el_chota_substation")
    computed = published["computed"]
    paths = computed["series_paths_at_mean_values"]
    found = solve(
        "supply",
        rates_per="calendar_year",
        components={
            n: part(e["lambda_mean"], e["mttr_mean_h"])
            | {"failures_sd_per_year": e["lambda_sd"], "repair_sd_h": e["mttr_sd_h"]}
            for n, e in published["elements"].items()
        },
        loads={
            "any": published["structure"],
            **{n: series(*p["elements"]) for n, p in paths.items()},
        },
        monte_carlo={"draws": 40_000, "distribution": "folded_normal"},
    )
    assert found.exact["availability"][0] == approx(
        computed["point_availability"], rel=0, abs=1e-15
    )
    assert found.loads[["failures_per_year", "outage_h", "duration_h"]][1:].to_numpy() == approx(
        np.array([[p["lambda_per_yr"], p["U_h_per_yr"], p["r_h"]] for p in paths.values()])
    )
    drawn = found.monte_carlo.query("load == 'any' and figure == 'availability'").iloc[0]
    standard_error = computed["exact_mc_sd"] / 200
    assert drawn["mean"] == approx(computed["exact_mc_mean_availability"], abs=3 * standard_error)
    assert drawn["deviation"] == approx(computed["exact_mc_sd"], rel=0.02)


def test_el_chotas_other_layouts_side_by_side(shared, solve):
    """The case numbers their elements afresh and gives no data, so each is up 0.9 of the time."""

    def chance(block):
        if isinstance(block, int):
            return 0.9
        [(joint, parts)] = block.items()
        chances = np.array(list(map(chance, parts)))
        return chances.prod() if joint == "series" else 1 - (1 - chances).prod()

    published = read_case(shared, "el_chota_substation")
    layouts = {"base": published["structure"], **published["other_layouts"]}
    found = solve(
        "supply",
        components={n: {"availability": 0.9} for n in range(1, 29)},
        loads={"any": layouts["base"]},
        alternatives=[
            {"name": n, "loads": {"any": layouts[n]}} for n in published["other_layouts"]
        ],
    )
    assert dict(found.exact[["layout", "availability"]].to_numpy()) == approx(
        {name: chance(block) for name, block in layouts.items()}
    )
