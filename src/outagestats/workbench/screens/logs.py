"""The Add a log screen: where files are dropped and wait, and the logs that count."""

import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

from starlette.responses import Response

from outagestats import api
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.workspace import Workspace
from outagestats.history import originals
from outagestats.ingest.tables.layouts import keys_for
from outagestats.language import Message, OnProgress
from outagestats.workbench import adding
from outagestats.workbench.files.saving import set_aside
from outagestats.workbench.files.uploads import Upload, receive, waiting_uploads
from outagestats.workbench.jobs import Notice
from outagestats.workbench.listing import read_listing
from outagestats.workbench.preview import Preview, preview_of
from outagestats.workbench.refreshing import notices_of
from outagestats.workbench.visit import Visit, route

_LOGS_IN_FORCE = """
    with spans as (
        select load_id, min(started_at) as first_start, max(started_at) as last_start
        from raw.log_rows group by load_id
    ),
    counts as (
        select source_file, sum(rows_accepted) as accepted, sum(rows_rejected) as rejected
        from audit.row_counts group by source_file
    )
    select source_file, first_start, last_start, accepted, rejected
    from audit.loads left join spans using (load_id) left join counts using (source_file)
    where status = 'in_force'
"""
_ORDERS = {
    **{code: code for code in ("first_start", "last_start", "accepted", "rejected")},
    "file": "source_file",
}


def show_logs(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show the place to drop files, those that wait, and the logs."""
    others = [name for name in visit.workspace.log_files() if name not in visit.loaded_logs]
    logs = None
    if visit.loaded_logs:
        logs = read_listing(visit, _LOGS_IN_FORCE, (), _ORDERS, default_sort="-last_start")
    uploads = waiting_uploads(visit.workspace).values()
    return visit.page("logs.html", error, uploads=uploads, logs=logs, others=others)


def receive_files(visit: Visit) -> Response:
    """Keep the dropped files waiting, and show how they are read."""
    try:
        uploads = [receive(visit.workspace, name, source) for name, source in visit.dropped_files()]
    except OutagestatsError as error:
        return show_logs(visit, error)
    return visit.go(f"/logs/{uploads[0].id}" if len(uploads) == 1 else "/logs")


def show_summary(visit: Visit) -> Response:
    """Answer with one line on how a waiting file is read."""
    upload = waiting_uploads(visit.workspace).get(visit.request.path_params["id"])
    return visit.part("log_summary.html", preview=upload and _if_ready(visit, upload))


def _if_ready(visit: Visit, upload: Upload) -> Preview | None:
    """Return how a file is read, if there is nothing to choose or to ask about it."""
    logs = visit.known_logs()
    with suppress(OutagestatsError):
        if upload.keys is None and not adding.find_clash(upload, logs):
            keys = keys_for(upload.name, visit.settings.layouts)
            preview = preview_of(visit.workspace, upload, keys)
            return preview if preview.check.rows.accepted else None
    return None


def add_ready_files(visit: Visit) -> Response:
    """Add the files that the page showed and that raise no question. The others go on waiting."""
    workspace, waiting = visit.workspace, waiting_uploads(visit.workspace)
    shown = [waiting[id_] for id_ in visit.form.getlist("id") if id_ in waiting]
    placed = []
    try:
        with visit.session.editing(workspace):
            for upload in shown:
                if _if_ready(visit, upload):
                    placed.append(adding.place_in_logs(workspace, upload, upload.name))
    except OutagestatsError as error:
        return show_logs(visit, error)
    finally:
        if placed:
            visit.session.jobs.start("add", partial(adding.run_with, workspace, placed))
    if len(placed) == len(waiting):
        return visit.go("/")
    advice = Message("Some files need a decision of yours, and are still waiting. Open each one.")
    visit.session.jobs.tell(Notice(advice, "warning"))
    return visit.go("/logs")


def read_again(visit: Visit) -> Response:
    """Show how one of the logs is read, as for a dropped file, so that it can be changed."""
    workspace, name = visit.workspace, _name_of_a_log(visit)
    with refusing_os_errors(name), tempfile.TemporaryDirectory() as folder:
        path = workspace.log_files().get(name)
        if not path:
            sha256 = visit.known_logs()[name]
            originals.restore(visit.warehouse, sha256 or "", path := Path(folder, "log"))
        with path.open("rb") as source:
            return visit.go(f"/logs/{receive(workspace, name, source).id}")


def withdraw(visit: Visit) -> Response:
    """Take a log out of logs/ and out of the figures. The file is set aside."""
    workspace, name = visit.workspace, _name_of_a_log(visit)
    with visit.session.editing(workspace):
        visit.session.refuse_if_busy()
        if path := workspace.log_files().get(name):
            visit.session.jobs.tell(adding.set_aside_notice(workspace, set_aside(workspace, path)))
    if name not in visit.loaded_logs:
        return visit.saved(Message("{file} was withdrawn.", file=name), "/logs")
    visit.session.jobs.start("forget", partial(_forget, workspace, name))
    return visit.go("/logs")


def _forget(workspace: Workspace, name: str, on_progress: OnProgress) -> list[Notice]:
    result = api.forget(workspace.root, name, reports=False, on_progress=on_progress)
    return [Notice(Message("{file} was withdrawn.", file=name)), *notices_of(result)]


def _name_of_a_log(visit: Visit) -> str:
    name = str(visit.form.get("file"))
    if name not in visit.known_logs():
        cause = Message("is no longer among the logs.")
        raise OutagestatsError(name, cause, Message("Load the page again."))
    return name


ROUTES = [
    route("GET", "/logs", show_logs, "logs", "workspace"),
    route("POST", "/logs", receive_files, "logs", "workspace"),
    route("POST", "/logs/add", add_ready_files, "logs", "workspace"),
    route("POST", "/logs/read-again", read_again, "logs", "workspace"),
    route("POST", "/logs/withdraw", withdraw, "logs", "workspace"),
    route("GET", "/logs/{id}/summary", show_summary, "logs", "workspace"),
]
