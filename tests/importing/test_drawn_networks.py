"""Small synthetic GIS files, clean and dirty. Lines fail 0.056 a km, and transformers 0.004."""

import json
import re
from pathlib import Path

import pytest
import shapely
from pytest import approx

import outagestats
from tests.helpers import event, snapshot
from tests.importing.drawing import CORNER, Drawing, Model, read_table, two_feeders

# All of A's 2.5 km but the 0.4 behind the fuse reach T2; B has 2.3 km.
CLEAN = {"T1": 2.5 * 0.056 + 0.004, "T2": 2.1 * 0.056 + 0.004, "T3": 2.3 * 0.056 + 0.004}


@pytest.fixture
def drawing():
    return two_feeders()


@pytest.fixture
def imported(drawing, tmp_path):
    def model(name="network.gpkg", crs="EPSG:32717", **options):
        path = tmp_path / name
        source = path if path.exists() else drawing.write(path, crs)
        return Model(source, tmp_path / "model", overwrite=True, **options)

    return model


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        ("network.gpkg", "EPSG:32717"),
        ("network.gdb", "EPSG:32717"),
        ("shapefiles", "EPSG:32717"),
        ("degrees.gpkg", "EPSG:4326"),
        ("feet.gpkg", "+proj=utm +zone=17 +south +datum=WGS84 +units=ft"),
        ("mercator.gpkg", "+proj=merc +lat_ts=40 +datum=WGS84"),
        ("unstated.gpkg", None),
    ],
)
def test_every_format_and_coordinate_system_gives_the_same_model(imported, name, crs):
    model = imported(name, crs)
    # UTM's metres are within 0.04% of those on the ground.
    assert model.interruptions() == approx(CLEAN, rel=4e-4)
    assert (model.faults, model.status) == ([], {"A": "imported", "B": "imported"})
    assert model.table("ties")["tie"].tolist() == ["TIE"]
    assert ("no coordinate system" in model.warnings) == (crs is None)


def test_a_switch_in_mid_span_and_the_tie_shorten_the_outages(imported):
    hours = imported().predict().loads.set_index("load")["outage_h_per_year"]
    # 1.1 km lie above the switch, and take 1 h through the tie; 1 km below it takes 4 h.
    assert hours["T2"] == approx(0.056 * (1.1 * 1 + 1.0 * 4) + 0.004 * 5)


def test_a_gap_is_listed_with_its_place_and_a_wider_tolerance_closes_it(
    drawing, imported, tmp_path
):
    drawing.row("A2")["shape"] = shapely.LineString([(500, 0.6), (500, 100)])
    model = imported()
    assert (model.faults, model.status) == ([("gap", "A2")], {"A": "incomplete", "B": "imported"})
    assert model.totals.loc["unconnected"].tolist() == approx([0.4994, 50, 10])
    [fault] = model.result.faults.to_dict("records")
    assert (fault["x"] - CORNER[0], fault["y"] - CORNER[1]) == approx((500, 0.6))
    assert "0.60 m of A1" in fault["message"]
    [feature] = json.loads((tmp_path / "model/faults.geojson").read_bytes())["features"]
    assert feature["properties"]["id"] == "A2"
    assert feature["geometry"]["coordinates"] == approx([-79.916, -2.171], abs=0.002)
    assert "model_incomplete" in set(model.predict().assumptions["code"])
    # The register must not lose the kVA that the model does.
    assert model.table("feeders")["installed_kva"].tolist() == [150, 25]
    assert imported(tolerance_m=1).interruptions() == approx(CLEAN, rel=1e-3)


def test_a_loop_leaves_out_its_own_feeder_until_its_open_point_is_named(drawing, imported):
    drawing.span("RING", (500, 500), (1200, 500), (1200, 0))
    drawing.device("FORGOTTEN", "switch", (1200, 100))
    model = imported()
    assert model.status == {"A": "left_out", "B": "imported"}
    [fault] = model.result.faults.to_dict("records")
    assert fault["code"] == "loop"
    assert {"FORGOTTEN", "FU", "SW", "RING"} <= set(fault["related"].split(" | "))
    assert model.interruptions() == approx({"T3": CLEAN["T3"]})
    assert model.table("ties")["node_b"].isna().tolist() == [True]
    assert model.totals.loc["unsound_feeder"].tolist() == approx([3.7, 150, 40])
    opened = imported(open_points=["forgotten"])
    assert opened.interruptions()["T2"] == approx(2.2 * 0.056 + 0.004)
    assert set(opened.table("ties")["tie"]) == {"TIE", "FORGOTTEN"}


def test_with_no_sound_feeder_the_faults_are_written_and_the_import_refused(
    drawing, imported, tmp_path
):
    drawing.row("TIE").update(POSICIONNORMAL_A=1, POSICIONNORMAL_B=1, POSICIONNORMAL_C=1)
    with pytest.raises(outagestats.OutagestatsError, match=r"(?s)no sound feeder.*TIE"):
        imported()
    assert read_table(tmp_path / "model/faults.csv")["code"].tolist() == ["joined_feeders"]
    assert not (tmp_path / "model/sections.csv").exists()


def test_only_the_phases_that_a_device_is_on_say_whether_it_is_open(drawing, imported):
    drawing.row("FU").update(FASECONEXION=4, POSICIONNORMAL_B=0, POSICIONNORMAL_C=0)
    drawing.row("TIE").update(FASECONEXION=3, POSICIONNORMAL_A=1)
    drawing.row("SW").update(POSICIONNORMAL_C=0)
    model = imported()
    assert model.interruptions() == approx(CLEAN)
    assert model.faults == [("partly_open", "SW")]


def test_a_state_that_is_not_given_or_is_contradicted_is_listed(drawing, imported):
    drawing.row("SW").update({f"POSICIONNORMAL_{phase}": None for phase in "ABC"})
    drawing.row("FU").update(ENABLED=0)
    model = imported()
    assert model.faults == [("island", "A3"), ("disabled", "FU"), ("unknown_state", "SW")]
    assert "only through what is open: FU" in model.result.faults["message"][0]


def test_what_is_drawn_twice_or_out_of_service_is_dropped_and_counted(drawing, imported):
    drawing.span("COPY", (2000, 0), (0, 0))
    drawing.span("OLD", (700, -300), (700, -400), ENABLED=0)
    drawing.transformer("T9", (900, 0), 75, 0, TIPO=6)
    drawing.transformer("METER", (950, 0), 1, 0, TIPO=5)
    model = imported()
    assert model.interruptions() == approx(CLEAN)
    assert model.faults == [("duplicate_span", "COPY")]
    assert model.totals.loc["duplicate"].tolist() == approx([2, 0, 0])
    assert model.totals.loc["out_of_service"].tolist() == approx([0.1, 75, 0])


def test_spans_that_only_cross_are_not_joined(drawing, imported):
    drawing.span("OVER", (300, -300), (300, 200))
    model = imported()
    assert model.interruptions() == approx(CLEAN | {"T3": 2.8 * 0.056 + 0.004})


def test_a_fuse_at_a_tap_protects_the_branch_and_is_listed(drawing, imported):
    drawing.row("FU")["shape"] = shapely.Point(500, 0)
    model = imported()
    assert model.interruptions() == approx(CLEAN | {"T2": 2.0 * 0.056 + 0.004})
    assert model.faults == [("device_at_junction", "FU")]


def test_a_transformers_own_fuse_does_not_protect_the_line_that_it_stands_on(drawing, imported):
    drawing.device("F3", "fuse", (700, -300), TIPO=2)
    drawing.transformer("T4", (100, -300))
    model = imported()
    assert model.interruptions()["T4"] == approx(CLEAN["T3"])
    assert (model.faults, "F3" in set(model.table("sections")["section"])) == ([], True)


def test_strays_repeated_ids_and_unreadable_sizes_are_listed(drawing, imported):
    for row in drawing.layers["PuestoTransfDistribucion"]:
        row["POTENCIAKVA"] = f"{row['POTENCIAKVA']},0 kVA"
    drawing.transformer("T1", (800, 0), "3x25", 1)
    drawing.transformer("FAR", (9000, 9000), "15", 2)
    drawing.transformer("UNDRAWN", (0, 0), "10", 3)["shape"] = None
    model = imported()
    assert set(model.faults) == {
        *(("island", "FAR"), ("island", "UNDRAWN"), ("no_geometry", "UNDRAWN")),
        *(("duplicate_id", "T1"), ("duplicate_id", "T1~2"), ("no_kva", "T1")),
    }
    assert model.totals.loc["imported"].tolist() == approx([4.8, 175, 46])


def test_a_feeder_whose_head_is_missing_or_open_is_left_out(drawing, imported):
    drawing.row("BB").update({f"POSICIONNORMAL_{phase}": 0 for phase in "ABC"})
    drawing.add("CIRCUITOFUENTE", CODIGOALIMENTADOR="C", PUESTOPROTDINAMGLOBALID="{none}")
    model = imported()
    assert model.status == {"A": "imported", "B": "left_out", "C": "left_out"}
    assert model.totals.loc["unconnected"].tolist() == approx([2.3, 25, 5])


@pytest.mark.parametrize("has_names", [True, False])
def test_a_feeder_does_not_swallow_a_neighbour_whose_head_is_not_marked(
    drawing, imported, has_names
):
    drawing.layers["CIRCUITOFUENTE"].pop()
    del drawing.layers["Barra"][1:]
    drawing.transformer("T4", (900, -300), ALIMENTADORID="B")
    drawing.transformer("T5", (950, -300), ALIMENTADORID="B")
    for feeder, y in (("A", 0), ("B", -300)):
        drawing.span(f"{feeder}0", (-10, y), (0, y), ALIMENTADORID=feeder)
    for row in (row for rows in drawing.layers.values() for row in rows if not has_names):
        row.pop("ALIMENTADORID", None)
    model = imported()
    assert model.interruptions() == approx({name: CLEAN[name] for name in ("T1", "T2")})
    assert model.faults == [("outside", "BB")]
    told = imported(heads=["BB"])
    assert told.interruptions() == approx(CLEAN | dict.fromkeys(("T4", "T5"), CLEAN["T3"]))


@pytest.mark.parametrize("is_open", [False, True])
def test_a_transformers_fuse_that_misses_its_transformer_is_no_fuse_of_the_line(
    drawing, imported, is_open
):
    drawing.device("F3", "fuse", (700.5, -300), TIPO=2, is_open=is_open)
    model = imported()
    assert model.interruptions() == approx(CLEAN)
    assert ("stray_fuse", "F3") in model.faults


def test_a_tie_that_falls_short_of_its_line_is_listed(drawing, imported):
    drawing.row("B2")["shape"] = shapely.LineString([(2000, -300), (2000, -0.3)])
    assert imported().faults == [("nearly_a_tie", "TIE")]


def test_on_a_double_circuit_each_thing_goes_to_the_feeder_that_it_names(drawing, imported):
    drawing.span("B3", (100, -300), (100, -50), (200, 0), (400, 0), (450, -50), ALIMENTADORID="B")
    drawing.transformer("OF_B", (250, 0), ALIMENTADORID="B")
    drawing.transformer("OF_A", (300, 0), ALIMENTADORID="A")
    drawing.transformer("STALE", (1600, 0), ALIMENTADORID="B")
    model = imported()
    feeders = model.predict().loads.set_index("load")["feeder"]
    assert feeders[["OF_A", "OF_B", "STALE"]].tolist() == ["A", "B", "A"]
    assert set(model.faults) == {
        ("several_lines", "OF_A"),
        ("several_lines", "OF_B"),
        ("other_feeder", "STALE"),
    }


def test_a_device_at_a_fork_goes_on_the_span_of_its_phases(drawing, imported):
    drawing.span("LONG", (500, 500), (500, 2500), FASECONEXION=4)
    drawing.span("SHORT", (500, 500), (600, 500), FASECONEXION=7)
    drawing.device("FA", "fuse", (500, 500), FASECONEXION=4)
    assert imported().interruptions()["T1"] == approx(CLEAN["T1"] + 0.1 * 0.056)


def test_a_device_snapped_just_past_a_fork_is_on_that_span_however_long(drawing, imported):
    drawing.span("LONG", (500, 500), (500, 2500))
    drawing.span("SHORT", (500, 500), (600, 500))
    drawing.device("FA", "fuse", (500, 500.02))
    model = imported()
    assert (model.interruptions()["T1"], model.faults) == (approx(CLEAN["T1"] + 0.1 * 0.056), [])


def test_a_feeder_that_is_mostly_cut_off_is_left_out(drawing, imported):
    drawing.row("SW").update({f"POSICIONNORMAL_{phase}": 0 for phase in "ABC"})
    model = imported()
    assert (model.status["A"], model.faults[0]) == ("left_out", ("mostly_cut_off", "A"))


def test_doubtful_values_are_listed_and_a_repeated_consumer_counts_once(drawing, imported):
    for row, kva in zip(
        drawing.layers["PuestoTransfDistribucion"], ("1.000", "25000", "37,5"), strict=True
    ):
        row.update(POTENCIAKVA=kva, TOTALCLIENTES="1.200" if kva == "37,5" else None)
    drawing.device("R", "recloser", (300, 0), VOLTAJE=138_000)
    add_consumers(drawing)
    drawing.add("CONEXIONCONSUMIDOR", **drawing.layers["CONEXIONCONSUMIDOR"][0])
    model = imported()
    listed = {("no_kva", "T1"), ("odd_kva", "T2"), ("no_customers", "T3"), ("ignored_device", "R")}
    assert listed <= set(model.faults)
    assert model.totals["customers"][["imported", "duplicate"]].tolist() == [7, 1]


def test_a_failed_import_leaves_an_earlier_one_whole(imported, tmp_path):
    before = snapshot(imported().folder)
    with pytest.raises(outagestats.OutagestatsError, match=r"earlier import .* is unchanged"):
        imported(closed_points=["TIE"])
    assert snapshot(tmp_path / "model") == before


def add_consumers(drawing):
    def point(level, place, transformer, consumers, stated=None):
        fields = {
            "SUBTIPO": level,
            "NUMEROCLIENTES": stated,
            "PARENTCIRCUITSOURCEGUID": transformer,
        }
        key = drawing.add("PuntoCarga", shapely.Point(place), **fields)["GLOBALID"]
        for name in consumers:
            drawing.add("CONEXIONCONSUMIDOR", CODIGOUNICO=name, PUNTOCARGAGLOBALID=key)

    point(8, (510, 510), "{s-t1}", ["0011", "0012"], stated=7)
    point(8, (520, 510), "{S-T1}", [], stated=3)
    point(6, (1500, 0), None, ["MILL"])
    point(6, (1800, 0), None, ["PUMP"])
    point(8, (1510, 0), "{S-GONE}", ["LOST"])


def test_customers_come_from_the_finest_count_that_each_transformer_has(drawing, imported):
    add_consumers(drawing)
    model = imported()
    customers = model.table("loads")["customers"].tolist()
    assert sorted(zip(customers, model.table("loads")["kva"].fillna(0), strict=True)) == [
        *((1, 0), (1, 100), (5, 25), (5, 50))
    ]
    assert [code for code, _ in model.faults] == ["unknown_supply"]
    assert "state 40 customers where their consumers and load points add up to 6" in model.warnings
    consumers = model.table("consumers").set_index("consumer")
    assert consumers["transformer"].dropna().to_dict() == {"0011": "T1", "0012": "T1", "MILL": "T2"}
    assert consumers["voltage_level"]["PUMP"] == "medium"


def test_a_run_takes_the_model_and_the_drafts_and_matches_the_logs_ids(drawing, imported, site):
    add_consumers(drawing)
    model = imported()
    for name in ("sections", "loads", "ties", "equipment", "feeders", "consumers"):
        folder = "network/" if name in ("sections", "loads", "ties") else ""
        site.write(f"{folder}{name}.csv", (model.folder / f"{name}.csv").read_bytes())
    row = {"equipment_class": "overhead_line", "device": "FU", "asset": "A3"}
    site.run([event("A", kva=50, hours=2, **row), event("B", kva=25)])
    assert site.rate("exposure_unit", "A", "overhead_line") == "km_years"
    assert site.index("fmik", "A", "2021-07") == approx(50 / 150)
    month = {"month": "2021-07-01", "period": "month"}
    fic = {
        n: site.get("marts.consumer_indices", "fic", consumer=n, **month) for n in ("MILL", "PUMP")
    }
    assert fic == {"MILL": 0, "PUMP": 0}
    assert site.get("marts.asset_failures", "failures", asset="A3") == 1
    assert "unknown_ids" not in site.assumptions


def test_ids_stay_text_and_are_read_back_as_they_were(drawing, imported, tmp_path):
    names = ["=1+1", "Ñandú; @x", "0321"]
    for old, name in zip(("T1", "T2", "T3"), names, strict=True):
        drawing.row(old)["TRAFO"] = name
    assert set(imported().interruptions()) == set(names)
    assert "\n=" not in (tmp_path / "model/loads.csv").read_text(encoding="utf-8")


def test_a_user_teaches_another_model_with_the_manuals_mapping(tmp_path):
    page = Path(__file__).resolve().parents[2] / "docs/gis-mappings.md"
    [text] = re.findall(r"```toml\n([^`]*)```", page.read_text(encoding="utf-8"))
    drawing, mapping = Drawing(), tmp_path / "own.toml"
    for name, a, b, x, kind in (
        ("s1", 0, 1, 0, "A"),
        ("s2", 2, 1, 1000, "s"),
        ("s3", 3, 4, 2000, "A"),
    ):
        fields = {"CODIGO": name, "DESDE": a, "HASTA": b, "LARGO": 1.1, "TIPO": kind}
        drawing.span(name, (x, 0), (x + 1000, 0), layer="Red", **fields)
    drawing.add("Equipos", shapely.Point(2000, 0), CODIGO="F", DESDE=2, HASTA=3, ESTADO="Cerrado")
    drawing.add("Trafos", shapely.Point(2000, 0), NODO=2.0, KVA=45.0, CLIENTES=9, CODIGO="T")
    drawing.add("Alimentadores", nombre="Sur", INICIO="0")
    source = drawing.write(tmp_path / "own.gpkg")
    with pytest.raises(outagestats.OutagestatsError, match=r"(?s)no layer of Ecuador.*--mapping"):
        Model(source, tmp_path / "model")
    mapping.write_text(text, encoding="utf-8")
    model = Model(source, tmp_path / "model", mapping=mapping)
    assert model.interruptions() == approx({"T": 1.1 * (0.056 + 0.018) + 0.004})
    mapping.write_text(text.replace('"km"', '"m"'), encoding="utf-8")
    assert "0.0011 times those drawn" in Model(source, tmp_path / "m", mapping=mapping).warnings
    mapping.write_text(text.replace("kva =", "kvas ="), encoding="utf-8")
    with pytest.raises(outagestats.OutagestatsError, match=r"line 30.*did you mean kva"):
        Model(source, tmp_path / "misspelt", mapping=mapping)
