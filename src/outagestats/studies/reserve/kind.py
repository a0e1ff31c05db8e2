"""The keys and the tables of a study of spinning reserve."""

import numpy as np
import pandas as pd
from pydantic import Field

from outagestats.common.quantities import HOURS_PER_YEAR
from outagestats.common.tomlfile import SettingError, StrictModel
from outagestats.language import Message
from outagestats.studies.context import StudyContext
from outagestats.studies.generation.display import sample_states
from outagestats.studies.generation.file import Count
from outagestats.studies.generation.kind import state_columns
from outagestats.studies.generation.plants import check_unit_count, refusing_large_tables
from outagestats.studies.keys import Amount, Megawatts, Positive, StudyFile
from outagestats.studies.kinds import Kind
from outagestats.studies.output.display import Display
from outagestats.studies.reserve.risk import reserve_to_exceed, within_lead_time

# Within the lead time. Over this, λ T is more than 5% above the chance of a failure.
_MAX_FAILURES = 0.1

_COLUMNS = {
    "risks": "committed_mw load_mw reserve_mw risk",
    "limits": "risk_limit reserve_over_mw load_under_mw",
    "outages": "out_mw probability or_worse",
}


class CommittedUnits(StrictModel):
    """The keys of `count` like units that are running."""

    count: Count = 1
    capacity_mw: Megawatts
    failures_per_year: Amount


class ReserveFile(StudyFile):
    """The keys of a study of spinning reserve."""

    lead_time_h: Positive
    loads_mw: list[Megawatts] = []
    risk_limit: float | None = Field(default=None, gt=0, le=0.5)
    units: dict[str, CommittedUnits] = Field(min_length=1)


class ReserveDisplay(Display):
    """Shows only a sample of the outage table on the screen."""

    def brief(self, name: str, rows: pd.DataFrame) -> pd.DataFrame:
        """Sample the states of the outage table."""
        return sample_states(rows) if name == "outages" else rows


def _solve(study: ReserveFile, context: StudyContext) -> None:
    check_unit_count(("units",), sum(units.count for units in study.units.values()))
    each = []
    for name, units in study.units.items():
        if units.failures_per_year * study.lead_time_h / HOURS_PER_YEAR > _MAX_FAILURES:
            problem = Message(
                "the method holds for up to {count} failures in lead_time_h", count=_MAX_FAILURES
            )
            raise SettingError(("units", name), problem)
        each += [(units.capacity_mw, units.failures_per_year)] * units.count
    committed_mw = sum(mw for mw, _ in each)
    with refusing_large_tables():
        table = within_lead_time(each, study.lead_time_h)
    reserves_mw = np.round(committed_mw - np.array(study.loads_mw), 6)
    sizes = {"committed_mw": committed_mw, "load_mw": study.loads_mw, "reserve_mw": reserves_mw}
    context.add("risks", **sizes, risk=table.chance_of_at_least(reserves_mw))
    if study.risk_limit:
        least_mw = reserve_to_exceed(table, study.risk_limit)
        bounds = {"reserve_over_mw": least_mw, "load_under_mw": round(committed_mw - least_mw, 6)}
        context.add("limits", risk_limit=study.risk_limit, **bounds)
    context.add("outages", **state_columns(table, out_mw=table.mw))
    message = Message(
        "The risk is that of losing all the reserve, or more, within {hours:g} h.",
        hours=study.lead_time_h,
    )
    context.assume("reserve", message)


KIND = Kind(ReserveFile, _solve, _COLUMNS, ReserveDisplay, position=5)
