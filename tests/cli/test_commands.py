"""The command as a user runs it: what it prints where, and its exit status."""

import re
import subprocess
import sys
from importlib import metadata

import pytest

from tests.helpers import event


def test_run_ends_with_the_summary_and_keeps_users_text_as_text(site, command):
    name = "[red]A\x1b[2J"
    site.write("logs/log.csv", [event(name, hours=20, installed_kva=100), event(kva="[/x]")])
    status, out, err = command("run", site.root, "--no-reports", "--verbose")
    assert status == 0
    assert "1 accepted, 1 rejected" in out
    assert "row 3: kva_out is not a number (found '[/x]')" in " ".join(out.split())
    assert re.search(r"\[red\]A\ufffd\[2J +1.00 .* 20.00 breach", out)
    assert "Step 1 of" in err


def test_check_csv_prints_only_the_accepted_rows_and_can_be_read_again(site, command):
    log = """
        Alimentador;Inicio;Fin;kVA afectados;Origen;Causa
        =0321;15/07/2021 9:00;15/07/2021 10:30;12,5;Interna No Programada;Climáticas
        ;15/07/2021 9:00;15/07/2021 10:30;12,5;;
    """
    status, out, err = command("check", site.write("log.csv", log), "--csv")
    assert status == 0
    assert out.splitlines()[1:] == [
        ",'=0321,2021-07-15 09:00:00,2021-07-15 10:30:00,1.5,12.5,,,,,unplanned,weather,,"
        "overhead_line,false,,,,,,"
    ]
    assert "row 3: feeder is missing" in err
    assert "Date order 'dmy'" in err
    assert command("check", site.write("again.csv", out), "--csv")[1] == out
    assert not site.warehouse.exists()


def test_query_csv(demo, command):
    sql = "select '0101' as feeder, null as unknown, -1.5 as number, "
    sql += "[1, 2] as list, date '2021-07-01' as day"
    status, out, _ = command("query", demo.root, sql, "--csv")
    assert (status, out) == (0, 'feeder,unknown,number,list,day\n0101,,-1.5,"[1, 2]",2021-07-01\n')


@pytest.mark.parametrize(
    ("arguments", "expected_status", "message"),
    [
        (["run", "{}/absent"], 1, "is not a folder"),
        (["run", "{}/logs"], 1, "holds no interruption log"),
        (["run", "{}", "--month", "2021-08"], 1, "that month was not observed"),
        (["run", "{}", "--month", "julio"], 2, "2021-07"),
        (["run"], 2, "Missing argument"),
        (["close", "{}"], 2, "Missing option '--month'"),
        (["query", "{}", "select 1", "--csv", "--output", "a.csv"], 2, "not both"),
        (["check", "{}/absent.csv"], 1, "is not a file"),
        (["query", "{}", "select 1"], 1, "does not exist yet"),
        (["explain", "{}", "A"], 1, "does not exist yet"),
        (["explain", "{}", "A", "--period", "decade"], 2, "rolling_year"),
        (["forget", "{}", "log.csv"], 1, "is not a log in force"),
        (["query", "{}", "best_feeders.sql"], 1, "worst_feeders.sql"),
        (["demo", "{}"], 1, "is not empty"),
        (["init", "{}/logs/log.csv"], 1, "could not be written"),
    ],
)
def test_mistakes_get_a_message_and_a_status(site, command, arguments, expected_status, message):
    site.write("logs/log.csv", [event()])
    status, out, err = command(*(argument.format(site.root) for argument in arguments))
    assert (status, out) == (expected_status, "")
    assert message in err


def imported_by(*arguments):
    """The packages, and ours by their own folders, that the command imports."""
    command = [sys.executable, "-X", "importtime", "-m", "outagestats", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return set(re.findall(r"(?m)\| +((?:outagestats\.)?\w+)[\w.]*$", done.stderr))


def test_help_and_query_import_nothing_slow(demo):
    slow = {"great_expectations", "prefect", "scipy", "matplotlib"}
    for_help, for_query = imported_by("--help"), imported_by("query", demo.root, "select 1")
    assert "typer" in for_help
    assert for_help.isdisjoint({*slow, "pandas", "duckdb"})
    assert "duckdb" in for_query
    assert for_query.isdisjoint(slow)


def test_a_run_imports_neither_prefect_nor_the_studies(site):
    site.write("logs/log.csv", [event()])
    imported = imported_by("run", site.root)
    assert "outagestats.reporting" in imported
    assert imported.isdisjoint({"prefect", "outagestats.studies"})


def test_version(command):
    assert command("--version")[:2] == (0, f"outagestats {metadata.version('outagestats')}\n")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ex", "explain extract"), ("plan dev", "devices"), ("run --mo", "--month")],
)
def test_the_shell_can_complete_commands_and_options(typed, offered, command, monkeypatch):
    monkeypatch.setenv("_OUTAGESTATS_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", f"outagestats {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert command()[1].split() == offered.split()


def test_from_an_unknown_export_to_a_clean_check_by_pasting_what_is_printed(site, command):
    log = site.write(
        "logs/turno [1].csv",
        """
        Línea;F. apertura;F. cierre;Carga "perdida" (kVA);Motivo
        A;15/07/2021 10:00;15/07/2021 11:30;5;Minería, ilegal
        """,
    )
    check = ("check", log, "--workspace", site.root)
    status, _, err = command(*check)
    assert status == 1
    assert "Headings found on row 1: 'Línea', 'F. apertura'" in err
    site.write("outagestats.toml", err[err.index("  [[layouts]]") :].encode())
    status, out, _ = command(*check)
    assert (status, "1 accepted" in out) == (0, True)
    site.write("reference/vocabulary.csv", out[out.index("field,text") :].strip() + "third_party")
    assert ",third_party," in command(*check, "--csv")[1]
