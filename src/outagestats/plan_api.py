"""The public planning functions. Like those of `api`, they import what they need when called.

Each takes `workspace`, which lends its settings, rates, limits and history; and `workbook` and
`chart`, files to write, which must be new unless `overwrite` is true.
"""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from outagestats.api import optional_path, stay_silent
from outagestats.plan_results import DevicePlan, MaintenancePlan, PlanResult

TIME_LIMIT_S = 60.0


def plan_compare(
    base: str | Path,
    *alternatives: str | Path,
    investments_usd: Sequence[float | None] | None = None,
    workspace: str | Path | None = None,
    momentary_minutes: float | None = None,
    workbook: str | Path | None = None,
    chart: str | Path | None = None,
    overwrite: bool = False,
) -> PlanResult:
    """Set a network model beside its alternatives.

    Args:
        base, alternatives: The folders of the models.
        investments_usd: One for each alternative. None prices it from its new devices.
        momentary_minutes: As in `predict`.
    """
    from outagestats.job.plan_compare import compare_networks
    from outagestats.reporting.plans.files import PlanFiles

    root = optional_path(workspace)
    files = PlanFiles(root, optional_path(workbook), optional_path(chart), None, overwrite)
    folders = [Path(folder) for folder in (base, *alternatives)]
    result = compare_networks(folders, investments_usd, root, momentary_minutes)
    files.write(result, None)
    return result


def plan_devices(
    network: str | Path,
    *,
    add: Mapping[str, int | None] | None = None,
    minimise: str | None = None,
    budget_usd: float | None = None,
    feeder: str | None = None,
    within_limits: bool = False,
    limits: Mapping[str, float] | None = None,
    exclude: Sequence[str] = (),
    switching_h: float = 1.0,
    time_limit_s: float = TIME_LIMIT_S,
    workspace: str | Path | None = None,
    momentary_minutes: float | None = None,
    workbook: str | Path | None = None,
    chart: str | Path | None = None,
    save_network: str | Path | None = None,
    overwrite: bool = False,
    on_progress: Callable[[str], None] | None = None,
) -> DevicePlan:
    """Find the best places for new devices.

    Args:
        network: The folder of the model.
        add: How many of "recloser", "switch" and "fuse". With a budget or limits, the most that
            may be used, or None.
        minimise: "fmik", "ttik_h", "saifi", "saidi_h" or "ens_kwh".
        feeder: Place devices on this feeder only, and minimise its own index.
        within_limits: Find the cheapest plan that brings the feeder within its limits.
        limits: "fmik" or "ttik_h", in place of the regulation's. Implies `within_limits`.
        exclude: Sections that get no device. A name may end in *.
        switching_h: How long a new device takes to open.
        time_limit_s: Sets how much work the search may do, and a deadline. `stopped_by` in the
            result says whether either cut it short.
        momentary_minutes: As in `predict`.
        save_network: A new folder for the model with the plan.
    """
    from outagestats.job.device_request import DeviceRequest
    from outagestats.job.plan_devices import plan_new_devices
    from outagestats.reporting.plans.files import PlanFiles

    request = DeviceRequest(
        add=add or {},
        metric=minimise,
        budget_usd=budget_usd,
        feeder=feeder,
        within_limits=within_limits or bool(limits),
        limits=limits or {},
        exclude=[exclude] if isinstance(exclude, str) else exclude,
        switching_h=switching_h,
        time_limit_s=time_limit_s,
    )
    root = optional_path(workspace)
    files = PlanFiles(
        root, optional_path(workbook), optional_path(chart), optional_path(save_network), overwrite
    )
    result, changed = plan_new_devices(
        Path(network), request, root, momentary_minutes, on_progress or stay_silent
    )
    files.write(result, changed)
    return result


def plan_maintenance(
    tasks: str | Path,
    *,
    budget_usd: float,
    labour_h: float | None = None,
    conditions: str | Path | None = None,
    time_limit_s: float = TIME_LIMIT_S,
    workspace: str | Path | None = None,
    workbook: str | Path | None = None,
    chart: str | Path | None = None,
    save_network: str | Path | None = None,
    overwrite: bool = False,
    on_progress: Callable[[str], None] | None = None,
) -> MaintenancePlan:
    """Choose the tasks that reduce risk most.

    Args:
        tasks, conditions: The table of tasks, and that of the reclosers' condition scores.
        labour_h: The crew hours to be had. By default, any number.
        save_network: A new folder for the workspace's model after the work.
    """
    from outagestats.job.plan_maintenance import MaintenanceRequest, plan_tasks
    from outagestats.reporting.plans.files import PlanFiles

    request = MaintenanceRequest(budget_usd, labour_h, optional_path(conditions), time_limit_s)
    root = optional_path(workspace)
    files = PlanFiles(
        root, optional_path(workbook), optional_path(chart), optional_path(save_network), overwrite
    )
    result, changed = plan_tasks(Path(tasks), request, root, on_progress or stay_silent)
    files.write(result, changed)
    return result
