"""The help and the complaints about a command line follow the language; so do `init`'s files."""

import codecs
import re

import pytest
import typer

import outagestats
from outagestats.cli.app import app
from outagestats.common.tomlfile import read_toml
from outagestats.ingest.side_tables import inspect_table
from outagestats.ingest.tables.layouts import entry_for
from outagestats.ingest.tables.sheets import read_tables
from outagestats.language.catalogue import _translations
from outagestats.settings import Settings

ENGLISH = re.compile(r"\b(Usage|Options?|Commands?|Arguments?|Example|Show|the|default|Missing)\b")


def commands(command=None, path=()):
    command = command or typer.main.get_command(app)
    yield path, command
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, (*path, name))


def test_every_help_text_has_its_spanish():
    texts = {
        text
        for _, command in commands()
        for text in (command.help, *(p.help for p in command.params if "completion" not in p.name))
    }
    assert {text for text in texts if (None, text) not in _translations("es")} == set()


def test_every_help_is_spanish_and_fits_the_screen(command, monkeypatch):
    monkeypatch.delenv("OUTAGESTATS_LANGUAGE")
    for path, _ in commands():
        status, out, _ = command(*path, "--help")
        text, _, example = out.partition("Ejemplo:\n")
        assert (status, ENGLISH.findall(text)) == (0, [])
        assert text.startswith("Uso: outagestats")
        assert example.startswith("  outagestats")
        assert max(map(len, text.splitlines())) <= 80


def test_the_workspace_chooses_the_language_and_then_the_option(site, command):
    site.write("outagestats.toml", '[reports]\nlanguage = "es"')
    assert command("run", "--help")[1].startswith("Usage:")
    assert command("run", "--help", "--language", "es")[1].startswith("Uso:")
    assert command("--language=es", "--help")[1].startswith("Uso:")
    assert command("run", site.root, "--help", "--language", "en")[1].startswith("Uso:")
    assert command("check", "--help", f"--workspace={site.root}")[1].startswith("Uso:")


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("", "Comandos:"),
        ("run", "Falta el argumento ESPACIO."),
        ("close a", "Falta la opción '--month'."),
        ("run a --mont 1", "No existe la opción --mont. ¿Quiso decir --month"),
        ("rnu", "No existe el comando 'rnu'. ¿Quiso decir 'run'?"),
        ("run a --month", "'--month' requiere un valor."),
        ("run a --strict=1", "'--strict' no lleva valor."),
        ("run mi empresa", "Sobran estas palabras: empresa."),
        ("explain a b --period siglo", "Use: año a la fecha, año móvil"),
        ("predict a --fuse-scheme no", "Use: salvar fusible, fundir fusible"),
        ("predict a --celid-h 1,5", "indique un número, con punto decimal"),
        ("predict a --cemi-interruptions 1.5", "indique un número entero"),
        ("predict a --cemi-interruptions 0", "indique 1 o más"),
        ("schedule a --port 70000", "indique 65535 o menos"),
        ("plan devices a --add poste:1", "Use: reconectador, seccionador de cuchilla, fusible"),
    ],
)
def test_a_mistake_in_the_words_is_told_in_spanish(typed, told, command, monkeypatch):
    monkeypatch.setenv("OUTAGESTATS_LANGUAGE", "es")
    status, out, err = command(*typed.split())
    assert (status, out, ENGLISH.findall(err)) == (2, "", [])
    assert told in err


@pytest.mark.parametrize(
    ("function", "typed", "expected"),
    [
        ("explain", ["explain", "a", "b", "--period", "AÑO MOVIL"], {"period": "rolling_year"}),
        ("run", ["run", "a", "--month", "Anterior", "--close"], {"month": "previous", "close": 1}),
        ("predict", ["predict", "a", "--fuse-scheme=Fundir fusible"], {"fuse_scheme": "clearing"}),
        (
            "plan_devices",
            ["plan", "devices", "a", "--minimise=TTIK h", "--add=Seccionador:2", "--add=FUSIBLE:1"],
            {"minimise": "ttik_h", "add": {"switch": 2, "fuse": 1}},
        ),
    ],
)
def test_an_option_takes_its_value_in_spanish(function, typed, expected, command, monkeypatch):
    given = {}

    def note(*_, **arguments):
        given.update(arguments)
        raise typer.Exit

    monkeypatch.setattr(outagestats.api, function, note)
    assert command(*typed)[0] == 0
    assert {name: given[name] for name in expected} == expected


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    return {
        language: outagestats.init(tmp_path_factory.mktemp(language), language=language)
        for language in ("es", "en")
    }


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        *(("feeders", "feeders"), ("equipment", "equipment")),
        *(("corrections", "corrections"), ("log_template", "plain")),
    ],
)
def test_a_blank_tables_spanish_headings_are_its_english_ones(blank, name, layout):

    path = blank["es"] / f"{name}.csv"
    columns = (blank["en"] / path.name).read_text(encoding="ascii").strip().split(",")
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
    spanish = re.split("[,;]", path.read_text(encoding="utf-8-sig").strip())
    [table], _ = read_tables(path, path.name, [layout], entry_for(path.name, []))
    assert [table.heading(column) for column in columns] == spanish
    if layout != "plain":
        assert inspect_table(path, layout, []).notes == []


def test_both_settings_files_offer_the_same_settings(blank, tmp_path):
    def with_every_setting(root):
        text = (root / "outagestats.toml").read_text(encoding="utf-8")
        text = re.sub(r"(?m)^# (?=\w+ = |\[)", "", re.sub("language = .*", "", text))
        (tmp_path / "all.toml").write_text(text, encoding="utf-8")
        return read_toml(tmp_path / "all.toml", Settings)

    assert with_every_setting(blank["es"]) == with_every_setting(blank["en"]) != Settings()
    assert not ENGLISH.search((blank["es"] / "outagestats.toml").read_text(encoding="utf-8"))


def test_init_adds_what_is_lacking_in_the_workspaces_language(site, command):
    site.write("outagestats.toml", '[reports]\nlanguage = "es"')
    out = command("init", site.root)[1]
    assert re.findall(r"outagestats (\w+) ", out) == ["open", "register", "run", "close"]
    assert "Subestación" in (site.root / "feeders.csv").read_text(encoding="utf-8")
