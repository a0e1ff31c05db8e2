"""Installs outagestats as a user would, and runs it there: `make check-install`.

Once from a wheel built here, and once from the last commit by its git URL, each in a new virtual
environment outside the checkout. To save downloading them twice more, the declared dependencies,
and no others, are linked in from this environment.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path

import httpx
from packaging.requirements import Requirement

CHECKOUT = Path(__file__).resolve().parents[1]
REPORTS = ("cal060_*.xlsx", "informe_*.pdf", "tablero_*.html", "analisis_*.xlsx")
_INSTALLED_LOG = "environment/lib/*/site-packages/outagestats/sample_data/logs/2023/*"
_FLOW = "import outagestats.pipelines.monthly as module; print(module.__file__, module.monthly_run)"


def needed_by(name: str, extras: Iterable[str] = (), seen: set[str] | None = None) -> set[str]:
    """Return the distributions that one requires, and theirs."""
    seen = set() if seen is None else seen
    needed = set()
    for need in map(Requirement, metadata.requires(name) or ()):
        applies = not need.marker or any(need.marker.evaluate({"extra": e}) for e in ("", *extras))
        if applies and str(need) not in seen:
            seen.add(str(need))
            needed |= {need.name, *needed_by(need.name, need.extras, seen)}
    return needed


def make_environment(folder: Path) -> Path:
    """Make a virtual environment with our dependencies, and return its folder of commands."""
    venv.create(folder, symlinks=True)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    for distribution in map(metadata.distribution, needed_by("outagestats")):
        for top in {file.parts[0] for file in distribution.files or ()} - {"..", "__pycache__"}:
            link = Path(paths["purelib"], top)
            if not link.exists():
                link.symlink_to(str(distribution.locate_file(top)))
    return Path(paths["scripts"])


def run(folder: Path, *command: object) -> str:
    """Run a command in an ASCII locale, and return its output. Exit if it fails."""
    # Without UTF-8, a file that is opened in the default encoding fails at its first accent.
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    settings = {**os.environ, **ascii_only, "PREFECT_HOME": str(folder / "prefect")}
    words = list(map(str, command))
    done = subprocess.run(words, cwd=folder, env=settings, capture_output=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(words)} failed:\n{(done.stdout + done.stderr).decode('latin-1')}")
    return done.stdout.decode("latin-1")


def check_workbench(folder: Path, commands: Path) -> None:
    """Serve the demo, and fetch two screens with every script and style that they name."""
    command = [commands / "outagestats", "open", "outagestats-demo", "--no-browser"]
    settings = {**os.environ, "XDG_STATE_HOME": str(folder / "state")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=folder, env=settings, text=True, **pipes) as server:
        try:
            address = httpx.URL(server.stdout.readline().strip())
            with httpx.Client(follow_redirects=True, trust_env=False, timeout=60) as client:
                for screen in (address, address.join("/register")):
                    page = client.get(screen).raise_for_status().text
                    for path in re.findall(r'"(/static/[^"]*)"', page):
                        client.get(address.join(path)).raise_for_status()
        finally:
            server.kill()


def check(source: object, folder: Path, runs_demo: bool) -> str:
    """Install from `source` into a new environment, and run the demo there, or else one log."""
    commands = make_environment(folder / "environment")
    run(folder, sys.executable, "-m", "pip", "--python", commands / "python", "install", source)
    if runs_demo:
        run(folder, commands / "outagestats", "demo")
    else:
        run(folder, commands / "outagestats", "init", "workspace")
        shutil.copy(next(folder.glob(_INSTALLED_LOG)), folder / "workspace/logs")
        run(folder, commands / "outagestats", "run", "workspace")
    for report in REPORTS:
        if not any(path.stat().st_size for path in folder.glob(f"*/reports/*/{report}")):
            sys.exit(f"Installed from {source}, the run wrote no {report}.")
    if runs_demo:
        check_workbench(folder, commands)
    if not run(folder, commands / "python", "-c", _FLOW).startswith(str(folder)):
        sys.exit(f"Installed from {source}, the flow was imported from somewhere else.")
    return f"Installed from {source}, a run wrote its reports and the flow was imported."


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        run(scratch, sys.executable, "-m", "pip", "wheel", "--no-deps", CHECKOUT)
        [wheel] = scratch.glob("*.whl")
        with ThreadPoolExecutor() as pool:
            sources = [wheel, f"git+{CHECKOUT.as_uri()}"]
            folders = [scratch / "wheel", scratch / "git"]
            print(*pool.map(check, sources, folders, [True, False]), sep="\n")
