"""The keys and the tables of a study of spinning reserve."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from pydantic import Field

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.common.tomlfile import SettingError, StrictModel
from outagestats.common.workspace import Workspace
from outagestats.studies.generation.file import Count
from outagestats.studies.generation.plants import check_unit_count, refusing_large_tables
from outagestats.studies.generation.reserve import reserve_to_exceed, within_lead_time
from outagestats.studies.generation.tables import listed
from outagestats.studies.study_file import Amount, Findings, Megawatts, Positive, StudyFile

# Over this, λ T is more than 5% above the chance of a failure.
MAX_FAILURES_IN_LEAD_TIME = 0.1

_COLUMNS = {
    "risks": "committed_mw load_mw reserve_mw risk",
    "limits": "risk_limit reserve_over_mw load_under_mw",
    "outages": "out_mw probability or_worse",
}


class Running(StrictModel):
    count: Count = 1
    capacity_mw: Megawatts
    failures_per_year: Amount


class ReserveFile(StudyFile):
    lead_time_h: Positive
    loads_mw: list[Megawatts] = []
    risk_limit: float | None = Field(default=None, gt=0, le=0.5)
    units: dict[str, Running] = Field(min_length=1)


def study_reserve(
    study: ReserveFile,
    _folder: Path,
    _workspace: Workspace | None,
    _on_progress: Callable[[str], None],
) -> Findings:
    findings = Findings(_COLUMNS)
    check_unit_count(("units",), sum(units.count for units in study.units.values()))
    for name, units in study.units.items():
        if units.failures_per_year * study.lead_time_h / HOURS_PER_YEAR > MAX_FAILURES_IN_LEAD_TIME:
            raise SettingError(
                ("units", name),
                f"the method holds for up to {MAX_FAILURES_IN_LEAD_TIME} failures in lead_time_h",
            )
    each = [
        (u.capacity_mw, u.failures_per_year) for u in study.units.values() for _ in range(u.count)
    ]
    committed_mw = sum(mw for mw, _ in each)
    with refusing_large_tables():
        table = within_lead_time(each, study.lead_time_h)
    reserves_mw = np.round(committed_mw - np.array(study.loads_mw), 6)
    sizes = {"committed_mw": committed_mw, "load_mw": study.loads_mw, "reserve_mw": reserves_mw}
    findings.add("risks", **sizes, risk=table.chance_of_at_least(reserves_mw))
    if study.risk_limit:
        least_mw = reserve_to_exceed(table, study.risk_limit)
        bounds = {"reserve_over_mw": least_mw, "load_under_mw": round(committed_mw - least_mw, 6)}
        findings.add("limits", risk_limit=study.risk_limit, **bounds)
    findings.add("outages", **listed(table, out_mw=table.mw))
    findings.assume(
        "reserve",
        f"The risk is that of losing all the reserve, or more, within {study.lead_time_h:g} h.",
    )
    return findings
