"""A busy computer changes a plan only where the result says so. The clock here is a fake."""

from itertools import chain, repeat

import pytest
from pytest import approx

import outagestats
from tests.network.plain import write_model
from tests.planning.exhaustive import uniform_line
from tests.planning.results import warnings


@pytest.fixture
def pause(monkeypatch):
    """Sets a clock that stands still, but for one pause after it has been read a few times."""

    def set_clock(seconds, after_readings=1):
        readings = chain(repeat(0, after_readings), repeat(seconds))
        monkeypatch.setattr(
            "outagestats.planning.devices.search_budget.monotonic", lambda: next(readings)
        )

    return set_clock


def line_named(feeder, count, failures_per_year):
    model = uniform_line(count)
    for section in model["sections"]:
        section.update({key: feeder + section[key] for key in ("section", "from_node", "to_node")})
        section.update(feeder=feeder, failures_per_year=failures_per_year)
    for load in model["loads"]:
        load.update({key: feeder + load[key] for key in ("load", "node")})
    return model


@pytest.fixture(scope="module")
def two_feeders(tmp_path_factory):
    """A loses most, but its loads are all at its far end, where no recloser can help them."""
    first, second = line_named("A", 12, 1), line_named("B", 600, 0.001)
    first["loads"] = [first["loads"][-1] | {"customers": 600}]
    model = {table: first[table] + second[table] for table in first}
    return write_model(tmp_path_factory.mktemp("two_feeders"), model)


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    return write_model(tmp_path_factory.mktemp("line"), uniform_line(12))


def test_no_feeder_is_dropped_when_time_runs_out(plan, pause, two_feeders):
    pause(3600)
    result = plan("devices", two_feeders, "--add", "recloser:2", "--minimise", "saifi")
    # At its thirds, they take a third off B's SAIFI of 0.6; and B has half of the customers.
    assert result["sections"] == ["BS201", "BS401"]
    assert result["before"] - result["after"] == approx(0.1)
    assert (result["is_proven_optimal"], result["stopped_by"]) == (True, None)


def test_a_mix_too_goes_to_the_feeder_with_most_to_gain(plan, pause, two_feeders):
    pause(3600)
    adding = ("--add", "recloser:1", "--add", "fuse:1")
    result = plan("devices", two_feeders, *adding, "--minimise", "saifi")
    assert [device["feeder"] for device in result["devices"]] == ["B", "B"]
    assert (result["is_proven_optimal"], result["stopped_by"]) == (False, "clock")


def test_a_feeder_that_promises_more_than_it_gives_keeps_no_other_from_a_plan(
    plan, pause, tmp_path
):
    """A has two branches, each with a load of 5 kW, a fault a year, and a tie at its end.

    A switch on either saves each load 3 hours on the other's fault: 30 kWh. So two promise 60, but
    the second adds nothing. On B, a switch saves the first load 3 hours, 0.5 times a year.
    """
    forked, straight = line_named("A", 3, 1), line_named("B", 2, 0.5)
    forked["sections"][0]["failures_per_year"] = 0
    forked["sections"][2]["from_node"] = "An1"
    del forked["loads"][0]
    forked["ties"] = [{"tie": node, "node_a": node, "node_b": ""} for node in ("An2", "An3")]
    folder = write_model(tmp_path, {table: forked[table] + straight[table] for table in forked})
    pause(3600)
    result = plan("devices", folder, "--add", "switch:2", "--minimise", "ens")
    assert [device["feeder"] for device in result["devices"]] == ["A", "B"]
    assert result["before"] - result["after"] == approx(30 + 7.5)


def test_the_screen_and_the_result_say_that_time_ran_out(plan, command, pause, line):
    request = ("devices", line, "--add", "recloser:1", "--add", "switch:2", "--minimise", "ttik")
    pause(0)
    calm = plan(*request)
    assert (calm["is_proven_optimal"], calm["stopped_by"]) == (True, None)
    assert "--time-limit" not in warnings(calm)

    pause(61)
    late = plan(*request)
    assert (late["is_proven_optimal"], late["stopped_by"]) == (False, "clock")
    assert "Time ran out" in warnings(late)
    for language, words in (("en", "Time ran out"), ("es", "Se agotó el tiempo")):
        pause(61)
        _, screen, _ = command("plan", *request, "--language", language)
        assert words in screen.split("\n\n")[0]


@pytest.mark.parametrize(
    "request_", [{"budget_usd": 41_000, "minimise": "ttik_h"}, {"limits": {"ttik_h": 2.9}}]
)
def test_a_pause_at_any_moment_changes_nothing_or_is_told(pause, line, request_):
    def search():
        plan = outagestats.plan_devices(line, **request_, time_limit_s=2)
        return plan.stopped_by, plan.curve.to_dict("records")

    pause(0)
    calm = search()
    assert calm[0] != "clock"
    for readings in (1, 4, 16, 10_000):
        pause(1.99, readings)
        assert search() == calm
        pause(2.01, readings)
        late = search()
        assert late[0] == "clock" or late == calm


def test_work_that_is_used_up_is_told_apart_from_the_clock(plan, pause, two_feeders):
    pause(0)
    options = ("--add", "recloser:2", "--minimise", "saifi", "--time-limit", 0)
    result = plan("devices", two_feeders, *options)
    assert [device["feeder"] for device in result["devices"]] == ["B", "B"]
    assert result["stopped_by"] == "work"
    assert "used all the work that its --time-limit allows" in warnings(result)


def test_a_refusal_says_that_time_ran_out(refusal, pause, line):
    pause(61)
    words = refusal("devices", line, "--limit", "fmik:0.7", "--add", "recloser:2")
    assert "No plan was found" in words
    assert "Time ran out" in words


def test_a_real_network_gets_the_same_plan_however_long_the_pause(shared, pause):
    def search():
        network = shared / "real/networks/mux_energia_tables"
        return outagestats.plan_devices(network, add={"recloser": 2}, minimise="saidi_h")

    pause(30)
    paused = search()
    # What an undisturbed search finds. Leaving out the feeder that loses less gives 1.4943.
    assert (paused.sections, paused.stopped_by) == (["841", "960"], None)
    assert paused.after == approx(1.3843, abs=5e-5)
    pause(3600)
    late = search()
    # The first plan, which is found whatever the clock says, is already proven.
    assert (late.after, late.stopped_by) == (approx(paused.after), None)
    assert late.is_proven_optimal
