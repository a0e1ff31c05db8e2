"""Messages keep users' text as it is, outlast the warehouse, and follow the language setting."""

import json
import pickle
from datetime import date, datetime

import duckdb
import numpy as np
import pandas as pd
import pytest

from outagestats import OutagestatsError
from outagestats.language.choice import speaking
from outagestats.language.messages import Message, few, listed, place
from outagestats.language.stored import stored_message, with_stored_messages
from outagestats.language.values import written
from tests.helpers import event

# Text that looks like a template, a number, a message of ours and JSON.
AWKWARD = ["{0} {x.__class__}", "1,200.5", "is not a file.", '{"template": "no", "arguments": {}}']


def in_spanish(message):
    with speaking("es"):
        return message.translated()


@pytest.mark.parametrize("name", AWKWARD)
def test_users_text_passes_through_storing_and_translating(name):
    message = few([place(name, name, np.int64(2021)), name], count=1202)
    [row] = with_stored_messages(pd.DataFrame({"reason": [message]}), "reason").to_dict("records")
    assert row["reason"] == f"{name}, sheet '{name}', row 2021, {name} and 1,200 more"
    spanish = f"{name}, hoja '{name}', fila 2021, {name} y 1.200 más"
    assert in_spanish(stored_message(row, "reason")) == spanish


def test_a_date_is_still_a_date_after_storing():
    message = Message(
        "{day} {day:%Y-%m} {at:time}", day=date(2021, 7, 5), at=datetime(2021, 7, 5, 9)
    )
    [row] = with_stored_messages(pd.DataFrame({"reason": [message]}), "reason").to_dict("records")
    assert in_spanish(stored_message(row, "reason")) == "2021-07-05 2021-07 05/07/2021 09:00"


def test_text_stored_by_an_older_format_stays_in_english():
    for row in (
        {"reason": "is {not} a file."},
        {"reason": "is {not} a file.", "reason_template": None},
    ):
        assert in_spanish(stored_message(row, "reason")) == "is {not} a file."


@pytest.mark.parametrize("slip", ["fila {fila}", "fila {row", "fila {row:z!}"])
def test_a_translation_that_cannot_be_filled_gives_way_to_the_english(slip, monkeypatch):
    monkeypatch.setattr("outagestats.language.messages.gettext", lambda _: slip)
    assert in_spanish(Message("row {row}", row=7)) == "row 7"


@pytest.mark.parametrize("source", ["", "Causes", "{mine}"])
def test_the_source_of_a_users_rule_set_is_never_translated(source):
    assert in_spanish(Message("{source:shipped}", source=source)) == source


def test_a_long_list_is_cut_short():
    assert str(listed(["a", "b", "c", "d"], most=2)) == "\n  a\n  b\n  and 2 more"
    assert str(listed([])) == ""


def test_an_f_string_cannot_lose_a_template():
    with pytest.raises(TypeError, match="would lose the template"):
        format(Message("is not a file."))


def test_a_refusal_has_plain_english_attributes_and_can_cross_processes():
    error = OutagestatsError("a.csv", Message("is not a file."), Message("Give es or en."))
    copy = pickle.loads(pickle.dumps(error))
    assert (copy.place, copy.cause, copy.remedy) == ("a.csv", "is not a file.", "Give es or en.")
    assert in_spanish(copy.message).startswith("a.csv: no es un archivo.\n")


def test_an_analyst_can_query_a_messages_arguments(site):
    site.run([event()], feeders=[{"feeder": "A", "installed_kva": 1234}])
    with duckdb.connect(site.warehouse, read_only=True) as connection:
        [(english, arguments)] = connection.sql(
            "select message, message_arguments from audit.assumptions where code = 'network_kva'"
        ).fetchall()
    assert english == "The network has 1,234 kVA, from the register."
    assert 1234 in json.loads(arguments).values()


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
    _, out, err = command("run", site.root, "--no-reports", "--verbose")
    out = " ".join(out.split())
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
