"""The help, and Typer's own complaints, in the reader's language.

Typer is given English, as the commands are declared before any language is known. It is translated
here, when it is shown.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

from outagestats.language import Message, joined, say, spoken, terms
from outagestats.language.catalogue import gettext

# Typer adds these options itself.
_TYPERS_OPTIONS = {
    "help": Message("Show this help."),
    "install_completion": Message("Make Tab complete the commands in this shell."),
    "show_completion": Message("Print the script that does so."),
}
# Typer gives its complaints only as English text. One that is not listed stays so.
_COMPLAINTS: dict[str, Callable[..., Message]] = {
    r"Missing argument '(.*)'\.": lambda name: Message(
        "Missing argument {name}.", name=_name(name)
    ),
    r"Missing option (.*?)\.": lambda name: Message("Missing option {name}.", name=name),
    r"Missing command\.": lambda: Message("Missing command."),
    r"No such option:? (\S+)(?: \(Possible options: (.*)\))?": (
        lambda name, near: _unknown(Message("No such option: {name}.", name=name), near)
    ),
    r"No such command ('.*?')\.(?: Did you mean (.*)\?)?": (
        lambda name, near: _unknown(Message("No such command: {name}.", name=name), near)
    ),
    r"Option (\S+) requires .*": lambda name: Message("{name} needs a value.", name=name),
    r"Option (\S+) does not take .*": lambda name: Message("{name} takes no value.", name=name),
    r"Got unexpected extra arguments?(?:\(s\))? \((.*)\)": lambda words: Message(
        "These words are not expected: {words}. Put quotes round a name with spaces.", words=words
    ),
    r"Invalid value: (.*)": lambda why: Message("Invalid value: {why}", why=why),
    r"Invalid value for (.*?): (.*)": lambda name, why: Message(
        "Invalid value for {name}: {why}", name=name, why=_reworded(why)
    ),
    r".* valid integer.*": lambda: Message("give a whole number"),
    r".* valid (?:number|float).*": lambda: Message("give a number, with a decimal point"),
    r".* greater than or equal to (\S+)": lambda n: Message("give {least} or more", least=n),
    r".* less than or equal to (\S+)": lambda n: Message("give {most} or less", most=n),
    r"\w+ (.*) is not readable\.": lambda path: Message("{path} cannot be read", path=path),
}


def option(text: Message, *names: str, **settings: Any) -> Any:
    """Declare an option, with its help."""
    return typer.Option(*names, help=text.template, **settings)


def argument(text: Message, **settings: Any) -> Any:
    """Declare an argument, with its help."""
    return typer.Argument(help=text.template, **settings)


class Command(TyperCommand):
    """A command whose help follows the language. Its `epilog` is the words of its example."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Write the help."""
        _write_help(self, ctx, formatter)


class Group(TyperGroup):
    """A group of commands whose help follows the language."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Write the help."""
        _write_help(self, ctx, formatter)


def usage_mistake(error: typer.TyperException) -> str:
    """Say what is wrong with a command line, and how the command is used."""
    english, context = error.format_message(), getattr(error, "ctx", None)
    if context and english == context.get_help():
        # A group that is given no command shows its help.
        return english
    problem = joined([english if spoken() == "en" else _reworded(english)]).translated()
    if not context:
        return f"Error: {problem}"
    path = context.command_path
    usage = say("Usage: ") + " ".join([path, *_usage_words(context.command)])
    return f"Error: {problem}\n{usage}\n" + say("For help: {command} --help", command=path)


def _write_help(command: Command | Group, context: Any, formatter: Any) -> None:
    formatter.write_usage(context.command_path, " ".join(_usage_words(command)), say("Usage: "))
    formatter.write_paragraph()
    with formatter.indentation():
        formatter.write_text(gettext(command.help or ""))
    parameters = [p for p in command.get_params(context) if not getattr(p, "hidden", False)]
    arguments, options = (
        [(_label(p), _description(p)) for p in parameters if p.param_type_name == kind]
        for kind in ("argument", "option")
    )
    commands = [(name, gettext(c.help)) for name, c in getattr(command, "commands", {}).items()]
    sections = {say("Arguments"): arguments, say("Commands"): commands, say("Options"): options}
    for title, rows in sections.items():
        if rows:
            with formatter.section(title):
                formatter.write_dl(rows, col_max=24)
    with formatter.section(say("Example")):
        # Whole, so that it can be pasted.
        formatter.write(f"  {command.epilog}\n")


def _usage_words(command: Command | Group) -> Iterator[str]:
    yield f"[{_name('options')}]"
    if isinstance(command, TyperGroup):
        yield f"{_name('command')} ..."
    for parameter in command.params:
        if parameter.required or parameter.param_type_name == "argument":
            label = _label(parameter) + "..." * (parameter.nargs == -1)
            yield label if parameter.required else f"[{label}]"


def _label(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return _name(parameter.name)
    value = "" if parameter.is_flag else " " + _name(parameter.metavar or "value")
    return ", ".join(parameter.opts) + value


def _description(parameter: Any) -> str:
    own = _TYPERS_OPTIONS.get(parameter.name)
    text = own.translated() if own else gettext(parameter.help or "")
    default = parameter.default
    if default is None or isinstance(default, bool) or parameter.required:
        return text
    # As it is typed, which is with a decimal point in any language.
    typed = f"{default:g}" if isinstance(default, float) else str(default)
    return say("{text} By default, {value}.", text=text, value=typed)


def _name(placeholder: str) -> str:
    code = placeholder.strip("[]{}.").lower()
    return terms("placeholder").get(code, code if "|" in code else code.upper())


def _reworded(english: str) -> Message | str:
    for pattern, make in _COMPLAINTS.items():
        if match := re.fullmatch(pattern, english, re.DOTALL):
            return make(*match.groups())
    return english


def _unknown(problem: Message, nearest: str | None) -> Message:
    return joined([problem, nearest and Message("Did you mean {name}?", name=nearest)])
