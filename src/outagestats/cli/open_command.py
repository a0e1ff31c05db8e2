"""The `open` command, which serves the workbench."""

import threading
import webbrowser
from pathlib import Path
from typing import Annotated

from outagestats.cli import terminal
from outagestats.cli.help import argument, option
from outagestats.cli.options import PortOption, speak_as_in
from outagestats.language import Message, say

_WORKSPACE_HELP = Message(
    "The folder that holds logs/. With none, the workbench offers to make one."
)


def open(
    workspace: Annotated[Path | None, argument(_WORKSPACE_HELP, callback=speak_as_in)] = None,
    port: PortOption = 0,
    no_browser: Annotated[bool, option(Message("Only print the address."), "--no-browser")] = False,
) -> None:
    """Open the workbench in the browser."""
    from outagestats.workbench.server import Workbench

    workbench = Workbench(workspace, port)
    print(workbench.address, flush=True)
    if workbench.is_second:
        advice = say("The workbench was already running, at that address.")
    else:
        advice = say("The workbench is at that address. Keep this window open until you quit it.")
    terminal.show([advice], stderr=True)
    if not no_browser:
        # Some browsers' commands do not return until they are closed.
        page = workbench.entry_page.as_uri()
        threading.Thread(
            target=webbrowser.open, args=[page], daemon=not workbench.is_second
        ).start()
    if not workbench.is_second:
        workbench.serve()
