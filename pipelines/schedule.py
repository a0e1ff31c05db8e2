"""Makes a Prefect deployment of the monthly flow for each workspace, and serves them."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import cast
from uuid import UUID
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import httpx
from cronsim import CronSim, CronSimError
from prefect import get_client, serve
from prefect.deployments.runner import DeploymentApplyError, RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.schedules import Cron
from prefect.settings import (
    PREFECT_API_AUTH_STRING,
    PREFECT_API_URL,
    PREFECT_HOME,
    get_current_settings,
    temporary_settings,
)
from prefect.types.entrypoint import EntrypointType

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.language import Message
from outagestats.settings import PREVIOUS_MONTH

from . import OFFLINE_SETTINGS
from .monthly import monthly_run
from .server import THE_SERVER, loopback_server

_CRON_FIELDS = 5
_GIVE_FIVE_FIELDS = Message('Give minute, hour, day, month and weekday, in quotes: "0 6 5 * *".')


@dataclass(frozen=True)
class Timetable:
    """When the runs are due: a cron expression, in an IANA time zone."""

    cron: str
    timezone: str

    def next_run(self) -> datetime:
        """Return the time of the next run, or refuse a wrong expression or zone."""
        try:
            zone = ZoneInfo(self.timezone)
        except (ZoneInfoNotFoundError, ValueError, OSError) as error:
            cause = Message("is not a time zone.")
            remedy = Message("Give an IANA name, such as America/Guayaquil or Pacific/Galapagos.")
            raise OutagestatsError(f"--timezone '{self.timezone}'", cause, remedy) from error
        # Prefect reads a sixth field as the seconds, and cronsim the first of six.
        if len(self.cron.split()) > _CRON_FIELDS:
            cause = Message("has more than five fields, which programs read in different ways.")
            raise OutagestatsError(f"--cron '{self.cron}'", cause, _GIVE_FIVE_FIELDS)
        try:
            Cron(self.cron)
            return next(CronSim(self.cron, datetime.now(zone)))
        except (CronSimError, StopIteration, ValueError) as error:
            cause = Message("is not a schedule.")
            raise OutagestatsError(f"--cron '{self.cron}'", cause, _GIVE_FIVE_FIELDS) from error


def schedule(
    roots: Sequence[Path],
    timetable: Timetable,
    show: Callable[[Message], None],
    *,
    strict: bool,
    run_now: bool,
    port: int,
    work_pool: str | None,
    close: bool = False,
) -> None:
    """Deploy the flow for each workspace, and serve it until SIGINT or SIGTERM.

    With a work pool, leave the serving to its workers and return. `show` is given each line that
    the user should see.
    """
    workspaces = list(dict.fromkeys(Workspace.at(root.resolve()) for root in roots))
    next_run = timetable.next_run()
    # Prefect's runner takes SIGTERM over, and on it lets the runs clean up; on SIGINT it would not.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, lambda *_: signal.raise_signal(signal.SIGTERM))
    with suppress(KeyboardInterrupt), _connected(workspaces[0], port, work_pool, show):
        options = {"strict": strict, "close": close}
        deployments = [_deployment(w, timetable, options, work_pool) for w in workspaces]
        for workspace, deployment in zip(workspaces, deployments, strict=True):
            _register(deployment, run_now)
            name = f"{monthly_run.name}/{deployment.name}"
            show(Message("{workspace}: deployment {name}", workspace=workspace.root, name=name))
        when = f"{next_run:%Y-%m-%d %H:%M} {timetable.timezone}"
        show(Message("Next run: {when}, for the month before.", when=when))
        if work_pool:
            show(Message("The workers of the pool '{pool}' will run it.", pool=work_pool))
            return
        show(Message("Keep this running. Ctrl+C stops it."))
        # Not paused on stopping: a run that falls due meanwhile is made up for at the next start.
        serve(*deployments, pause_on_shutdown=False, print_starting_message=False)


@contextmanager
def _connected(
    workspace: Workspace, port: int, work_pool: str | None, show: Callable[[Message], None]
) -> Iterator[None]:
    """Connect to the user's own server if Prefect is set up for one, else start one on loopback."""
    if url := get_current_settings().api.url:
        # Without any password that the address holds.
        shown = str(httpx.URL(url).copy_with(userinfo=b""))
        with get_client(sync_client=True) as client:
            if error := client.api_healthcheck():
                raise OutagestatsError(
                    Message("The Prefect server at {url}", url=shown),
                    Message("does not answer ({why}).", why=str(error)),
                    Message(
                        "Start it; or unset PREFECT_API_URL, and outagestats starts one of its own."
                    ),
                )
        show(Message("Using your Prefect server: {url}", url=shown))
        yield
        return
    if work_pool:
        cause = Message("needs a Prefect server of your own.")
        raise OutagestatsError("--work-pool", cause, Message("Set PREFECT_API_URL."))
    home = workspace.state_dir / "prefect"
    show(Message("Starting a Prefect server on loopback."))
    with loopback_server(home, port) as server:
        # The runs are processes of their own. A company's proxy must not get their calls.
        exempt = os.getenv("no_proxy") or os.getenv("NO_PROXY")
        no_proxy = f"{exempt},127.0.0.1" if exempt else "127.0.0.1"
        settings = {
            PREFECT_API_URL: server.url,
            PREFECT_API_AUTH_STRING: server.password,
            PREFECT_HOME: str(home),
        }
        os.environ.update({setting.name: value for setting, value in settings.items()})
        os.environ.update(NO_PROXY=no_proxy, no_proxy=no_proxy)
        with temporary_settings(settings):
            show(Message("Prefect server: {url}", url=server.url))
            path = server.password_path
            show(Message("Its password, for your own `prefect` commands, is in {path}", path=path))
            yield


def _deployment(
    workspace: Workspace, timetable: Timetable, options: dict[str, bool], work_pool: str | None
) -> RunnerDeployment:
    return RunnerDeployment.from_flow(
        monthly_run,
        name=workspace.slug,
        schedule=Cron(timetable.cron, timezone=timetable.timezone),
        parameters={
            "workspace": str(workspace.root),
            "month": PREVIOUS_MONTH,
            "timezone": timetable.timezone,
            **options,
        },
        entrypoint_type=EntrypointType.MODULE_PATH,
        work_pool_name=work_pool,
        # A worker's run imports Prefect before it imports us.
        job_variables={"env": OFFLINE_SETTINGS} if work_pool else None,
    )


def _register(deployment: RunnerDeployment, run_now: bool) -> None:
    with get_client(sync_client=True) as client:
        try:
            if deployment.work_pool_name:
                client.read_work_pool(deployment.work_pool_name)
            deployment_id = cast(UUID, deployment.apply())
        except ObjectNotFound as error:
            raise OutagestatsError(
                f"--work-pool '{deployment.work_pool_name}'",
                Message("is not on the server."),
                Message("Start a worker first: `prefect worker start --pool NAME --type process`."),
            ) from error
        except (DeploymentApplyError, httpx.HTTPError) as error:
            raise OutagestatsError(
                THE_SERVER,
                Message("did not take the deployment ({why}).", why=str(error)),
                Message("Check PREFECT_API_URL, and the key or password that the server needs."),
            ) from error
        if run_now:
            client.create_flow_run_from_deployment(deployment_id)
