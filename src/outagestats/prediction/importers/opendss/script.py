"""Copies a script, with the scripts that it redirects to, keeping only what defines the circuit.

No property is interpreted here: that is the engine's work. Each statement is written again from its
command and its element, so that the engine cannot take it for anything else.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message
from outagestats.prediction.importers.opendss import commands
from outagestats.prediction.importers.sources import Source

_MOST_NESTED = 30
# A few files that redirect to each other many times could otherwise make billions.
_MOST_LINES = 5_000_000
_FIRST_WORD = re.compile(r"(~|[^\s,=!]+)\s*(=?)[\s,]*(.*)", re.DOTALL)
_ARGUMENT = re.compile(
    r"""(?:\w+\s*=\s*)?(?:"([^"]*)"?|'([^']*)'?|\(([^)]*)\)|\[([^\]]*)\]|([^\s,!]+))(.*)""",
    re.DOTALL,
)
_LOAD_OPTION = re.compile(r"\b(allocationfactors|cfactors|allowduplicates)\s*=\s*([\w.]+)", re.I)
_LOAD_FACTOR = re.compile(r"\bloadmult\s*=\s*(?!1\.?0*(?![\d.]))[\d.]+", re.IGNORECASE)
_OUTSIDE_FILE = re.compile(r"[(\[{\"']\s*(?:file|dbl\w*|sng\w*)\s*=", re.IGNORECASE)
_VARIABLE = re.compile(r"""(@\w+)\s*=\s*("[^"]*"|'[^']*'|\([^)]*\)|\[[^\]]*\]|[^\s,!]+)""")


class Statement(NamedTuple):
    """A line for the engine, and where it came from."""

    text: str
    path: Path
    line: int


class Script:
    """A master script, copied.

    Attributes:
        paths: Every script that was read, the master first.
        coordinate_files: Those that Buscoords names, each with whether it has latitude first.
        skipped: The commands that would have changed the circuit, but are not run.
        has_circuit: Whether any statement makes one.
    """

    def __init__(self, source: Source, master: Path) -> None:
        self._source = source
        self.statements: list[Statement] = []
        self.paths: list[Path] = []
        self.coordinate_files: list[tuple[Path | None, bool]] = []
        self.skipped: list[str] = []
        self.has_circuit = False
        self._variables: dict[str, str] = {}
        self._class, self._is_editing, self._lines = "", False, 0
        self._folder, self._at = master.parent, (master, 0)
        self._copy(master, 0)

    def refusal(self, path: Path, line: int, cause: Message) -> OutagestatsError:
        """Return the refusal of a line."""
        place = Message("{file}, line {line}", file=self._source.shown(path), line=line)
        remedy = Message("Correct that line, or put ! before it. Then import again.")
        return OutagestatsError(place, cause, remedy)

    def _copy(self, path: Path, depth: int) -> None:
        self.paths.append(path)
        self._folder = path.parent
        for number, line in _lines_of(path, self._source.shown(path)):
            self._at, self._lines = (path, number), self._lines + 1
            if depth > _MOST_NESTED or self._lines > _MOST_LINES:
                raise self.refusal(*self._at, Message("redirects in a circle, or too often."))
            if "@" in line:
                line = self._with_variables(line)
            if not (parts := _FIRST_WORD.match(line)):
                continue
            word, is_property, rest = parts.groups()
            if is_property:
                self._set_property(word, rest)
            else:
                self._do(word, rest, depth)

    def _with_variables(self, line: str) -> str:
        """Put in the values of variables, so that the engine gets none that could hide a name."""
        if line.lower().startswith("var "):
            return line
        return re.sub(r"@\w+", lambda name: self._variables.get(name[0].lower(), name[0]), line)

    def _do(self, word: str, rest: str, depth: int) -> None:
        command = commands.command_named(word.lower())
        if command is None:
            cause = Message("has a command that OpenDSS does not know: {word}.", word=word[:40])
            raise self.refusal(*self._at, cause)
        if command in commands.ON_AN_ELEMENT:
            self._on_element(command, *self._argument(rest))
        elif command in ("more", "m", "~"):
            if self._is_editing:
                self._keep(f"~ {rest}")
        elif command in ("redirect", "compile"):
            folder, name = self._folder, self._argument(rest)[0]
            if not (path := self._find(name) or self._find(f"{name}.dss")):
                cause = Message("names a file that is not there: {name}.", name=name)
                raise self.refusal(*self._at, cause)
            self._copy(path, depth + 1)
            # After Compile, and not after Redirect, names are relative to that file's folder.
            self._folder = path.parent if command == "compile" else folder
        elif command in ("buscoords", "latlongcoords"):
            path = self._find(self._argument(rest)[0])
            self.coordinate_files.append((path, command == "latlongcoords"))
        elif command in ("clear", "clearall"):
            self._is_editing = False
            self._keep("clear")
        elif command == "set" and self.has_circuit:
            for option, value in _LOAD_OPTION.findall(rest.partition("!")[0]):
                self._keep(f"set {option}={value}")
            self.skipped += [
                f"set {found}" for found in _LOAD_FACTOR.findall(rest.partition("!")[0])
            ]
        elif command == "var":
            self._variables |= {name.lower(): value for name, value in _VARIABLE.findall(rest)}
        elif command in commands.SKIPPED_WITH_A_WARNING:
            self.skipped.append(command)

    def _set_property(self, name: str, rest: str) -> None:
        """Copy a line such as `Load.a.kW=5`, or `kW=5` for the last element."""
        element, _, attribute = name.rpartition(".")
        if element:
            self._on_element("edit", element, f"{attribute}={rest}")
        elif self._is_editing:
            self._keep(f"~ {attribute}={rest}")

    def _on_element(self, command: str, element: str, rest: str) -> None:
        kind, has_class, name = element.partition(".")
        self._class, name = (kind.lower(), name) if has_class else (self._class, element)
        known = (*commands.CIRCUIT_CLASSES, *commands.NAME_ONLY_CLASSES, *commands.IGNORED_CLASSES)
        # The engine makes file names of the circuit's and the meters' names.
        is_path = self._class in ("circuit", "energymeter") and re.search(r"[/\\]", name)
        if self._class not in known or is_path or '"' in name:
            cause = Message("names an element that cannot be read: {name}.", name=element[:80])
            raise self.refusal(*self._at, cause)
        self._is_editing = self._class in commands.CIRCUIT_CLASSES
        self.has_circuit |= self._class == "circuit"
        if self._is_editing:
            self._keep(f'{command} "{self._class}.{name}" {rest}')
        elif command == "new" and self._class in commands.NAME_ONLY_CLASSES:
            self._keep(f'new "{self._class}.{name}"')

    def _keep(self, text: str) -> None:
        if _OUTSIDE_FILE.search(text.partition("!")[0]):
            cause = Message("takes an element's values from another file, which is not supported.")
            raise self.refusal(*self._at, cause)
        self.statements.append(Statement(text, *self._at))

    def _argument(self, text: str) -> tuple[str, str]:
        """Return the first argument without its name and its quotes, and the text after it."""
        if not (parts := _ARGUMENT.match(text)):
            raise self.refusal(*self._at, Message("is cut short."))
        return next(filter(None, parts.groups()[:-1]), ""), parts.groups()[-1]

    def _find(self, name: str) -> Path | None:
        """Find a file as Windows would, whatever its case. It never leaves a zip or the machine."""
        name = name.replace("\\", "/")
        if name.startswith("//"):
            return None
        wanted = Path(name)
        path = Path(wanted.anchor) if wanted.anchor else self._folder
        with refusing_os_errors(self._source.given):
            for part in wanted.parts[bool(wanted.anchor) :]:
                if not (path / part).exists() and path.is_dir():
                    alike = (each for each in path.iterdir() if each.name.lower() == part.lower())
                    part = next(alike, path / part).name
                path = path / part
            return path if self._source.may_read(path) and path.is_file() else None


def _lines_of(path: Path, file: str) -> Iterator[tuple[int, str]]:
    """Yield the numbered lines that are neither blank nor comments."""
    in_comment = False
    with open_text(path, file) as stream:
        for number, ended in enumerate(stream, start=1):
            line = ended.strip("\0\x1a \t\n")
            if in_comment := in_comment or line.startswith("/*"):
                in_comment = "*/" not in line
            elif line and not line.startswith(("!", "//")):
                yield number, line


def copy_master(source: Source, asked: str | None) -> Script:
    """Copy the script that was given or asked for, or else the only one that no other includes."""
    files = source.files
    if asked:
        wanted = "/" + asked.replace("\\", "/").lower()
        files = [path for path in files if f"/{path.as_posix().lower()}".endswith(wanted)]
    scripts = [Script(source, files[0])] if len(files) == 1 else _outermost_scripts(source, files)
    scripts = [script for script in scripts if script.has_circuit]
    if len(scripts) == 1:
        return scripts[0]
    cause = Message("has no script that makes a circuit with `New Circuit`.")
    if scripts:
        names = [source.shown(script.paths[0]) for script in scripts]
        cause = Message("has several master scripts: {names}.", names=names)
    raise OutagestatsError(asked or source.given, cause, Message("Name the master with --master."))


def _outermost_scripts(source: Source, files: list[Path]) -> list[Script]:
    """Copy the scripts that make a circuit or include another, less those that are included."""
    scripts = []
    for path in files:
        with refusing_os_errors(source.shown(path)):
            content = path.read_bytes().replace(b"\0", b"")
        if re.search(rb"(?im)^\W*(?:new\s+\S*circuit\.|redirect\s|compile\s)", content):
            scripts.append(Script(source, path))
    included = {path.resolve() for script in scripts for path in script.paths[1:]}
    return [script for script in scripts if script.paths[0].resolve() not in included]
