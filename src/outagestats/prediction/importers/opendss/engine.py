"""Has worker.py compile a copied script, in a child process."""

import json
import subprocess
import sys
import tempfile
from typing import Any

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.prediction.importers.opendss import worker
from outagestats.prediction.importers.opendss.script import Script

_MOST_SECONDS = 600


def compile_script(script: Script, file: str) -> dict[str, Any]:
    """Return the compiled circuit's elements, or refuse the line that the engine refuses."""
    remedy = Message("Check that OpenDSS itself can compile it.")
    with tempfile.TemporaryDirectory() as folder:
        try:
            child = subprocess.run(
                # -P keeps the script's folder, with its modules' common names, off the import path.
                [sys.executable, "-P", worker.__file__],
                input=json.dumps([statement.text for statement in script.statements]).encode(),
                capture_output=True,
                cwd=folder,
                timeout=_MOST_SECONDS,
            )
        except subprocess.TimeoutExpired as error:
            cause = Message("was not compiled within {seconds} seconds.", seconds=_MOST_SECONDS)
            raise OutagestatsError(file, cause, remedy) from error
    if child.returncode:
        why = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        cause = Message("stopped the OpenDSS engine ({why}).", why=why or child.returncode)
        raise OutagestatsError(file, cause, remedy)
    compiled: dict[str, Any] = json.loads(child.stdout.splitlines()[-1])
    if "error" in compiled:
        _, path, line = script.statements[compiled["at"]]
        why = " ".join(compiled["error"].split())[:300]
        raise script.refusal(path, line, Message("is refused by OpenDSS: {why}", why=why))
    return compiled
