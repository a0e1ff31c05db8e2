"""Reliability indices, failure rates and compliance verdicts from interruption logs.

The names in `__all__` are the public API. Every submodule is private.
"""

from outagestats.api import (
    backtest,
    check,
    close,
    demo,
    explain,
    extract,
    forget,
    import_network,
    init,
    plan_compare,
    plan_devices,
    plan_maintenance,
    predict,
    query,
    register,
    run,
    study,
)
from outagestats.common.assets import ASSET_ROOT, PACKAGE_ROOT
from outagestats.common.errors import OutagestatsError
from outagestats.common.version import VERSION
from outagestats.results import (
    BacktestResult,
    CheckResult,
    DevicePlan,
    Explanation,
    ForgetResult,
    ImportResult,
    MaintenancePlan,
    PlanResult,
    PredictResult,
    RegisterResult,
    RowCounts,
    RunResult,
    StudyResult,
)

__version__ = VERSION
__all__ = [
    "BacktestResult",
    "CheckResult",
    "DevicePlan",
    "Explanation",
    "ForgetResult",
    "ImportResult",
    "MaintenancePlan",
    "OutagestatsError",
    "PlanResult",
    "PredictResult",
    "RegisterResult",
    "RowCounts",
    "RunResult",
    "StudyResult",
    "backtest",
    "check",
    "close",
    "demo",
    "explain",
    "extract",
    "forget",
    "import_network",
    "init",
    "plan_compare",
    "plan_devices",
    "plan_maintenance",
    "predict",
    "query",
    "register",
    "run",
    "study",
]

# In a checkout, pipelines/ lies beside src/; this makes it `outagestats.pipelines` there too.
if ASSET_ROOT != PACKAGE_ROOT:
    __path__.append(str(ASSET_ROOT))
