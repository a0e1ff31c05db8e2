"""Choosing tasks whose risk reductions are given, and reclosers' rates from their condition."""

import json
import random
import subprocess
import sys
from itertools import product

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from outagestats.planning.maintenance.condition import condition_scores, failure_rate, wear_of
from outagestats.planning.maintenance.selection import select
from outagestats.planning.maintenance.tables import read_conditions
from outagestats.settings import Maintenance
from tests.helpers import read_csv
from tests.planning.results import warnings

HEADINGS = "task,cost_usd,labour_h,risk_reduction,component,mandatory\n"


def test_all_27_of_elepcos_budgets_reach_the_optimum(shared, plan):
    path = shared / "cases/elepco_maintenance_tasks.csv"
    tasks = pd.read_csv(path).assign(component=None, is_mandatory=False)
    cases = read_csv(shared / "cases/elepco_maintenance_optima.csv")
    assert len(cases) == 27
    for case in cases:
        limits = np.array([case["budget_usd"], case["labour_h"]], float)
        is_chosen, is_proven = select(tasks, limits, 60)
        totals = tasks[is_chosen].sum(numeric_only=True)
        assert (totals["risk_reduction"], is_proven) == (
            approx(float(case["optimum"]), abs=1e-4),
            True,
        )
        assert (totals[["cost_usd", "labour_h"]] <= limits).all()

    result = plan("maintenance", path, "--budget", 30_000, "--labour-hours", 1500)
    totals = tasks[tasks["task"].isin(result["tasks"])].sum(numeric_only=True)
    for name in ("risk_reduction", "cost_usd", "labour_h"):
        assert result[name] == approx(totals[name])
    curve = {point["budget_usd"]: point["risk_reduction"] for point in result["curve"]}
    optima = [134_558.9707, 143_849.2489, 147_643.6929]
    assert [curve[usd] for usd in (30_000, 45_000, 60_000)] == approx(optima, abs=1e-4)


def test_elepcos_condition_sheets(shared, site):
    case = json.loads((shared / "cases/elepco_recloser_condition.json").read_text())
    rows = [
        {"component": n} | item for n, sheet in enumerate(case["sheets"]) for item in sheet["items"]
    ]
    scores = condition_scores(read_conditions(site.write("sheets.csv", rows), []).rows)
    given = {name: case[name] for name in ("rate_best", "rate_worst", "score_best", "score_worst")}
    scale = Maintenance(**given, rate_middle=case["rate_mean"])
    for score, sheet in zip(scores, case["sheets"], strict=True):
        rate, decimals = (
            failure_rate(wear_of(score, scale), scale),
            len(str(sheet["rate_published"])) - 2,
        )
        assert (score, rate) == approx((sheet["score"], sheet["rate_computed"]), abs=1e-9)
        assert round(rate, decimals) == sheet["rate_published"]


@pytest.mark.parametrize("middle", [0.015, 0.03125, 0.03125 + 1e-13, 0.05])
def test_the_rate_passes_through_its_anchors_and_stays_within_them(middle):
    scale = Maintenance(rate_middle=middle)
    rates = [failure_rate(wear_of(score, scale), scale) for score in (1, 0.95, 0.63, 0.31, 0)]
    assert rates == approx([0.0025, 0.0025, middle, 0.06, 0.06])


@pytest.mark.parametrize("seed", range(12))
def test_the_choice_equals_exhaustive_search(seed):
    rng, size = random.Random(seed), 10.0 ** (seed - 7)
    tasks = pd.DataFrame(
        {
            "cost_usd": rng.randint(0, 9) * 1e5 + rng.choice([0, 0.01]),
            "labour_h": rng.randint(0, 9),
            "risk_reduction": size * (rng.randint(0, 4) + 1e-6 * rng.random()),
            "component": rng.choice([None, None, "a", "b"]),
            "is_mandatory": number == seed % 12,
        }
        for number in range(10)
    )
    limits = np.array([2e6, 25])
    sets = np.array(list(product([False, True], repeat=len(tasks))))
    is_allowed = (
        (sets @ tasks[["cost_usd", "labour_h"]].to_numpy() <= limits).all(axis=1)
        & (sets @ pd.get_dummies(tasks["component"], dtype=int).to_numpy() <= 1).all(axis=1)
        & (sets >= tasks["is_mandatory"].to_numpy()).all(axis=1)
    )
    best = sets[is_allowed][(sets[is_allowed] @ tasks["risk_reduction"].to_numpy()).argmax()]
    is_chosen, is_proven = select(tasks, limits, 60)
    assert (is_chosen.tolist(), is_proven) == (best.tolist(), True)


def test_spanish_headings_decimal_commas_and_a_mandatory_task(plan, site):
    table = """
        Tarea;Costo (USD);Horas de cuadrilla;Reducción de riesgo;Componente;Obligatoria;Nota
        007;0,1;1;0;;sí;
        Mayor;0,2;2;9,5;R1;;
        Menor;0;1;4;r1;no;
        Inútil;0;0;0;;;
        Total de postes;0;1;1;;;
        TOTAL;0,3;5;14,5;;;
        """
    result = plan("maintenance", site.write("tareas.csv", table), "--budget", 0.3)
    assert (result["tasks"], result["risk_reduction"]) == (
        ["007", "Mayor", "Total de postes"],
        10.5,
    )
    assert (result["indices"], "columns not used: Nota" in warnings(result)) == ([], True)


def test_labour_in_days_is_not_taken_for_hours(refusal, site):
    path = site.write("tasks.csv", "task,cost,labour (days),risk_reduction\na,1,2,3")
    assert "is in days, which have no set length" in refusal("maintenance", path, "--budget", 5)


def test_the_solvers_own_chatter_stays_out_of_the_json(tmp_path, monkeypatch):
    """This list makes HiGHS print a line, which the C library holds back until the exit."""
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    rng = np.random.default_rng(0)
    costs = rng.uniform(500, 7000, 100).round(2)
    tasks = {"cost_usd": costs, "labour_h": rng.uniform(10, 100, 100).round(1)}
    tasks |= {
        "risk_reduction": costs * rng.uniform(0.5, 3, 100),
        "component": rng.integers(0, 100, 100),
    }
    pd.DataFrame(tasks).to_csv(tmp_path / "tasks.csv", index_label="task")
    asked = ["plan", "maintenance", tmp_path / "tasks.csv", "--json"]
    asked += ["--budget", "101597.28", "--labour-hours", "1400"]
    printed = subprocess.check_output([sys.executable, "-m", "outagestats", *asked])
    assert json.loads(printed)["is_proven_optimal"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "a,60,1,1,,yes\nb,30,1,1,,yes\nc,50,9,1,,yes",
            "need USD 140.00 and 11.00 crew hours: USD 40.00 and 1.00 hours more than is allowed.",
        ),
        ("a,90,1,1,,yes\nb,30,1,1,,yes\nc,50,1,1,,yes", "They fit without: a."),
        ("a,1,1,1,R,yes\nb,1,1,1,R,yes", "row 3: an earlier task on that component is mandatory"),
        ("a,1,1,1,,\na,1,1,1,,", "row 3: task 'a' repeats an earlier row"),
        ("a,,1,1,,", "row 2: cost_usd is missing"),
        ("a,-1,1,1,,", "row 2: cost_usd '-1' is not between 0 and"),
        ("a,1,2 days,1,,", "row 2: labour_h '2 days' is not a number"),
        ("a,1,1,,,", "row 2: risk_reduction is missing: give it, or a rate_reduction"),
        ("a,1,1,1,,perhaps", "row 2: mandatory 'perhaps' is neither yes nor no"),
        ("", "has no rows"),
    ],
)
def test_a_bad_table_or_an_impossible_request(refusal, site, rows, words):
    path = site.write("list.csv", HEADINGS + rows)
    assert words in refusal("maintenance", path, "--budget", 100, "--labour-hours", 10)
