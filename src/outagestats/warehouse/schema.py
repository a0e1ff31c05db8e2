"""The warehouse's format: its version, the migrations to it, and the tables of the catalogue."""

from collections.abc import Collection, Iterable
from pathlib import Path

import duckdb

from outagestats.common.errors import OutagestatsError
from outagestats.common.version import VERSION
from outagestats.language import Message
from outagestats.warehouse import catalogue
from outagestats.warehouse.connection import literal
from outagestats.warehouse.reader import read_sql

# sql/migrations/N.sql makes format N of the one before.
FORMAT_VERSION = 5


def read_format(connection: duckdb.DuckDBPyConnection, place: Path) -> int | None:
    """Return the file's format, or None if it holds no warehouse. Refuse a newer release's."""
    present = _present_tables(connection)
    if "audit.format" not in present:
        is_first_format = "raw.log_rows" in present and "audit.loads" not in present
        return 1 if is_first_format else None
    rows = connection.execute(
        "select format_version, outagestats_version from audit.format order by format_version desc"
    ).fetchall()
    if not rows:
        raise _damaged(place, "audit.format")
    version, release = rows[0]
    if version > FORMAT_VERSION:
        raise OutagestatsError(
            place,
            Message(
                "was written by a newer outagestats ({release}), in format {format}. This one "
                "({ours}) knows formats up to {our_format}.",
                release=release,
                format=version,
                ours=VERSION,
                our_format=FORMAT_VERSION,
            ),
            Message("Upgrade outagestats. The file was not changed."),
        )
    return int(version)


def upgrade(connection: duckdb.DuckDBPyConnection, place: Path) -> list[str]:
    """Migrate, and create and name the tables that are lacking. Only ever called on a copy."""
    version = read_format(connection, place)
    specs = catalogue.tables()
    own: list[str] = []
    if version:
        for number in range(version + 1, FORMAT_VERSION + 1):
            try:
                connection.execute(read_sql(f"migrations.{number}"))
            except (duckdb.CatalogException, duckdb.BinderException) as error:
                raise OutagestatsError(
                    place,
                    Message(
                        "could not be upgraded to format {format}: {error}",
                        format=number,
                        error=str(error).splitlines()[0],
                    ),
                    Message(
                        "If that is a table or view of your own, rename it. The file was not "
                        "changed."
                    ),
                ) from error
        [(own,)] = connection.execute("select own_tables from audit.format").fetchall()
    present = _present_tables(connection)
    if lost := [name for name in specs if specs[name].is_kept and name in set(own) - present]:
        raise _damaged(place, lost[0])
    if taken := sorted(present.intersection(specs).difference(own)):
        is_ours = not version and "audit.loads" in taken
        raise _damaged(place, "audit.format") if is_ours else _name_taken(place, taken[0])
    lacking = [name for name in specs if name not in present]
    _in_one_transaction(
        connection,
        *(f"create schema if not exists {name}" for name in catalogue.SCHEMAS),
        *_creations(lacking),
    )
    return lacking


def derived_tables() -> list[str]:
    """Return the tables that every run builds again, whole."""
    specs = catalogue.tables().values()
    return [spec.name for spec in specs if not spec.is_kept and not spec.rebuilt_where]


def empty_derived_tables(
    connection: duckdb.DuckDBPyConnection, just_created: Collection[str], *, are_intact: bool
) -> None:
    """Empty the derived tables. If they may have been altered, create them again."""
    names = [name for name in derived_tables() if name not in just_created]
    if are_intact:
        stored = (name for name in names if not catalogue.tables()[name].is_view)
        _in_one_transaction(connection, *(f"truncate {name}" for name in stored))
    else:
        recreate(connection, *names)
    connection.execute(
        "insert into audit.format values (?, ?, ?)",
        [FORMAT_VERSION, VERSION, list(catalogue.tables())],
    )


def recreate(connection: duckdb.DuckDBPyConnection, *names: str) -> None:
    """Replace these tables by empty ones."""
    _in_one_transaction(connection, *_creations(names))


def archiving(mart: catalogue.TableSpec, archive: str) -> list[str]:
    """Return the statements that end a mart's changed rows in its archive, and add the new ones.

    Each takes the run's id as its parameter.
    """
    key = ", ".join(mart.key)
    is_same = " and ".join(
        f'archive."{column.name}" is not distinct from mart."{column.name}"'
        for column in mart.columns
    )
    return [
        f"update {archive} as archive set ended_run_id = ? where ended_run_id is null "
        f"and not exists (from {mart.name} as mart where {is_same})",
        f"insert into {archive} by name select mart.*, ? as run_id from {mart.name} as mart "
        f"anti join (from {archive} where ended_run_id is null) as archive using ({key}) "
        f"order by {key}",
    ]


def describe_tables(connection: duckdb.DuckDBPyConnection, *, are_intact: bool) -> None:
    """Give every table and column its comment from the catalogue."""
    described = connection.execute(
        "select schema_name || '.' || table_name from (from duckdb_tables() union all by name "
        "select database_name, schema_name, view_name as table_name, comment from duckdb_views()) "
        "where database_name = current_database() and comment is not null and ?",
        [are_intact],
    ).fetchall()
    specs = (spec for name, spec in catalogue.tables().items() if (name,) not in described)
    _in_one_transaction(connection, *(comment for spec in specs for comment in _comments(spec)))


def _present_tables(connection: duckdb.DuckDBPyConnection) -> set[str]:
    names = connection.execute(
        "select lower(table_schema || '.' || table_name) from information_schema.tables "
        "where table_catalog = current_database()"
    )
    return {name for (name,) in names.fetchall()}


def _in_one_transaction(connection: duckdb.DuckDBPyConnection, *statements: str) -> None:
    connection.execute(";".join(["begin", *statements, "commit"]))


def _creations(names: Iterable[str]) -> list[str]:
    """Return the statements that create these. A view comes after all that it may read."""
    specs = (catalogue.tables()[name] for name in names)
    return [_creation(spec) for spec in sorted(specs, key=lambda spec: spec.is_view)]


def _creation(table: catalogue.TableSpec) -> str:
    if table.is_view:
        typed = ", ".join(f'"{c.name}"::{c.type} as "{c.name}"' for c in table.columns)
        return (
            f"create or replace view {table.name} as select {typed} from ({read_sql(table.name)})"
        )
    columns = ", ".join(f'"{column.name}" {column.type}' for column in table.columns)
    return f"create or replace table {table.name} ({columns})"


def _comments(table: catalogue.TableSpec) -> Iterable[str]:
    kind = "view" if table.is_view else "table"
    yield f"comment on {kind} {table.name} is {literal(table.meaning)}"
    for column in table.columns:
        yield f'comment on column {table.name}."{column.name}" is {literal(column.comment)}'


def _damaged(place: Path, table: str) -> OutagestatsError:
    return OutagestatsError(
        place,
        Message("has lost {table}, which is part of its record.", table=table),
        Message(
            "Restore the file from a backup. Or move it away, to start anew from the files in "
            "logs/."
        ),
    )


def _name_taken(place: Path, table: str) -> OutagestatsError:
    return OutagestatsError(
        place,
        Message(
            "holds a table or view of your own, {table}, under a name that outagestats needs.",
            table=table,
        ),
        Message("Rename it, or move it to the schema `main`. The file was not changed."),
    )
