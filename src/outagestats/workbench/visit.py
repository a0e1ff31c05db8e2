"""One request to a screen: what was sent, the workspace and its warehouse, and how to answer."""

from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from datetime import date
from functools import cached_property, partial
from typing import Any, BinaryIO, Literal
from urllib.parse import quote, urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from outagestats.common.errors import BusyError, OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.history.load_plan import read_loads
from outagestats.ingest.formats import limits
from outagestats.language import Message, speaking
from outagestats.reporting.edition import Edition
from outagestats.reporting.figures import Figures, read_figures
from outagestats.settings import Reports, Settings, read_settings
from outagestats.warehouse.publish import file_state
from outagestats.warehouse.published import read_published
from outagestats.warehouse.reader import Reader
from outagestats.workbench.files.uploads import safe_name
from outagestats.workbench.freshness import Freshness, log_hashes, read_freshness
from outagestats.workbench.jobs import Notice, as_failure
from outagestats.workbench.refreshing import refresh
from outagestats.workbench.rendering import render
from outagestats.workbench.session import Session

Screen = Callable[["Visit"], Response]
Needs = Literal["nothing", "workspace", "figures"]

# A register of many thousands of feeders fits, as the grid sends it.
_MOST_FORM_BYTES = 32 * 2**20
_STATUS_BY_OUTCOME = {"blocked": 409, "failed": 500}


class Visit:
    """A request, with what a screen needs to answer it.

    Attributes:
        section: The entry of the menu that it belongs to.
        was_busy: A job was pending when it arrived, so its figures may be about to change.
    """

    def __init__(self, request: Request, form: FormData, section: str) -> None:
        self.request, self.form, self.section = request, form, section
        self.session: Session = request.app.state.session
        self.was_busy = bool(self.session.jobs.pending)
        self.open_workspace: Workspace | None = self.session.workspace
        self.cleanup = ExitStack()

    def text(self, name: str) -> str:
        """Return a field of the form, or else of the address, trimmed. It is "" if absent."""
        value = self.form.get(name, self.request.query_params.get(name, ""))
        return value.strip() if isinstance(value, str) else ""

    def number(self, name: str) -> int:
        """Return a field that holds a whole number, such as a row's. It is 0 if it does not."""
        text = self.text(name)
        return int(text) if text.isascii() and text.isdigit() and len(text) < 18 else 0

    def dropped_files(self) -> list[tuple[str, BinaryIO]]:
        """Return the files of a drop zone, each under a name that is safe to save."""
        files = (file for file in self.form.getlist("files") if isinstance(file, UploadFile))
        return [(safe_name(file.filename), file.file) for file in files if file.filename]

    @property
    def workspace(self) -> Workspace:
        """The open workspace."""
        assert self.open_workspace, "The route must say that it needs one."
        return self.open_workspace

    @cached_property
    def settings(self) -> Settings:
        """The workspace's settings."""
        return read_settings(self.workspace)

    @cached_property
    def warehouse_if_any(self) -> Reader | None:
        """The published warehouse, which stays open until the request is answered."""
        path = self.workspace.warehouse_path
        return self.cleanup.enter_context(read_published(path)) if path.exists() else None

    @property
    def warehouse(self) -> Reader:
        """The same, for a screen that needs figures."""
        assert self.warehouse_if_any, "The route must say that it needs figures."
        return self.warehouse_if_any

    @cached_property
    def loaded_logs(self) -> dict[str, str | None]:
        """The SHA-256 of each log that is in the figures, by its name."""
        loads = read_loads(self.warehouse_if_any) if self.warehouse_if_any else []
        return {load.source_file: load.sha256 for load in loads if load.status == "in_force"}

    def known_logs(self) -> dict[str, str | None]:
        """Return the loaded logs, and the files that are in logs/ at this moment."""
        return self.loaded_logs | log_hashes(self.workspace)

    @cached_property
    def freshness(self) -> Freshness:
        """How the last run stands to the files."""
        return read_freshness(self.workspace, self.warehouse_if_any)

    @property
    def month(self) -> date:
        """The month that the figures are of."""
        assert self.freshness.month, "The route must say that it needs figures."
        return self.freshness.month

    def figures(self, *feeders: str) -> Figures:
        """Read the month's figures, with these feeders in detail."""
        # Several screens start from the same figures, which last as long as their run.
        run = self.freshness.run_id, file_state(self.workspace.warehouse_path), feeders
        last_run, figures = self.session.screen_memory.get("figures", (None, None))
        if last_run != run:
            figures = read_figures(self.warehouse, Edition(Reports(), []), feeders)
            self.session.screen_memory["figures"] = run, figures
        kept: Figures = figures
        return replace(kept, warehouse=self.warehouse)

    def page(
        self, template: str, error: OutagestatsError | None = None, **context: Any
    ) -> Response:
        """Answer with a page. An `error` is shown where its template puts it."""
        freshness = None
        # The page may be about the very fault that stops these from being read.
        with suppress(OutagestatsError):
            freshness = self.freshness if self.open_workspace else None
        notices = self.session.jobs.notices(is_busy=self.was_busy)
        return self.part(template, error, freshness=freshness, notices=notices, **context)

    def part(
        self, template: str, error: OutagestatsError | None = None, **context: Any
    ) -> Response:
        """Answer with a part of a page, for htmx to put in place."""
        html = render(template, visit=self, error=error, **context)
        is_refused = error and "hx-request" not in self.request.headers
        status = _STATUS_BY_OUTCOME.get(error.outcome, 422) if error and is_refused else 200
        return HTMLResponse(html.encode(errors="replace"), status)

    def go(self, address: str) -> Response:
        """Send the browser to another of our pages."""
        return RedirectResponse(address, 303)

    def way_back(self, default: str = "/") -> str:
        """Return the address in the field `back`, if it is one of ours."""
        back = self.text("back")
        is_ours = back.startswith("/") and back.isprintable() and "\\" not in back
        return back if is_ours and not back.startswith("//") else default

    @property
    def here(self) -> str:
        """The address to come back to. After a refused form, that of the page that held it."""
        is_page = self.request.method == "GET"
        url = urlsplit(
            str(self.request.url) if is_page else self.request.headers.get("referer", "")
        )
        return f"{url.path or '/'}?{url.query}".removesuffix("?")

    def saved(self, what: Message, address: str) -> Response:
        """Say that a file was changed, have the figures follow, and go on to `address`."""
        self.session.jobs.tell(Notice(what))
        self.session.jobs.start("refresh", partial(refresh, self.workspace))
        return self.go(address)


def download(content: bytes, name: str) -> Response:
    """Answer with a file to save. Its name may hold a user's text."""
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
    return Response(content, headers=headers, media_type="application/octet-stream")


def route(method: str, path: str, screen: Screen, section: str, needs: Needs = "figures") -> Route:
    """Make the route of a screen. It is called in a thread, in the workspace's language."""

    async def endpoint(request: Request) -> Response:
        if error := _refusal_of_size(request):
            visit = Visit(request, FormData(), section)
            return await run_in_threadpool(_answer, visit, partial(_refuse, error), "nothing")
        async with request.form(max_part_size=_MOST_FORM_BYTES) as form:
            return await run_in_threadpool(_answer, Visit(request, form, section), screen, needs)

    return Route(path, endpoint, methods=[method])


def _refusal_of_size(request: Request) -> OutagestatsError | None:
    """Refuse too long a body before any of it is stored."""
    is_upload = request.headers.get("content-type", "").lower().startswith("multipart/")
    most_bytes = limits.MAX_FILE_BYTES if is_upload else _MOST_FORM_BYTES
    # A body in chunks does not say its size, and no browser sends a form so.
    is_chunked = "transfer-encoding" in request.headers
    size_bytes = most_bytes + 1 if is_chunked else int(request.headers.get("content-length", 0))
    try:
        limits.check_bytes(Message("What was sent"), size_bytes, most_bytes)
    except OutagestatsError as error:
        return error
    return None


def _refuse(error: OutagestatsError, visit: Visit) -> Response:
    is_part = "hx-request" in visit.request.headers
    return visit.part("refused_part.html", error) if is_part else visit.page("refused.html", error)


def _answer(visit: Visit, screen: Screen, needs: Needs) -> Response:
    with speaking(visit.session.language), visit.cleanup:
        try:
            if needs == "nothing":
                return screen(visit)
            if not visit.open_workspace:
                return visit.go("/start")
            _refuse_other_workspace(visit)
            if needs == "figures" and not visit.freshness.month:
                return visit.page("no_figures.html")
            return screen(visit)
        except OutagestatsError as error:
            return _refuse(error, visit)
        except Exception as error:
            return _refuse(as_failure(error), visit)


def _refuse_other_workspace(visit: Visit) -> None:
    """Refuse a form from a tab that still shows the workspace that was open before."""
    if visit.text("workspace") not in ("", visit.workspace.slug):
        cause = Message("is open now, and that page was of another workspace. Nothing was changed.")
        raise BusyError(visit.workspace.root, cause, Message("Load the page again."))
