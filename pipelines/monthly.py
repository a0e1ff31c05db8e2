"""The main job as a Prefect flow, with a task for each step."""

from dataclasses import asdict
from pathlib import Path

from prefect import flow, get_run_logger, task
from prefect.cache_policies import NO_CACHE

from outagestats.job.runner import run_workspace
from outagestats.job.steps import Run, Step


@flow(name="outagestats-monthly")
def monthly_run(
    workspace: Path, month: str | None = None, reports: bool = True, strict: bool = False
) -> dict[str, str | int]:
    """Do what `outagestats run` does. Returns the month, the warehouse and the row counts."""
    result = run_workspace(
        workspace,
        month=month,
        reports=reports,
        strict=strict,
        on_progress=get_run_logger().debug,
        call_step=_call_as_task,
    )
    for warning in result.assumptions["message"][result.assumptions["is_warning"]]:
        get_run_logger().warning("%s", warning)
    return {
        "month": f"{result.month:%Y-%m}",
        "warehouse": str(result.warehouse_path),
        **asdict(result.rows),
    }


def _call_as_task(step: Step, run: Run) -> None:
    # A closure, because Prefect would try to copy and hash the open warehouse as an argument.
    @task(name=step.__name__, cache_policy=NO_CACHE)
    def call() -> None:
        step(run)

    call()
