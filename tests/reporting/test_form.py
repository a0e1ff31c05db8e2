"""The regulator's form, against a filled one and against worked examples."""

import csv
import shutil

import pytest
from pytest import approx

from tests.helpers import event
from tests.reporting.read_back import sheets

FIRST_FEEDER = 16
ENERGY = 5
# Where each origin has its count, its FMIK and its TTIK, counting columns from 0.
ORIGINS = {"planned": (14, 22, 24), "unplanned": (15, 26, 28), "transmitter": (17, 30, 32)}
INDICES = (8, 9, 22, 24, 26, 28, 30, 32)


def read_form(site):
    form, notes = sheets(site.report("cal060")).values()
    return form, [(cells, note) for cells, note in notes.values if note]


def cells(form, row, letters):
    return [form[f"{letter}{row}"].value for letter in letters.split()]


def as_cell(text):
    try:
        return approx(float(text), abs=1e-7)
    except ValueError:
        return text or None


def test_a_log_with_ambatos_figures_gives_ambatos_form_cell_for_cell(site, shared):
    with (shared / "real/eeasa_cal060_form_2022-08.csv").open(encoding="utf-8", newline="") as file:
        real = list(csv.reader(file))
    register, log = [], []
    for row in real[FIRST_FEEDER:]:
        register.append(
            dict(zip(("substation", "feeder", "type", "installed_kva"), row[1:5], strict=True))
        )
        for origin, columns in ORIGINS.items():
            count, fmik, ttik_h = (float(row[at]) for at in columns)
            for n in range(int(count)):
                size = {"hours": ttik_h / fmik, "kva": fmik * float(row[4]) / count}
                log.append(
                    event(row[2], f"2022-08-01 00:{n:02}", **size, origin=origin, extent="Ramal")
                )
    site.run(log, feeders=register, settings='[reports]\ndistributor = "E.E. AMBATO"', reports=True)

    ours = [list(row) for row in read_form(site)[0].iter_rows(min_row=1, values_only=True)]
    assert len(ours) == len(real)
    assert [row[0] for row in ours[FIRST_FEEDER:]] == list(range(1, len(register) + 1))
    by_feeder = {row[2]: row for row in ours[FIRST_FEEDER:]}
    for number, row in enumerate(real):
        expected = list(map(as_cell, row))
        found = ours[number] if number < FIRST_FEEDER else [expected[0], *by_feeder[row[2]][1:]]
        if number == 9 or number >= FIRST_FEEDER:
            # Ambato left the energy empty, and two of its zeros.
            found[ENERGY], expected[16] = None, as_cell(row[16] or "0")
        assert found == expected, f"row {number + 1}"


def test_the_demos_form_equals_the_marts_and_its_network_agrees_with_its_feeders(demo):
    form, notes = read_form(demo)
    network, *feeders = (
        r for r in form.iter_rows(min_row=10, values_only=True) if isinstance(r[4], int)
    )
    assert [row[2] for row in feeders] == sorted(
        {f for (f,) in demo.rows("select feeder from raw.feeders")}
    )
    for row in (network, *feeders):
        name = row[2] or "network"
        marts = demo.index(
            "ens_kwh, fmik_regulated, ttik_regulated_h, interruptions", name, "2023-10"
        )
        assert (row[ENERGY], *row[8:10], sum(row[14:22])) == approx(marts)
        assert row[8:10] == approx((sum(row[22:31:4]), sum(row[24:33:4])))
        value, limit = demo.verdict("value, limit_value", name, "2023-10")
        assert (row[10], row[12]) == ("NS"[value <= limit], approx(max(value / limit - 1, 0) * 100))
        assert row[6:8] == (None, None)
    for at in INDICES:
        assert network[at] == approx(sum(row[4] * row[at] for row in feeders) / network[4])
    assert network[4] == sum(row[4] for row in feeders)
    assert dict(notes)["G, H, X, Z, AB, AD, AF, AH"].endswith("Filas: 10, 17-28.")


def test_ambatos_month_with_no_register_lists_what_it_lacks(site, shared):
    shutil.copy(shared / "real/eeasa_adms_2021-07.xls", site.root / "logs")
    form, notes = read_form(site.run(reports=True))
    # The utility's own totals of planned and unplanned interruptions.
    assert cells(form, 10, "E O P V W Y AA AC") == approx(
        [448449, 92, 191, 21, 0.056512557727, 0.158823891407, 0.173339666272, 0.167053422525]
    )
    assert {cell.value for cell in form["D"][FIRST_FEEDER:]} == {None}
    assert {"A4", "D"} < dict(notes).keys()
    assert any("ADMS report has FAL and TAL columns of its own" in note for _, note in notes)
    assert any("The 74 listed have" in note for _, note in notes)
    feeders = list(form.iter_rows(min_row=17, values_only=True))
    mean = sum(row[4] * row[8] for row in feeders) / 448449
    assert f"gives FMIK {mean:.6f}" in dict(notes)["I10, J10"]


@pytest.fixture(scope="module")
def worked(module_site):
    log = [
        event("A", "2021-07-01", 2, 100, extent="Cabecera de alimentador"),
        event("A", "2021-07-02", 1, 50, "planned", extent="Ramal trifásico"),
        event("A", "2021-07-03", 3, 100, "external", extent="Cabecera"),
        event("A", "2021-07-04", 1, 10, "", extent="Ramal"),
        event("A", "2021-07-05", 9, 100, extent="Cabecera", force_majeure=1),
        event("A", "2021-07-06", 9, 100, "generator", extent="Cabecera"),
        event("A", "2021-07-07", 0.01, 100, extent="Cabecera"),
        event("B", "2021-07-01", 12, 300),
        event("B", "2021-07-02", None, 30, "planned", extent="Ramal"),
    ]
    register = "feeder,installed_kva,feeder_class\nA,100,rural\nB,300,\nQuiet,600,high_density"
    return read_form(module_site.run(log, feeders=register, reports=True))


def test_whole_feeder_interruptions_count_where_the_log_says_which_they_are(worked):
    form, notes = worked
    fal_and_tal = "G H X Z AB AD AF AH"
    assert cells(form, 17, fal_and_tal) == [2, 5, 0, 0, 1, 2, 1, 3]
    assert cells(form, 18, fal_and_tal) == [None, None, 0, 0, None, None, 0, 0]
    assert cells(form, 19, "C D I J " + fal_and_tal) == ["Quiet", "U (Urbano)", *[0] * 10]
    assert cells(form, 10, fal_and_tal) == [None, None, 0, 0, None, None, 1, 3]
    assert any(note.startswith("FAL and TAL") and note.endswith("10, 18.") for _, note in notes)


def test_origins_that_the_form_lacks_keep_its_sums_and_are_remarked_on(worked):
    form, _ = worked
    assert cells(form, 17, "O P R S") == [1, 3, 1, 1]
    assert cells(form, 17, "I W AA AE J Y AC AG") == approx([2.6, 0.5, 1.1, 1, 5.6, 0.5, 2.1, 3])
    assert form["AI17"].value == (
        "1 de origen desconocido, en no programadas; 1 externa de otro tipo o sin especificar, "
        "en transmisor; 1 de fuerza mayor, fuera de los índices"
    )
    assert form["AI18"].value == "1 sin hora de fin, fuera del TTIk"


def test_a_verdict_that_needs_a_class_stays_empty(worked):
    form, notes = worked
    assert cells(form, 18, "J K L M N") == [12, "S", None, 0, None]
    # Nor has the network's TTIK, which B's interruption with no end could take over the limit.
    assert cells(form, 10, "K L") == ["S", None]
    [note] = (note for _, note in notes if note.startswith("There is no verdict"))
    assert note.endswith("Rows: 10, 18.")


def test_a_conelec_fault_code_gives_the_extent(site):
    log = "Alimentador,Fecha de desconexión,Fecha de conexión,KVA desconectados,Falla origen\n"
    codes = ("M-G-IN", "S-G-E", "M-R-IN", "B-G-IN", "T-P-IP", "")
    log += "".join(f"A,2011-01-20 10:00,2011-01-20 11:00,5,{code}\n" for code in codes)
    extents = site.check(log).interruptions["extent"].fillna("").tolist()
    assert extents == ["whole_feeder"] * 2 + ["partial"] * 3 + [""]
