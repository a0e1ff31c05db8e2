"""What the planning functions return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class PlanResult:
    """A base and its alternatives, told apart by `plan`; the base comes first.

    Attributes:
        indices: By plan, of each feeder and of the system: the indices that `predict` gives.
        verdicts: By plan, scope and metric: the predicted year, its limit, verdict and fine.
        worse: Each index of a feeder that an alternative raises, `before` and `after`.
        economics: One row for each alternative. What is not known is NaN.
        settings: The prices and weights that were used, with `year` and `source`.
        assumptions: In the columns of audit.assumptions.
    """

    indices: "pd.DataFrame"
    verdicts: "pd.DataFrame"
    worse: "pd.DataFrame"
    economics: "pd.DataFrame"
    settings: "pd.DataFrame"
    assumptions: "pd.DataFrame"


@dataclass(frozen=True, eq=False)
class DevicePlan(PlanResult):
    """Where to put new devices. Its plans are `before` and `after`.

    Attributes:
        sections: Those that get a device.
        metric, feeder: The index that `before` and `after` are of; the system's if no feeder.
        is_proven_optimal: No allowed plan gives less; or, within limits, none costs less.
        least_possible: No allowed plan gives less than this. None if no bound is known.
        limits: What the feeder's predicted year had to be within, else None.
        devices: Each with its place and cost, and the `gain` that is lost without it.
        curve: The best plan for each count of devices, up to this one.
        stopped_by: What cut short the search for the plan or its curve, else None. With "work",
            it did all the work that the time limit allows, and the same request gives the same
            result. With "clock", time ran out first, and another run may give another result.
    """

    sections: list[str]
    metric: str
    feeder: str | None
    before: float
    after: float
    cost_usd: float
    is_proven_optimal: bool
    least_possible: float | None
    limits: dict[str, float] | None
    devices: "pd.DataFrame"
    curve: "pd.DataFrame"
    stopped_by: Literal["work", "clock"] | None = None


@dataclass(frozen=True, eq=False)
class MaintenancePlan(PlanResult):
    """Which tasks to do. Its plans are `before` and `after`, where the tasks' effects are known.

    Attributes:
        tasks: The names of those chosen, in the order of the file.
        risk_reduction, cost_usd, labour_h: Their totals.
        budget_usd, labour_limit_h: As asked; None is no limit.
        is_proven_optimal: Whether the solver closed its gap in time.
        options: Every task, with `is_chosen` and what it does on its own.
        curve: The best plan for other budgets, with the same crew hours.
    """

    tasks: list[str]
    risk_reduction: float
    cost_usd: float
    labour_h: float
    budget_usd: float
    labour_limit_h: float | None
    is_proven_optimal: bool
    options: "pd.DataFrame"
    curve: "pd.DataFrame"
