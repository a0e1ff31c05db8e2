import pandas as pd
import pytest

from outagestats.ingest.folding import fold_words
from outagestats.ingest.logs.classify import WORDING_COLUMNS, classify
from outagestats.ingest.reference import read_reference
from tests.helpers import event, read_csv


def classified(rows, reference_dir=None):
    reference = read_reference(reference_dir, [])
    wordings = pd.DataFrame(rows).reindex(columns=WORDING_COLUMNS).replace("", None)
    return classify(wordings, reference.vocabulary, reference.equipment_rules)


@pytest.mark.parametrize(
    ("cause", "detail", "subsystem", "expected"),
    [
        ("Red", "Red\\Transformador quemado", "TD", "transformer"),
        ("Red", "Cambiar tirafusible", "MT", "fuse"),
        ("Red", "Línea arrancada", "MT", "overhead_line"),
        ("Climáticas", "Descargas atmosféricas", "MT", "overhead_line"),
        ("Climáticas", "Descargas atmosféricas", "TD", "transformer"),
        ("Terceros", "Choques de vehiculos", "", "overhead_line"),
        ("Climáticas", "Viento fuerte", "Red de baja Tensión", "low_voltage"),
        ("Red Bajo Voltaje", "Poste roto", "", "low_voltage"),
        # The device that operated is not the one that failed.
        ("Red", "Actúa reconectador", "MT", "unclassified"),
        ("Red", "Cerrar seccionador", "MT", "unclassified"),
        ("Ambientales", "Ramas sobre la red, tirafusible quemado", "MT", "overhead_line"),
        ("Red", "Reconectador dañado", "MT", "recloser"),
        ("Otras", "Desconocidas", "", "unclassified"),
    ],
)
def test_equipment_rules(cause, detail, subsystem, expected):
    rows = classified([{"cause": cause, "cause_detail": detail, "subsystem_text": subsystem}])
    assert rows["equipment_class"][0] == expected


GROUPS = {
    "mantenimientos": "maintenance",
    "ampliaciones": "extension",
    "maniobras": "switching",
    "climaticas": "weather",
    "ambientales": "environment",
    "terceros": "third_party",
    "perturbaciones": "network",
    "red": "network",
    "transmision": "external",
    "trasmision": "external",
}
# The details that mean something else when they stand alone.
EXCEPTIONS = {
    "Otras": "other",
    "Programadas por ampliaciones o mejoras en las redes": "extension",
    "Alteraciones técnicas en voltaje, corriente o frecuencia, actuación de la protección sisté": "network",  # noqa: E501
}
ORIGINS = {
    "": "unknown",
    "INTERNA PROGRAMADA": "planned",
    "INTERNA NO PROGRAMADA": "unplanned",
    "EXTERNAS NO PROGRMADAS": "external",
}


def test_every_real_spelling_gives_the_utilitys_own_group(shared):
    rows = read_csv(shared / "cases" / "cause_vocabulary.csv")
    groups = [GROUPS[fold_words(row["cause"]).split()[0]] for row in rows]
    whole = classified([row | {"origin_text": row["origin"]} for row in rows])
    assert whole["origin"].tolist() == [ORIGINS[row["origin"]] for row in rows]
    assert whole["cause_group"].tolist() == groups
    for column in ("cause", "cause_detail"):
        alone = classified([{column: row["cause_detail"]} for row in rows])
        assert not alone["is_cause_unmatched"].any()
        assert alone["cause_group"].tolist() == [
            EXCEPTIONS.get(row["cause_detail"], g) for row, g in zip(rows, groups, strict=True)
        ]


def test_text_that_an_export_cut_off_or_left_whole():
    causes = {
        "Falla de equipamiento, materiales y acc": "network",
        "Viento fuerte, o materiales llevados por el viento (cometas, ramas, etc.)": "weather",
        "Falla de": "other",
    }
    assert classified([{"cause": text} for text in causes])["cause_group"].tolist() == [
        *causes.values()
    ]


def test_unmatched_text_is_listed_by_frequency_and_can_be_pasted(site):
    causes = ["=Cometa, hilo"] * 2 + ["Minería", "MINERIA", "Minería", "Lluvia"]
    log = [event(f"F{n}", cause=cause) for n, cause in enumerate(causes)] + [event(origin="Ajena")]
    site.run(log, reports=True)
    assert site.rows("select field, text, row_count from audit.unmatched_text") == [
        ("cause_group", "Minería", 3),
        ("cause_group", "=Cometa, hilo", 2),
        ("origin", "Ajena", 1),
    ]
    listed = (site.result.reports_dir / "unmatched_text.csv").read_text(encoding="utf-8")
    filled_in = listed.replace("Minería,", "Minería,Third party").replace('hilo",', 'hilo",weather')
    site.write("reference/vocabulary.csv", filled_in)
    assert site.run().result.unmatched_text["text"].tolist() == ["Ajena"]
    groups = [group for (group,) in site.rows("select cause_group from core.interruptions")]
    assert groups == ["weather"] * 2 + ["third_party"] * 3 + ["weather", "other"]


def test_a_workspace_extends_the_vocabulary_the_rules_and_the_typical_rates(site):
    site.write("reference/vocabulary.csv", "field,text,value\norigin,Avería propia,unplanned")
    site.write("reference/equipment_rules.csv", "equipment_class,mentions\nCapacitor,condensador")
    site.write(
        "reference/typical_rates.csv",
        "equipment_class,rate_typical,repair_typical_h,default_share\ncapacitor,0.02,9,0.1",
    )
    log = [
        event(origin="AVERIA PROPIA", cause="Climáticas", cause_detail="Rayo en condensadores"),
        event("B", origin="Ajena"),
    ]
    site.run(log, equipment="feeder,equipment_class,quantity\nA,capacitor,3")
    assert site.rate("failures, rate_source", "A", "capacitor") == (1, "typical")
    assert site.get("core.interruptions", "origin, is_regulated", feeder="B") == ("unknown", True)
    assert "Ajena" in site.assumptions["unmatched_origin"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Descarga*", ["network", "network", "third_party", "other"]),
        ("*", ["weather", "network", "third_party", "network"]),
    ],
)
def test_a_workspaces_opening_wins_and_a_star_alone_takes_the_rest(site, text, expected):
    site.write("reference/vocabulary.csv", f"field,text,value\ncause_group,{text},network")
    causes = ["Descargas atmosféricas", "Descarga parcial", "Terceros", "Minería ilegal"]
    rows = classified([{"cause": cause} for cause in causes], site.root / "reference")
    assert rows["cause_group"].tolist() == expected
