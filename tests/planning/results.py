"""Picks figures out of a plan's JSON."""

from pytest import approx

import outagestats
from tests.planning.exhaustive import METRICS


def verdicts(result, plan):
    rows = (row for row in result["verdicts"] if row["plan"] == plan)
    return {(row["scope_id"], row["metric"]): (row["value"], row["verdict"]) for row in rows}


def warnings(result):
    return " ".join(row["message"] for row in result["assumptions"] if row["is_warning"])


def assert_equals_predict(result, plan, folder, **options):
    predicted = outagestats.predict(folder, **options)
    stated = {row["scope_id"]: row for row in result["indices"] if row["plan"] == plan}
    scopes = dict(predicted.feeders.set_index("feeder").iterrows())
    if len(stated) == len(scopes) + 1:
        scopes["system"] = predicted.system
    for scope, indices in scopes.items():
        known = indices[list(METRICS)].dropna().to_dict()
        assert {name: stated[scope][name] for name in known} == approx(known, rel=1e-12)
