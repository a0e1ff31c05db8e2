"""The translations are whole, and the terminal follows the setting.

The fixtures also hold every refusal, reason and assumption of every other test to being translated.
"""

import ast
import re
import string
import tomllib
from pathlib import Path

import pytest

from outagestats.common.categories import CAUSE_GROUPS, EQUIPMENT_CLASSES, FEEDER_CLASSES, ORIGINS
from outagestats.language.choice import speaking
from outagestats.language.messages import has_translation, translate
from outagestats.language.phrases import phrases, written
from outagestats.monthly.steps import STEPS
from tests.helpers import event
from tests.language.coverage import assert_is_translated

ROOT = Path(__file__).resolve().parents[2]
FILES = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in (ROOT / "reports/translations").glob("*.toml")
}
MESSAGES = FILES.pop("messages")
SOURCES = [
    ast.parse(p.read_text(encoding="utf-8"))
    for d in ("src", "pipelines")
    for p in (ROOT / d).rglob("*.py")
]


def holes(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def calls(ending):
    nodes = (node for tree in SOURCES for node in ast.walk(tree) if isinstance(node, ast.Call))
    return [node for node in nodes if getattr(node.func, "id", "").endswith(ending)]


def texts_in(nodes):
    found = (part for node in nodes for part in ast.walk(node) if isinstance(part, ast.Constant))
    return [part.value for part in found if isinstance(part.value, str)]


def test_both_languages_show_the_same_values():
    pairs = [
        texts for file in FILES.values() for section in file.values() for texts in section.values()
    ]
    pairs += [pair for section in MESSAGES.values() for pair in section.items()]
    assert [pair for pair in pairs if holes(pair[0]) - {"rest"} != holes(pair[1]) - {"rest"}] == []


def test_every_phrase_that_the_code_names_exists():
    known = {f"{name}.{key}" for file in FILES.values() for name in file for key in file[name]}
    named = texts_in(call.args[0] for call in calls("say") if call.args)
    keys = {text for text in named if re.fullmatch(r"\w+\.\w*[^_.]", text)}
    assert len(keys) > 100
    assert keys - known == set()


def test_every_sentence_of_a_refusal_or_of_the_sql_has_a_template():
    templates = "\n".join(english for section in MESSAGES.values() for english in section)
    refusals = [call for call in calls("Error") if call.func.id not in ("ValueError", "OSError")]
    texts = texts_in(refusals)
    for name in (
        "audit/assumptions",
        "audit/findings",
        "intermediate/load_notes",
        "intermediate/model_notes",
    ):
        sql = re.sub("--.*", "", (ROOT / f"sql/{name}.sql").read_text(encoding="utf-8"))
        texts += [text.replace("''", "'") for text in re.findall(r"'((?:[^']|'')*)'", sql)]
    pieces = {piece.strip(" '") for text in texts for piece in re.split(r"\{.*?\}|[.?]\s|\n", text)}
    sentences = {piece for piece in pieces if len(piece.split()) > 3}
    assert len(sentences) > 150
    lacking = {sentence for sentence in sentences if sentence.rstrip(".") not in templates}
    assert {sentence for sentence in lacking if not has_translation(sentence, "reason")} == set()


def test_every_category_and_step_has_its_word():
    for section, names in (
        ("origin", ORIGINS),
        ("cause_group", CAUSE_GROUPS),
        ("equipment_class", EQUIPMENT_CLASSES),
        ("feeder_class", FEEDER_CLASSES),
    ):
        assert set(phrases(section)) == set(names)
    for step in STEPS:
        assert_is_translated(step.__name__.replace("_", " "), "step")


@pytest.mark.parametrize(
    ("english", "section", "spanish"),
    [
        (
            "No installed kVA for is empty., 1,5 and 1,200 more in 1 row(s), which their FMIK and "
            "TTIK leave out: give it in feeders.csv, with a valid_from early enough.",
            "message",
            "Faltan los kVA instalados de is empty., 1,5 y 1.200 más en 1 fila, que queda fuera",
        ),
        (
            "a. b.csv, row 2 (added); c.xls, sheet 'x', row 3 (removed) and 2 more. limit went "
            "from 7 to 9.5",
            "restated",
            "a. b.csv, fila 2 (añadida); c.xls, hoja 'x', fila 3 (retirada) y 2 más. el límite "
            "pasó de 7 a 9,5",
        ),
        (
            "kva_out 'is missing {0}' is not a number",
            "reason",
            "la potencia fuera de servicio (kva_out) 'is missing {0}' no es un número",
        ),
        ("A message of an older release.", "message", "A message of an older release."),
    ],
)
def test_users_text_passes_through_a_translation(english, section, spanish):
    with speaking("es"):
        assert translate(english, section).startswith(spanish)


@pytest.mark.parametrize(
    ("value", "spec", "spanish", "english"),
    [
        (1234567.891, ",.2f", "1.234.567,89", "1,234,567.89"),
        (0.125, ".2f", "0,13", "0.13"),
        (1.005, ".2f", "1,01", "1.01"),
        (0.2385, ".1%", "23,9%", "23.9%"),
        (float("nan"), ".2f", "sin dato", "unknown"),
    ],
)
def test_numbers_have_ecuadors_marks_and_excels_rounding(value, spec, spanish, english):
    for language, expected in (("es", spanish), ("en", english)):
        with speaking(language):
            assert written(value, spec) == expected


def test_the_terminal_is_spanish_until_the_settings_say_otherwise(site, command, monkeypatch):
    monkeypatch.delenv("OUTAGESTATS_LANGUAGE")
    log = site.write("logs/log.csv", [event(hours=20.5, installed_kva=100), event(kva="x")])
    _, out, err = command("run", site.root, "--no-reports")
    assert "20,50 incumple" in out
    assert (
        "log.csv, fila 3: la potencia fuera de servicio (kva_out) no es un número (dice 'x')" in out
    )
    assert "Paso 1 de" in err
    assert (
        "Regulación ARCERNNR 002/20: el alimentador no tiene clase"
        in command("explain", site.root, "A")[1]
    )
    assert command("explain", site.root, "red")[1].startswith("Red completa, 2021-07")
    assert "1 aceptada, 1 rechazada" in command("check", log)[1]
    assert "1 accepted, 1 rejected" in command("check", log, "--language", "en")[1]

    site.write("outagestats.toml", '[reports]\n# language = "en"\nlenguage = 1')
    assert "clave desconocida; ¿quiso decir language?" in command("run", site.root)[2]
    site.write("outagestats.toml", '[reports]\nlanguage = "en"\nlenguage = 1')
    assert "unknown key; did you mean language?" in command("run", site.root)[2]


def test_init_writes_the_language_into_the_settings(tmp_path, command):
    assert "está listo" in command("init", tmp_path, "--language", "es")[1]
    assert "no contiene ningún registro" in command("run", tmp_path)[2]


def test_an_unknown_language_is_refused(command, monkeypatch, tmp_path):
    monkeypatch.setenv("OUTAGESTATS_LANGUAGE", "fr")
    status, _, err = command("init", tmp_path)
    assert (status, "OUTAGESTATS_LANGUAGE: 'fr' no es un idioma." in err) == (1, True)
