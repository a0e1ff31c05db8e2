"""The finer causes. The expected subgroups are model-labelled, from the wordings alone."""

import pytest

import outagestats
from tests.helpers import event, read_csv
from tests.ingest.test_classification import classified

WINDBORNE = "Materiales llevados por el viento  (cometas, ramas, plásticos etc)"
# The cause, its detail, the description, and the subgroup.
CASES = [
    ("Ambientales", "Arboles (sin incluir podas)", "", "vegetation"),
    ("AMBIENTALES", "Ambientales\\Aves", "", "animals"),
    ("Ambientales", "Otros animales", "", "animals"),
    ("Terceros", "Ramas sobre la red", "", "vegetation"),
    ("INTERNA - NAO PROGRAMADA - MEIO AMBIENTE - ARVORE OU VEGETACAO", "", "", "vegetation"),
    ("Ambientales", WINDBORNE, "", "wind"),
    ("Ambientales", f"Ambientales\\{WINDBORNE}", "", "wind"),
    ("Climaticas", "Descargas  Atmosfericas (Rayos)", "", "lightning"),
    ("Otros", "Choques de vehiculos", "", "vehicles"),
    ("Ambientales", "Flora y fauna", "", ""),
    ("Ambientales", "Árboles y animales", "", ""),
    ("Flora y fauna", "Aves", "", "animals"),
    ("Ambientales", "Flora y fauna", "Nido en la cruceta", "animals"),
    ("Ambientales", "Flora y fauna", "Viento", ""),
    ("Vegetación", "Aves", "Aves", ""),
    ("Climáticas", "Viento fuerte", "Ramas o árboles sobre la red", "wind"),
    ("Otras", "Desconocidas", "Sector sin servicio por caída de árbol", "vegetation"),
    ("Otras", "Desconocidas", "No se observa presencia de aves", ""),
    ("Red", "Pararrayo dañado", "Ramal de la Ave. Cevallos, avería", ""),
    ("Red", "Cortocircuito", "Choque de líneas", ""),
    ("Mantenimiento", "Poda de árboles", "", ""),
    ("", "", "", ""),
]
REAL = {
    "Vientos fuertes": "wind",
    "Viento Fuerte, o materiales llevados por el viento (cometas, ra": "wind",
    "Arboles (sin incluir podas)": "vegetation",
    "Vegetación (sin incluir desbroce)": "vegetation",
    "Ramas sobre la red": "vegetation",
    "Fauna": "animals",
    "Descargas Atmosféricas (Rayos)": "lightning",
    "Descargas Atmosfericas (Rayos)": "lightning",
    "Descargas atmosféricas": "lightning",
    "Choques de vehiculos": "vehicles",
    "Choque": "vehicles",
}


def subgroups(cases, reference_dir=None):
    rows = [dict(zip(("cause", "cause_detail", "description"), c, strict=False)) for c in cases]
    return classified(rows, reference_dir)["cause_subgroup"].fillna("").tolist()


def test_a_wording_gets_the_one_subgroup_that_it_names():
    assert list(zip(CASES, subgroups(CASES), strict=True)) == [(case, case[3]) for case in CASES]
    assert subgroups(CASES[-1:]) == [""]


def test_three_utilities_catalogues(shared):
    rows = read_csv(shared / "cases/cause_vocabulary.csv")
    found = subgroups([(row["cause"], row["cause_detail"]) for row in rows])
    assert {r["cause_detail"]: name for r, name in zip(rows, found, strict=True) if name} == REAL


@pytest.mark.parametrize(("last_row", "rest"), [("", ""), ("cause_subgroup;*;otra", "otra")])
def test_a_workspace_adds_words_subgroups_and_exceptions(site, last_row, rest):
    words = f"""
        Campo;Texto;Valor
        Subgrupo de causa;Guadúa;Vegetación
        Subgrupo de causa;Cometa;cometas
        Subgrupo de causa;Barrio Las Aves;Ninguno
        {last_row}
    """
    folder = site.write("reference/vocabulary.csv", words).parent
    texts = ["Cayó una guadua", "Cometa enredada", "Barrio Las Aves", "Rama en el barrio Las Aves"]
    found = subgroups([("Ambientales", "", text) for text in texts], folder)
    assert found == ["vegetation", "cometas", rest, "vegetation"]


def test_the_example_query_sets_vegetation_against_animals(site):
    details = ["Árboles", "Árboles", "Aves", "Flora y fauna"]
    log = [
        event(start=f"2021-07-0{day}", hours=day, cause="Ambientales", cause_detail=detail)
        for day, detail in enumerate(details, 1)
    ]
    site.run([row | {"installed_kva": 1000} for row in log])
    answer = outagestats.query(site.root, "vegetation_and_animals.sql")
    assert answer.to_numpy().tolist() == [["A", 2, 1, 0.3, 0.3, 1]]
    assert site.rows("select distinct cause_group from core.interruptions") == [("environment",)]
