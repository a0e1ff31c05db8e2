"""Whatever we show as a value, in either language, can be typed back."""

import pandas as pd
import pytest

from outagestats import OutagestatsError
from outagestats.common.assets import REFERENCE_DIR
from outagestats.compliance.rule_sets import read_rule_sets
from outagestats.ingest.folding import fold_letters
from outagestats.ingest.names import Names
from outagestats.ingest.reference import read_reference
from outagestats.ingest.registers import read_feeders
from outagestats.ingest.vocabulary import VALUES_BY_FIELD
from outagestats.language import speaking, terms
from outagestats.language.catalogue import _translations
from outagestats.language.codes import code_of
from outagestats.settings import Prediction
from outagestats.studies.kinds import kind_names, run_study
from scripts.translations import read_spanish

TYPED_SECTIONS = [
    *VALUES_BY_FIELD,
    *("vocabulary_field", "scope", "period", "metric", "method", "scenario", "fuse_scheme"),
    *("relative_month", "study_kind", "distribution", "rates_per"),
]


def as_typed(section):
    """Each word of a section in both languages, as shown, in capitals and without accents."""
    for language in ("es", "en"):
        with speaking(language):
            words = terms(section)
        for code, word in words.items():
            yield from ((text, code) for text in (word, word.upper(), fold_letters(word), code))


def refusal_in_spanish(action, *arguments):
    with pytest.raises(OutagestatsError) as refusal:
        action(*arguments)
    with speaking("es"):
        return refusal.value.message.translated()


def test_our_quick_reading_of_the_catalogue_is_babels():
    entries = [e for e in read_spanish() if e.id and e.string and not e.fuzzy]
    assert _translations("es") == {(e.context, e.id): e.string for e in entries}


@pytest.mark.parametrize("section", TYPED_SECTIONS)
def test_every_word_leads_back_to_its_own_code(section):
    typed = list(as_typed(section))
    assert [(text, code_of(section, text)) for text, _ in typed] == typed
    assert code_of(section, "nada de eso") is None


def test_every_word_is_read_in_a_log_or_a_table():
    vocabulary = read_reference(None, []).vocabulary
    for field, values in VALUES_BY_FIELD.items():
        assert set(terms(field)) == set(values)
        texts, codes = zip(*as_typed(field), strict=True)
        assert tuple(vocabulary.translate(field, pd.Series(texts))) == codes
    # In Ecuador it is as often a fuse cutout as a switch.
    assert vocabulary.translate("equipment_class", pd.Series(["Seccionador"])).isna().all()


def test_every_word_is_a_field_or_a_value_of_a_users_vocabulary(site):
    with speaking("es"):
        fields = terms("vocabulary_field")
    cases = [(field, *typed) for field in VALUES_BY_FIELD for typed in as_typed(field)]
    rows = [
        {"Campo": fields[field].title(), "Texto": f"texto {number}", "Valor": word}
        for number, (field, word, _) in enumerate(cases)
    ]
    vocabulary = read_reference(site.write("reference/vocabulary.csv", rows).parent, []).vocabulary
    for number, (field, _, code) in enumerate(cases):
        assert vocabulary.translate(field, pd.Series([f"texto {number}"]))[0] == code


def test_our_words_overrule_no_entry_of_a_user(site):
    words = "field,text,value\ncause_group,Fallas*,Otras\nwork,Desbroce,mantenimiento menor"
    vocabulary = read_reference(site.write("reference/vocabulary.csv", words).parent, []).vocabulary
    assert vocabulary.translate("cause_group", pd.Series(["fallas de red"]))[0] == "other"
    assert vocabulary.translate("work", pd.Series(["desbroce"]))[0] == "recloser_minor"


def test_equipment_rules_and_typical_rates(site):
    site.write(
        "reference/equipment_rules.csv",
        "Clase de equipo;Subsistema;Grupo de causa\nLínea aérea;MEDIO VOLTAJE;Fallas de red",
    )
    rates = "equipment_class,rate_typical,repair_typical_h,default_share\nRECONECTADOR,9,1,1"
    reference = read_reference(site.write("reference/typical_rates.csv", rates).parent, [])
    assert list(reference.equipment_rules.iloc[0, :3]) == [
        *("overhead_line", "medium_voltage", "network")
    ]
    assert reference.typical_rates.set_index("equipment_class")["rate_typical"]["recloser"] == 9


def test_a_refusal_lists_the_values_in_the_readers_language(site):
    words = "field,text,value\nGrupo de causa,Cometa,Niños\nColor,Rojo,x"
    folder = site.write("reference/vocabulary.csv", words).parent
    told = refusal_in_spanish(read_reference, folder, [])
    assert "'Niños' no es un valor de grupo de causa. Use: mantenimiento, ampliaciones," in told
    assert "'Color' no es un valor admitido. Use: origen, grupo de causa," in told
    with pytest.raises(OutagestatsError, match=r"which takes: maintenance, .* third_party"):
        read_reference(folder, [])

    site.write("feeders.csv", "Alimentador,Clase\nA,Media")
    vocabulary = read_reference(None, []).vocabulary
    told = refusal_in_spanish(read_feeders, site.root, [], vocabulary, Names(), Names())
    assert "Use: alta densidad, baja densidad, urbano, rural" in told


def test_a_rule_set_in_spanish_is_the_shipped_one(site):
    text = (REFERENCE_DIR / "rule_sets/arcernnr_002_20.toml").read_text(encoding="utf-8")
    for english, spanish in {
        '"planned"': '"Programada"',
        '"unplanned"': '"NO PROGRAMADA"',
        "network =": "red =",
        "high_density": '"Alta densidad"',
        "low_density": "baja_densidad",
    }.items():
        assert english in text
        text = text.replace(english, spanish)
    folder = site.write("reference/rule_sets/ours.toml", text).parents[1]
    assert read_rule_sets(folder, None)[0] == read_rule_sets(None, None)[0]

    site.write("reference/rule_sets/ours.toml", text.replace("Programada", "Prevista"))
    assert "debe ser 'programada', 'no programada'," in refusal_in_spanish(
        read_rule_sets, folder, None
    )
    site.write("reference/rule_sets/ours.toml", text + "network = { fmik = 9, ttik_h = 9 }")
    assert "[limits] repite network" in refusal_in_spanish(read_rule_sets, folder, None)


def test_settings_and_studies(site, demo):
    assert Prediction(fuse_scheme="Fundir fusible").fuse_scheme == "clearing"
    assert set(terms("study_kind")) <= set(kind_names())
    example = demo.root / "studies/ring_from_history.toml"
    text = example.read_text(encoding="utf-8").replace('"overhead_line"', '"Línea aérea"')
    text = text.replace('kind = "supply"', 'kind = "Suministro"\nrates_per = "año de servicio"')
    assert "Línea aérea" in text
    ours, theirs = (run_study(p, demo.root, print) for p in (example, site.write("a.toml", text)))
    assert theirs.kind == "supply"
    assert theirs.tables["logged_rates"].equals(ours.tables["logged_rates"])
