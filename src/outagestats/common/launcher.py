"""Writes the file in a workspace that opens the workbench with a double click."""

import shlex
import stat
import sys
from contextlib import suppress
from pathlib import Path

from outagestats.common.languages import default_language, language_in
from outagestats.common.workspace import Workspace

# Not `outagestats.cmd`, which Windows would run in place of the command of that name.
_STEMS = {"es": "abrir-outagestats", "en": "open-outagestats"}
_SUFFIXES = {"win32": ".cmd", "darwin": ".command"}
_MARK = "Written by outagestats, which rewrites it while this line is here."


def launcher_text(python: str, platform: str) -> str:
    """Return the script. It finds the workspace by its own place, so the folder may be moved."""
    # With -P, no file of the workspace can stand in for one of Python's modules.
    if platform == "win32":
        lines = [
            "@echo off",
            # The next lines are UTF-8, as the path may have accents.
            "chcp 65001 >nul",
            f"rem {_MARK}",
            f'"{python.replace("%", "%%")}" -P -m outagestats open "%~dp0."',
            "if errorlevel 1 pause",
        ]
        return "".join(f"{line}\r\n" for line in lines)
    command = f'{shlex.quote(python)} -P -m outagestats open "$(dirname "$0")" "$@"'
    return f"#!/bin/sh\n# {_MARK}\nexec {command}\n"


def launcher_path(workspace: Workspace) -> Path:
    """Return the path of this system's launcher. A new one is named in the workspace's language."""
    suffix = _SUFFIXES.get(sys.platform, ".sh")
    paths = {language: workspace.root / (stem + suffix) for language, stem in _STEMS.items()}
    path = next((path for path in paths.values() if path.exists()), None)
    return path or paths[language_in(workspace.find_settings()) or default_language()]


def write_launcher(workspace: Workspace, *, may_replace: bool) -> None:
    """Write this system's launcher. One that a user has changed is kept.

    A workspace is of use without it, so a folder that cannot be written is no error.
    """
    path = launcher_path(workspace)
    content = launcher_text(sys.executable, sys.platform).encode(errors="surrogateescape")
    with suppress(OSError):
        earlier = path.read_bytes() if path.exists() else None
        if earlier is None or (may_replace and earlier != content and _MARK.encode() in earlier):
            path.write_bytes(content)
            path.chmod(path.stat().st_mode | stat.S_IXUSR | stat.S_IXGRP)
