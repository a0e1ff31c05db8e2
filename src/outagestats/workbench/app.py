"""Puts the screens and the static files together, behind the guard."""

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.workbench.guard import STATIC_PREFIX, Guard
from outagestats.workbench.rendering import WORKBENCH_DIR
from outagestats.workbench.screens import (
    closing,
    consumers,
    correcting,
    feeders,
    frame,
    history,
    interruptions,
    limits,
    logs,
    month,
    network,
    plan,
    reading,
    register,
    review,
    settings,
    start,
    work_list,
)
from outagestats.workbench.session import Session

# The last answers any address that the others do not.
_SCREENS = (
    *(start, month, closing, logs, reading, review, correcting, interruptions, feeders),
    *(consumers, work_list, register, network, plan, history, settings, limits, frame),
)
_SHARED_WITH_THE_PAGE = ("vendor/d3.min.js", "vendor/plot.umd.min.js", "charts.js", "tables.js")
ROUTES = [route for screen in _SCREENS for route in screen.ROUTES]


def make_app(session: Session, port: int, token: str) -> ASGIApp:
    """Return the web app of one session."""
    shared = [Route(STATIC_PREFIX + name, _shared_script) for name in _SHARED_WITH_THE_PAGE]
    static = Mount(STATIC_PREFIX.rstrip("/"), StaticFiles(directory=WORKBENCH_DIR / "static"))
    app = Starlette(routes=[*shared, static, *ROUTES])
    app.state.session = session
    return Guard(app, port, token)


def _shared_script(request: Request) -> Response:
    path = TEMPLATES_DIR / request.url.path.removeprefix(STATIC_PREFIX)
    return FileResponse(path, media_type="text/javascript")
