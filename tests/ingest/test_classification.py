import pandas as pd
import pytest

from outagestats.ingest.classify import WORDING_COLUMNS, classify
from outagestats.ingest.reference import read_reference
from tests.helpers import event, read_csv


def classified(rows):
    reference = read_reference(None, [])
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


def test_real_origins_and_causes_are_known(shared):
    rows = read_csv(shared / "cases" / "cause_vocabulary.csv")
    result = classified([row | {"origin_text": row["origin"]} for row in rows])
    assert not result["is_origin_unmatched"].any()
    assert not result["is_cause_unmatched"].any()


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
