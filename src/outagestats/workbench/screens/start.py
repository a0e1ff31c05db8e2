"""The first screen: make a workspace, open one, or try the demo."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import platformdirs
from starlette.responses import Response

from outagestats import api
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.common.languages import check_language
from outagestats.common.workspace import Workspace, create_demo, printable, visible_entries
from outagestats.language import Message, OnProgress, say, speak
from outagestats.workbench.files.toml_editing import editable_settings
from outagestats.workbench.jobs import Notice
from outagestats.workbench.session import is_workspace
from outagestats.workbench.visit import Visit, route

_MOST_FOLDERS = 300


def show_start(
    visit: Visit, error: OutagestatsError | None = None, *, at: str = "", other: str | None = None
) -> Response:
    """Show the three ways in. `at` is the form that was refused; `other` another workbench."""
    _speak_as_asked(visit)
    browsed = Path(visit.text("browse") or _documents_dir())
    if not visit.text("browse") and visit.open_workspace:
        browsed = visit.workspace.root.parent
    new_dir = visit.session.offered_dir or _documents_dir() / say("my-utility")
    return visit.part(
        "start.html",
        error,
        at=at,
        other=other,
        new_dir=printable(str(new_dir)),
        demo_dir=printable(str(_demo_dir())),
        browsed=browsed,
        folders=_folders_in(browsed),
    )


def _make(visit: Visit) -> Workspace:
    root = _typed_folder(visit)
    if is_workspace(root):
        remedy = Message("Open it below, or choose another folder.")
        raise OutagestatsError(root, Message("is a workspace already."), remedy)
    workspace = Workspace(api.init(root, language=check_language(visit.text("language") or None)))
    if distributor := visit.text("distributor"):
        settings = editable_settings(workspace)
        settings.set_keys("reports", {"distributor": distributor})
        settings.save(settings.version)
    return workspace


def _open(visit: Visit) -> Workspace:
    root = _typed_folder(visit)
    if not is_workspace(root):
        remedy = Message("Choose the folder that holds logs/, or make a new workspace.")
        raise OutagestatsError(root, Message("is not a workspace."), remedy)
    return Workspace(root)


def _copy_demo(visit: Visit) -> Workspace:
    language = check_language(visit.text("language") or None)
    distributor = say("Sample distributor (synthetic data)")
    return create_demo(_demo_dir(), language=language, distributor=distributor)


def _enter(prepare: Callable[[Visit], Workspace], at: str, visit: Visit) -> Response:
    """Have a workspace made or found, and serve it from now on."""
    _speak_as_asked(visit)
    try:
        visit.session.refuse_if_busy()
        with refusing_os_errors(visit.text("folder")):
            workspace = prepare(visit)
        if other := visit.session.enter(workspace):
            return show_start(visit, other=other)
    except OutagestatsError as error:
        return show_start(visit, error, at=at)
    if at == "demo" and not workspace.warehouse_path.exists():
        visit.session.jobs.start("demo", partial(_run_demo, workspace))
    return visit.go("/")


def _run_demo(workspace: Workspace, on_progress: OnProgress) -> list[Notice]:
    api.demo(workspace.root, on_progress=on_progress)
    return [Notice(Message("This is synthetic data. Change whatever you like."))]


def _speak_as_asked(visit: Visit) -> None:
    if language := check_language(visit.text("language") or None):
        speak(language)


def _typed_folder(visit: Visit) -> Path:
    # Windows' "Copy as path" adds quotation marks.
    typed = visit.text("folder").strip('"')
    with suppress(RuntimeError, ValueError):
        if (root := Path(typed).expanduser()).is_absolute():
            return root.resolve()
    remedy = Message(
        "Write all of it, as in {example}", example=str(_documents_dir() / "outagestats")
    )
    raise OutagestatsError(f"'{typed}'", Message("is not the whole path of a folder."), remedy)


def _documents_dir() -> Path:
    documents = platformdirs.user_documents_path()
    return documents if documents.is_dir() else Path.home()


def _demo_dir() -> Path:
    return _documents_dir() / api.DEMO_DIR


def _folders_in(parent: Path) -> dict[Path, bool]:
    """Return the folders that can be seen in one, and whether each is a workspace."""
    folders: dict[Path, bool] = {}
    with suppress(OSError, ValueError):
        for path in sorted(visible_entries(parent), key=lambda path: path.name.casefold()):
            with suppress(OSError, OutagestatsError):
                if path.is_dir() and len(folders) < _MOST_FOLDERS:
                    folders[path] = is_workspace(path)
    return dict(sorted(folders.items(), key=lambda folder: not folder[1]))


ROUTES = [
    route("GET", "/start", show_start, "", "nothing"),
    route("POST", "/start/new", partial(_enter, _make, "new"), "", "nothing"),
    route("POST", "/start/open", partial(_enter, _open, "open"), "", "nothing"),
    route("POST", "/start/demo", partial(_enter, _copy_demo, "demo"), "", "nothing"),
]
