"""Ambato's log of July 2021, and its filed form of August 2022."""

import csv
import re
import shutil
import unicodedata

import pytest
from pytest import approx

import outagestats
from outagestats.cli.register_command import register_screen
from outagestats.cli.terminal import always_wrapped, as_text
from outagestats.ingest.reference import read_reference
from outagestats.language import speaking
from outagestats.registering.feeder_list import read_feeder_list
from tests.helpers import read_csv
from tests.language.coverage import translated
from tests.reporting.read_back import sheets
from tests.writers import to_xlsx

FORM = "real/eeasa_cal060_form_2022-08.csv"
NEAR = {
    "01_05_Ferroviaria": "0100050T04 (FERROVIARIO)",
    "01_07_Manuelita Sáenz": "0100070T04 (MANUELA SAENZ)",
    "01_11_Pititig": "0100110T02 (PITITIC)",
    "01_14_Arosemena Tola": "0100140T02 (AROSEMENA)",
}


@pytest.fixture(scope="module")
def filed(shared):
    with (shared / FORM).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture(scope="module")
def result(module_site, shared):
    outagestats.init(module_site.root, language="es")
    shutil.copy(shared / "real/eeasa_adms_2021-07.xls", module_site.root / "logs")
    result = translated(outagestats.register(module_site.root, source=shared / FORM))
    assert not module_site.warehouse.exists()
    return result


@pytest.fixture(scope="module")
def rows(result):
    return read_csv(result.path, delimiter=";")


def test_the_equal_names_are_filled_and_the_near_ones_proposed(rows, filed, shared):
    # By this utility's own codes, which the product does not know: both hold the substation's.
    def key(pattern, name):
        substation, words = re.fullmatch(pattern, name).groups()
        return substation, unicodedata.normalize("NFD", words.upper()).encode("ascii", "ignore")

    official = {key(r"0100(\d\d)0T\d\d \((.*?) ?\)", row[2]): row[2] for row in filed[16:]}
    logged = [
        row["feeder"] for row in read_csv(shared / "real/eeasa_adms_2021-07_feeder_totals.csv")
    ]
    logged = [name for name in logged if re.match(r"01_\d\d_", name)]
    expected = {name: official.get(key(r"01_(\d\d)_(.*)", name)) for name in logged}
    aliases = {row["Alias"]: row["Alimentador"] for row in rows if row["Alias"]}
    assert aliases == {name: feeder for name, feeder in expected.items() if feeder}
    assert len(aliases) == 69
    assert {r["Por confirmar"]: r["Alimentador"] for r in rows if r["Por confirmar"]} == NEAR
    assert set(logged) - set(aliases) - set(NEAR) == {"01_06_Sur"}
    assert list(rows[-1].values())[:4] == [
        "01_06_Sur",
        "010006 (E.E. Ambato / MONTALVO)",
        "",
        "5145",
    ]


def test_the_screen_says_that_the_later_form_moves_the_networks_figures(result, filed):
    kva = sum(float(row[4]) for row in filed[16:]) + 5145
    totals = result.register_kva, result.network_kva_after, result.network_kva_before
    assert totals == approx((kva, kva, 448_449))
    for language, change in (("en", "change by -3.2%"), ("es", "varían -3,2%")):
        with speaking(language):
            lines = as_text(always_wrapped(register_screen(result, "ambato"))).splitlines()
        assert max(map(len, lines)) <= 80
        assert re.findall(r"\d+", lines[0]) == ["114", "69", "4"]
        assert change in " ".join(" ".join(lines).split())


def test_the_form_waits_for_the_proposals_and_then_has_each_official_name_once(
    module_site, result, rows, filed
):
    site = module_site.run()
    assert dict(site.result.aliases_to_add[["alias", "feeder"]].to_numpy().tolist()) == NEAR
    assert site.get("core.scope_months", "installed_kva", scope="network") == 448_449
    assert not site.rows("from audit.assumptions where is_warning and code = 'side_table'")

    site.run(
        feeders=[row | {"Alias": row["Alias"] or row["Por confirmar"]} for row in rows],
        reports=True,
    )
    network, *feeders = (
        row
        for row in sheets(site.report("cal060"))["CAL-060"].iter_rows(min_row=10, values_only=True)
        if isinstance(row[4], int | float)
    )
    assert sorted(row[2] for row in feeders) == sorted([*(r[2] for r in filed[16:]), "01_06_Sur"])
    assert network[4] == approx(result.network_kva_after)
    ours = {row[2]: [*row[1:4], approx(row[4])] for row in feeders}
    assert all([*row[1:4], float(row[4])] == ours[row[2]] for row in filed[16:])

    again = read_feeder_list(site.report("cal060"), [], read_reference(None, []).vocabulary)
    assert sorted(again.rows["feeder"]) == sorted(ours)
    assert (again.period, again.stated_kva) == ("Jul 2021", approx(network[4]))


def test_the_form_is_found_among_the_sheets_of_a_workbook(filed, tmp_path):
    typed = [[float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in row] for row in filed]
    other = [["Alimentador", "Potencia Instalada (kVA)"], ["Otro", 1]]
    footer = [[114], [], ["* Formulario de ejemplo"]]
    (tmp_path / "form.xlsx").write_bytes(to_xlsx({"Eventos": other, "CAL": typed + footer}))
    listed = read_feeder_list(tmp_path / "form.xlsx", [], read_reference(None, []).vocabulary)
    assert listed.rows["feeder"].tolist() == [row[2] for row in filed[16:]]
    assert listed.rows["installed_kva"].tolist() == approx([float(row[4]) for row in filed[16:]])
    assert (listed.period, listed.stated_kva, listed.notes) == ("Ago 2022", 458_008.5, [])
