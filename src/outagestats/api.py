"""The public functions, one for each command. Each raises OutagestatsError to refuse.

Heavy modules are imported inside the functions, so that importing the package is quick.

Each `plan_*` function takes `workspace`, which supplies its settings, rates, limits and history;
and `workbook` and `chart`, files to write, which must be new unless `overwrite` is true.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from outagestats.common.languages import check_language
from outagestats.common.launcher import write_launcher
from outagestats.common.workspace import Workspace, create_blank, create_demo
from outagestats.language import OnProgress, say, speaking
from outagestats.language.choice import Language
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
    RunResult,
    StudyResult,
)
from outagestats.settings import FuseScheme, default_language, read_language

if TYPE_CHECKING:
    import pandas as pd

DEMO_DIR = "outagestats-demo"
TIME_LIMIT_S = 60.0


def init(directory: str | Path, *, language: Language | None = None) -> Path:
    """Make an empty workspace, or add what an existing one lacks. Overwrites nothing.

    `language`, "es" or "en", goes into new settings.
    """
    workspace = create_blank(Path(directory), language=check_language(language))
    write_launcher(workspace, may_replace=False)
    return workspace.root


def demo(
    directory: str | Path = DEMO_DIR,
    *,
    language: Language | None = None,
    on_progress: OnProgress | None = None,
) -> RunResult:
    """Make a workspace from the synthetic sample data, run it, and close its last month.

    An earlier demo is only run again: what its user has changed since is a draft.
    """
    with speaking(check_language(language) or default_language()):
        distributor = say("Sample distributor (synthetic data)")
    workspace = create_demo(Path(directory), language=language, distributor=distributor)
    write_launcher(workspace, may_replace=False)
    is_new = not workspace.warehouse_path.exists()
    return run(workspace.root, close=is_new, on_progress=on_progress)


def register(
    workspace: str | Path,
    *,
    source: str | Path | None = None,
    overwrite: bool = False,
    on_progress: OnProgress | None = None,
) -> RegisterResult:
    """Write the workspace's feeders.csv from its logs. No warehouse is made or changed.

    Args:
        source: A filed CAL-060 form, or another list of feeders. The register takes its names,
            substations, classes and kVA, and the logs' names become their aliases.
        overwrite: Replace a register that has rows, keeping a copy of it.
    """
    from outagestats.registering.build import write_register

    return write_register(
        Path(workspace),
        _optional_path(source),
        on_progress or _stay_silent,
        may_overwrite=overwrite,
    )


def run(
    workspace: str | Path,
    *,
    month: str | None = None,
    reports: bool = True,
    strict: bool = False,
    close: bool = False,
    on_progress: OnProgress | None = None,
) -> RunResult:
    """Load the workspace's new and changed logs, and write its warehouse and reports.

    Args:
        workspace: The folder that holds logs/.
        month: The month to report, as "YYYY-MM". By default, the last one observed. "previous"
            is the month before today's, and is refused if its log has not arrived.
        reports: Whether to write reports/YYYY-MM/.
        strict: Refuse the run if a log in logs/ has a rejected row.
        close: File the month as `close` does, unless it is filed and no figure has changed since.
        on_progress: Called with a few words as each step or file begins.
    """
    from outagestats.monthly.request import Request
    from outagestats.monthly.runner import run_workspace
    from outagestats.reporting.summary import summarise_run

    request = Request.to_run(month, date.today(), reports=reports, strict=strict, close=close)
    return run_workspace(Path(workspace), request, summarise_run, on_progress or _stay_silent)


def close(
    workspace: str | Path,
    month: str,
    *,
    strict: bool = False,
    on_progress: OnProgress | None = None,
) -> RunResult:
    """Run a month, issue its final form and PDF, and record them as filed.

    Each call makes a new filing. The arguments are as in `run`.
    """
    from outagestats.monthly.request import Request
    from outagestats.monthly.runner import run_workspace
    from outagestats.reporting.summary import summarise_run

    request = Request.to_close(month, date.today(), strict=strict)
    return run_workspace(Path(workspace), request, summarise_run, on_progress or _stay_silent)


def forget(
    workspace: str | Path,
    file: str | Path,
    *,
    reports: bool = True,
    on_progress: OnProgress | None = None,
) -> ForgetResult:
    """Withdraw a loaded log, named by its path below logs/, and publish the figures without it."""
    from outagestats.monthly.request import Request
    from outagestats.monthly.runner import run_workspace
    from outagestats.reporting.summary import summarise_forget

    request = Request(has_reports=reports, forgets=Path(file))
    return run_workspace(Path(workspace), request, summarise_forget, on_progress or _stay_silent)


def check(file: str | Path, *, workspace: str | Path | None = None) -> CheckResult:
    """Read and validate one log, storing nothing. A workspace supplies settings and register."""
    from outagestats.monthly.runner import check_log

    return check_log(Path(file), _optional_path(workspace))


def query(
    workspace: str | Path, sql: str, *, output: str | Path | None = None, overwrite: bool = False
) -> "pd.DataFrame":
    """Run read-only SQL on the warehouse: a query, a .sql file, or an example by its file name.

    Args:
        output: A .csv or .xlsx file to write the rows to as well, for the Excel of the workspace's
            language. It must be new unless `overwrite` is true.
    """
    from outagestats.warehouse.query import fetch_with_cells, open_query

    if output is None:
        with open_query(_warehouse_path(workspace), sql) as result:
            frame: pd.DataFrame = result.df()
        return frame

    from outagestats.reporting.query_files import check_query_file, write_query_file

    check_query_file(Path(output), may_overwrite=overwrite)
    with open_query(_warehouse_path(workspace), sql) as result:
        frame, cells = fetch_with_cells(result)
    with speaking(read_language(Path(workspace)) or default_language()):
        write_query_file(cells, Path(output))
    return frame


def explain(
    workspace: str | Path,
    feeder: str,
    *,
    month: str | None = None,
    period: str = "year_to_date",
    kind: str | None = None,
) -> Explanation:
    """Follow a verdict, or an asset's or a device's figures, down to the rows of the logs.

    Args:
        workspace: The folder that holds the warehouse.
        feeder: A feeder's name or alias, "network", or the id of a consumer, asset or device.
        month: As "YYYY-MM". By default, that of the last run.
        period: "year_to_date" or "rolling_year".
        kind: "consumer", "asset" or "device". By default a feeder is sought, and then these.
    """
    from outagestats.monthly.explanation import explain_verdict
    from outagestats.monthly.request import read_month

    return explain_verdict(_warehouse_path(workspace), feeder, read_month(month), period, kind)


def extract(workspace: str | Path, sha256: str, target: str | Path) -> Path:
    """Write to the new file `target` the stored input whose hash begins with `sha256`."""
    from outagestats.history import originals
    from outagestats.warehouse.published import read_published

    with read_published(_warehouse_path(workspace)) as warehouse:
        originals.restore(warehouse, originals.find_hash(warehouse, sha256), Path(target))
    return Path(target)


def import_network(
    source: str | Path,
    target_dir: str | Path,
    *,
    mapping: str | Path | None = None,
    tolerance_m: float | None = None,
    master: str | None = None,
    length_unit: str | None = None,
    heads: Sequence[str] = (),
    open_points: Sequence[str] = (),
    closed_points: Sequence[str] = (),
    overwrite: bool = False,
    on_progress: OnProgress | None = None,
) -> ImportResult:
    """Write a network model, drafts of the inventory and a list of faults, from a network's files.

    If no feeder is sound, the faults are written before it refuses.

    Args:
        source: GIS layers, OpenDSS scripts or CYME's text export; as a file, a folder or a zip.
        mapping: For GIS layers: "ecuador", "bdgd" or a TOML file. By default, the one that fits.
        tolerance_m: For GIS layers: how near two features must be to touch.
        master: For OpenDSS: the script to compile, if a folder or a zip has several.
        length_unit: For OpenDSS: that of the lines that state none. By default, "km".
        heads: The ids of lines or devices at which a feeder starts, besides the file's own.
        open_points, closed_points: The ids of what to take as open, or as closed.
        overwrite: Replace the files of an earlier import.
    """
    from outagestats.prediction.importers.command import import_into
    from outagestats.prediction.importers.request import ImportRequest

    named = ([ids] if isinstance(ids, str) else ids for ids in (heads, open_points, closed_points))
    request = ImportRequest(
        str(mapping) if mapping else None, tolerance_m, master, length_unit, *named
    )
    imported = import_into(
        Path(source),
        Path(target_dir),
        request,
        on_progress or _stay_silent,
        may_overwrite=overwrite,
    )
    imported.refuse_if_empty()
    return imported.as_result()


def predict(
    network: str | Path,
    *,
    workspace: str | Path | None = None,
    momentary_minutes: float | None = None,
    fuse_scheme: FuseScheme | None = None,
    cemi_interruptions: int | None = None,
    celid_h: float | None = None,
    load: str | None = None,
    section: str | None = None,
) -> PredictResult:
    """Evaluate a model of radial feeders, storing nothing.

    Args:
        network: The folder that holds its sections, loads and ties.
        workspace: Supplies its settings, the rates of its last run, and a history to calibrate on.
        momentary_minutes: An outage up to this long counts in MAIFI only. By default 3, or the
            threshold of the workspace's rule set.
        fuse_scheme, cemi_interruptions, celid_h: In place of the [prediction] settings.
        load: A load whose cut sets to list.
        section: A section whose zone to list.
    """
    from outagestats.prediction.evaluate import PredictRequest, predict_network

    settings = {
        "fuse_scheme": fuse_scheme,
        "cemi_interruptions": cemi_interruptions,
        "celid_h": celid_h,
    }
    request = PredictRequest(momentary_minutes, settings, load, section)
    return predict_network(Path(network), _optional_path(workspace), request)


def backtest(
    workspace: str | Path, *, since: str | None = None, on_progress: OnProgress | None = None
) -> BacktestResult:
    """Score the forecast on the warehouse's past, from each month or from `since` (YYYY-MM) on."""
    from outagestats.monthly.request import read_month
    from outagestats.prediction.backtest import backtest_warehouse

    path = _warehouse_path(workspace)
    return backtest_warehouse(path, read_month(since), on_progress or _stay_silent)


def study(
    file: str | Path,
    *,
    workspace: str | Path | None = None,
    workbook: str | Path | None = None,
    chart: str | Path | None = None,
    overwrite: bool = False,
    on_progress: OnProgress | None = None,
) -> StudyResult:
    """Solve the study in a TOML file: of supply, a Markov model, designs, generation or reserve.

    Args:
        workspace: Supplies the rates of its last run to what has an `equipment_class`.
        workbook, chart: Files to write, which must be new unless `overwrite` is true.
    """
    from outagestats.reporting.asked_files import check_asked_files, speaking_as_in
    from outagestats.studies.kinds import run_study
    from outagestats.studies.output.files import write_study_files

    root, book, picture = map(_optional_path, (workspace, workbook, chart))
    check_asked_files(book, picture, may_overwrite=overwrite)
    result = run_study(Path(file), root, on_progress or _stay_silent)
    if book or picture:
        with speaking_as_in(root):
            write_study_files(result, book, picture)
    return result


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
    from outagestats.planning.compare import compare_networks
    from outagestats.planning.output.files import PlanFiles

    root = _optional_path(workspace)
    files = PlanFiles(root, _optional_path(workbook), _optional_path(chart), None, overwrite)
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
    on_progress: OnProgress | None = None,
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
    from outagestats.planning.devices.plan import plan_new_devices
    from outagestats.planning.devices.request import DeviceRequest
    from outagestats.planning.output.files import PlanFiles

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
    root = _optional_path(workspace)
    files = PlanFiles(
        root,
        _optional_path(workbook),
        _optional_path(chart),
        _optional_path(save_network),
        overwrite,
    )
    result, changed = plan_new_devices(
        Path(network), request, root, momentary_minutes, on_progress or _stay_silent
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
    on_progress: OnProgress | None = None,
) -> MaintenancePlan:
    """Choose the tasks that reduce risk most.

    Args:
        tasks, conditions: The table of tasks, and that of the reclosers' condition scores.
        labour_h: The crew hours to be had. By default, any number.
        save_network: A new folder for the workspace's model after the work.
    """
    from outagestats.planning.maintenance.plan import MaintenanceRequest, plan_tasks
    from outagestats.planning.output.files import PlanFiles

    request = MaintenanceRequest(budget_usd, labour_h, _optional_path(conditions), time_limit_s)
    root = _optional_path(workspace)
    files = PlanFiles(
        root,
        _optional_path(workbook),
        _optional_path(chart),
        _optional_path(save_network),
        overwrite,
    )
    result, changed = plan_tasks(Path(tasks), request, root, on_progress or _stay_silent)
    files.write(result, changed)
    return result


def _optional_path(given: str | Path | None) -> Path | None:
    return None if given is None else Path(given)


def _warehouse_path(workspace: str | Path) -> Path:
    return Workspace.at(Path(workspace)).warehouse_path


def _stay_silent(_: str) -> None:
    pass
