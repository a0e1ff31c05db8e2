"""Lets in only the browser that was given the token.

Other people may be logged in to the computer, and any web page may send requests to loopback.
"""

import html
import secrets
from urllib.parse import urlencode

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as Event

from outagestats.language import Message, speaking
from outagestats.language.choice import LANGUAGES

HOST = "127.0.0.1"
STATIC_PREFIX = "/static/"
_READING_METHODS = ("GET", "HEAD")
# Plot puts a style element in each chart. Scripts come only from files.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}
_HOW_TO_ENTER = Message(
    "This page cannot be shown. To open the workbench, double-click the launcher in your "
    "workspace's folder, or run `outagestats open`."
)


class Guard:
    """ASGI middleware that checks the host, the origin and the token of every request."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        # Browsers leave out port 80.
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}
        # A cookie goes to every port of its host, so two workbenches need two names.
        self._cookie = f"outagestats-{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Answer the request here, or pass it on."""
        is_static = scope["path"].startswith(STATIC_PREFIX)

        async def send_with_headers(event: Event) -> None:
            if event["type"] == "http.response.start":
                headers = MutableHeaders(scope=event)
                headers.update(_HEADERS)
                headers["Cache-Control"] = "max-age=3600" if is_static else "no-store"
            await send(event)

        answer = self._own_answer(Request(scope), is_static)
        await (answer or self._app)(scope, receive, send_with_headers)

    def _own_answer(self, request: Request, is_static: bool) -> Response | None:
        host = request.headers.get("host")
        if host not in self._hosts:
            return _refusal(403)
        if request.method not in _READING_METHODS:
            origin = request.headers.get("origin", f"http://{host}")
            site = request.headers.get("sec-fetch-site", "same-origin")
            if origin != f"http://{host}" or site != "same-origin":
                return _refusal(403)
        elif is_static:
            return None
        elif self._is_token(request.query_params.get("token")):
            return self._exchange(request)
        return None if self._is_token(request.cookies.get(self._cookie)) else _refusal(401)

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())

    def _exchange(self, request: Request) -> Response:
        """Set the cookie, and go to the same address without the token."""
        others = [pair for pair in request.query_params.multi_items() if pair[0] != "token"]
        path = "/" + request.url.path.lstrip("/\\")
        response = RedirectResponse(f"{path}?{urlencode(others)}".removesuffix("?"), 303)
        # A strict cookie would be withheld on the way from the launcher's local file.
        response.set_cookie(self._cookie, self._token, httponly=True, samesite="lax")
        return response


def _refusal(status: int) -> Response:
    """Say how to get in. It is in both languages, so as to tell nothing of the workspace."""
    paragraphs = []
    for language in LANGUAGES:
        with speaking(language):
            paragraphs.append(f'<p lang="{language}">{html.escape(_HOW_TO_ENTER.translated())}')
    head = '<!doctype html><html lang="es"><title>outagestats</title>'
    return HTMLResponse(head + "".join(paragraphs), status)
