"""Lists what a program may rely on, one fact to a line.

To record a release, run its demo, and then this file with that release installed:

    python -m tests.release.surface outagestats-demo > tests/release/0.2.0.txt
"""

import dataclasses
import inspect
import sys
from pathlib import Path

import duckdb
import pytest
import typer

import outagestats
from outagestats.cli.app import app
from outagestats.settings import Settings


def surface(demo_dir):
    from outagestats.pipelines.monthly import monthly_run

    facts = [
        *command_facts(typer.main.get_command(app), "outagestats"),
        *(fact for name in outagestats.__all__ for fact in python_facts(name)),
        *signature_facts("monthly_run", monthly_run.fn),
        *setting_facts(Settings.model_json_schema()),
        *warehouse_facts(demo_dir / "outages.duckdb"),
        *file_facts(demo_dir),
    ]
    return sorted(set(facts))


def command_facts(command, path):
    # One line holds all that is required, so that a new demand is a loss too.
    yield f"command {path} needs ({', '.join(p.name for p in command.params if p.required)})"
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    for position, argument in enumerate(arguments):
        yield f"command {path} takes {argument.name} at {position}"
    for option in command.params:
        if option not in arguments:
            kind = "flag" if option.is_flag else "option"
            for spelling in (*option.opts, *option.secondary_opts):
                yield f"command {path} has {kind} {spelling}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from command_facts(subcommand, f"{path} {name}")


def python_facts(name):
    public = getattr(outagestats, name)
    yield from signature_facts(name, public)
    if dataclasses.is_dataclass(public):
        yield from (f"python {name} has {field.name}" for field in dataclasses.fields(public))
    elif inspect.isclass(public):
        with pytest.raises(public) as refusal:
            outagestats.check("no such file")
        error = refusal.value
        for attribute in {*vars(error), *vars(public)}:
            if not attribute.startswith("_"):
                yield f"python {name} has {attribute}: {type(getattr(error, attribute)).__name__}"


def signature_facts(name, function):
    parameters = list(inspect.signature(function).parameters.values())
    yield f"python {name} needs ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for position, parameter in enumerate(parameters):
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        place = "by name" if parameter.kind is parameter.KEYWORD_ONLY else f"at {position}"
        yield f"python {name} takes {parameter.name}{default} {place}"


def setting_facts(schema, node=None, path=""):
    node = node or schema
    if "$ref" in node:
        node = schema["$defs"][node["$ref"].rpartition("/")[2]]
    for choice in node.get("enum", []):
        yield f"setting {path} may be {choice}"
    for key, child in node.get("properties", {}).items():
        child_path = f"{path}.{key}".lstrip(".")
        yield f"setting {child_path}"
        yield from setting_facts(schema, child, child_path)
    for child in filter(None, [*node.get("anyOf", []), node.get("items")]):
        yield from setting_facts(schema, child, path)


def warehouse_facts(path):
    with duckdb.connect(path, read_only=True) as connection:
        columns = connection.sql(
            "select table_schema, table_name, column_name, data_type "
            "from information_schema.columns"
        ).fetchall()
    return [f"column {schema}.{table}.{name} {kind}" for schema, table, name, kind in columns]


def file_facts(demo_dir):
    for path in (demo_dir / "reports").rglob("*.*"):
        yield f"file {path.relative_to(demo_dir).as_posix()}"


if __name__ == "__main__":
    print(*surface(Path(sys.argv[1])), sep="\n")
