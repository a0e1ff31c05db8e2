"""The Network model screen: drop a network's files, see them on a map, and accept the model."""

import re
from dataclasses import replace
from functools import partial

from starlette.responses import Response

from outagestats.common.errors import BusyError, OutagestatsError, refusing_os_errors
from outagestats.common.workspace import Workspace
from outagestats.language import Message, OnProgress, speaking
from outagestats.prediction.importers import wording
from outagestats.prediction.importers.command import Imported
from outagestats.prediction.importers.output import DRAFT_TABLES, FAULTS_LAYER
from outagestats.prediction.importers.request import KM_PER_UNIT
from outagestats.reporting.wording import assumption_texts
from outagestats.workbench import network_map
from outagestats.workbench.jobs import Notice
from outagestats.workbench.network_import import (
    NetworkDraft,
    accept_draft,
    discard_draft,
    receive_network,
    try_import,
)
from outagestats.workbench.session import Session
from outagestats.workbench.visit import Visit, download, route

_FAULTS_LISTED = 200


def show_network(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show the place to drop files, or the import that waits to be accepted."""
    draft: NetworkDraft | None = visit.session.screen_memory.get("network")
    warehouse = visit.warehouse_if_any if visit.freshness.month else None
    modelled, logged = (
        [name for (name,) in warehouse.execute(f"select distinct feeder from {table} order by 1")]
        if warehouse
        else []
        for table in ("core.model_sections", "core.feeder_months")
    )
    predicted = draft.prediction.feeders["feeder"].tolist() if draft and draft.prediction else []
    return visit.page(
        "network.html",
        error,
        draft=draft,
        modelled=modelled,
        lost=[name for name in modelled if name not in predicted],
        unknown=[name for name in predicted if logged and name not in logged],
        units=list(KM_PER_UNIT),
        wording=wording,
        assumption_texts=assumption_texts,
        **(_map_and_faults(visit, draft.imported) if draft and draft.imported else {}),
    )


def _map_and_faults(visit: Visit, imported: Imported) -> dict[str, object]:
    conversion, feeder = imported.conversion, visit.request.query_params.get("feeder", "")
    faults = dict(enumerate(conversion.faults, start=1))
    chosen = faults.get(visit.number("fault"))
    listed = [(n, fault) for n, fault in faults.items() if feeder in ("", fault.feeder)]
    return {
        "feeder": feeder,
        "chosen": chosen,
        "map": network_map.lay_out(conversion, feeder, chosen),
        "size": (network_map.WIDTH, network_map.HEIGHT),
        "faults": listed[:_FAULTS_LISTED],
        "fault_count": len(listed),
    }


def receive_files(visit: Visit) -> Response:
    """Keep the dropped files, and start to import them."""
    visit.session.refuse_if_busy(("import",))
    if files := visit.dropped_files():
        visit.session.screen_memory.pop("network", None)
        _start(visit, receive_network(visit.workspace, files))
    return visit.go("/network")


def import_again(visit: Visit) -> Response:
    """Import the same files with the options that the user has typed."""
    draft = _draft_shown(visit)
    metres = visit.text("tolerance_m").replace(",", ".")
    try:
        if metres and not re.fullmatch(r"\d*\.?\d+", metres):
            raise OutagestatsError(
                f"'{metres}'", Message("is not a number."), Message("Give the tolerance in metres.")
            )
        ids = {
            name: [part.strip() for part in re.split(r"[,;|]", visit.text(name)) if part.strip()]
            for name in ("open_points", "closed_points", "heads")
        }
        request = replace(
            draft.request,
            tolerance_m=float(metres) if metres else None,
            master=visit.text("master") or None,
            length_unit=visit.text("length_unit") or None,
            open_points=ids["open_points"],
            closed_points=ids["closed_points"],
            heads=ids["heads"],
        )
    except OutagestatsError as error:
        return show_network(visit, error)
    del visit.session.screen_memory["network"]
    _start(visit, replace(draft, request=request))
    return visit.go("/network")


def _start(visit: Visit, draft: NetworkDraft) -> None:
    visit.session.jobs.start("import", partial(_import, visit.session, visit.workspace, draft))


def _import(
    session: Session, workspace: Workspace, draft: NetworkDraft, on_progress: OnProgress
) -> list[Notice]:
    with speaking(session.language):
        session.screen_memory["network"] = try_import(workspace, draft, on_progress)
    return []


def accept(visit: Visit) -> Response:
    """Make the imported model the workspace's own, with the drafts that were ticked."""
    draft, workspace = _draft_shown(visit), visit.workspace
    if not (draft.imported and draft.prediction):
        return visit.go("/network")
    ticked = [stem for stem in DRAFT_TABLES if stem in visit.form.getlist("drafts")]
    try:
        with visit.session.editing(workspace):
            copies = accept_draft(workspace, draft.imported, ticked)
    except OutagestatsError as error:
        return show_network(visit, error)
    _forget(visit)
    if copies:
        folder = copies.relative_to(workspace.root).as_posix()
        kept = Message("The files that it replaced are kept in {folder}.", folder=folder)
        visit.session.jobs.tell(Notice(kept))
    return visit.saved(Message("The network model is now the workspace's."), "/network")


def discard(visit: Visit) -> Response:
    """Drop the import. The workspace stays as it is."""
    _draft_shown(visit)
    _forget(visit)
    return visit.go("/network")


def download_faults(visit: Visit) -> Response:
    """Send the faults, as a layer for a GIS or as a table."""
    imported = _draft_shown(visit).imported
    name = "faults.csv" if visit.text("as") == "table" else FAULTS_LAYER
    if not imported:
        return visit.go("/network")
    with refusing_os_errors(name):
        return download((imported.folder / name).read_bytes(), name)


def _forget(visit: Visit) -> None:
    visit.session.screen_memory.pop("network", None)
    discard_draft(visit.workspace)


def _draft_shown(visit: Visit) -> NetworkDraft:
    draft: NetworkDraft | None = visit.session.screen_memory.get("network")
    if not draft or draft.id != visit.text("draft"):
        cause = Message("is no longer the one that waits. Nothing was changed.")
        raise BusyError(Message("That import"), cause, Message("Load the page again."))
    return draft


ROUTES = [
    route("GET", "/network", show_network, "feeders", "workspace"),
    route("POST", "/network", receive_files, "feeders", "workspace"),
    route("POST", "/network/again", import_again, "feeders", "workspace"),
    route("POST", "/network/accept", accept, "feeders", "workspace"),
    route("POST", "/network/discard", discard, "feeders", "workspace"),
    route("GET", "/network/faults", download_faults, "feeders", "workspace"),
]
