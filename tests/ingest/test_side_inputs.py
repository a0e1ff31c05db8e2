"""The register, the inventory and the settings."""

import re

import pytest

import outagestats
from outagestats import OutagestatsError
from outagestats.common.tomlfile import read_toml
from outagestats.compliance.rule_sets import read_rule_sets
from outagestats.settings import Settings
from tests.helpers import event

TYPICAL = "equipment_class,rate_typical,repair_typical_h,default_share\n"


def test_a_spanish_register_in_a_workbook(site):
    rows = [
        ["Catastro de alimentadores"],
        ["Alimentador", "Tipo", "kVA instalados", "Longitud (km)", "Jefe"],
        ["0321", "R (Rural)", 1000, "12,5", "x"],
        ["Total", None, 1000],
    ]
    site.write_workbook("Feeders.xlsx", {"Hoja1": rows})
    site.run([event("0321")])
    columns = "feeder, feeder_class, installed_kva, length_km, source_row"
    assert site.get("raw.feeders", columns) == ("0321", "rural", 1000, 12.5, 3)
    notes = site.rows("select message from audit.assumptions where code = 'side_table'")
    assert ("Feeders.xlsx: columns not used: Jefe",) in notes


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("feeders.csv", "feeder,installed_kva\nA,1\nA,2", "row 3: feeder 'A' has two rows"),
        (
            "feeders.csv",
            "feeder,feeder_class\nA,mixto",
            "row 2: feeder_class 'mixto' is not one of",
        ),
        ("feeders.csv", "feeder,installed_kva\n,5", "row 2: feeder is missing"),
        ("feeders.csv", "feeder,valid_from\nA,pronto", "row 2: valid_from 'pronto' is not a date"),
        ("feeders.csv", "01,N,5\nfeeder,substation,installed_kva\nB,S,6", "above the headings"),
        ("feeders.csv", "name,kva\nA,1", "not recognised as the feeder register"),
        (
            "equipment.csv",
            "feeder,equipment_class,quantity\nA,fuse,-1",
            "quantity '-1' is not between",
        ),
        ("equipment.csv", "feeder,equipment_class,quantity\nA,fuse,1\nA,Fusible,2", "has two rows"),
        (
            "reference/vocabulary.csv",
            "field,text,value\norigin,x,interna",
            "value 'interna' is not",
        ),
        ("feeders.csv", "feeder,installed_kva\nA,1,5", "row 2: row has more cells"),
        (
            "reference/typical_rates.csv",
            TYPICAL + "fuse,0,1,0.1",
            "rate_typical '0' must be above 0",
        ),
        (
            "reference/typical_rates.csv",
            TYPICAL + "fuse,0.1,1,2",
            "default_share '2' must be at most",
        ),
        ("outagestats.toml", "[history]\nfirst_mont = '2021-01'", "did you mean first_month"),
        ("outagestats.toml", "confidence = 0.9", "belongs under another"),
        ("outagestats.toml", "[history]\nfirst_month = '2021-13'", 'such as "2021-07"'),
        ("outagestats.toml", "[history]\nfirst_month = '2022-01'", "covers none of the logs' rows"),
        ("outagestats.toml", "[rates]\nconfidence = 0,9", "not valid TOML"),
        ("outagestats.toml", "[compliance]\nrule_set = '009/24'", "Use one of: .*CONELEC 004/01"),
        (
            "outagestats.toml",
            "[[layouts]]\nfiles = '*'\ncolumns.feder = 'x'",
            "unknown column: feder",
        ),
    ],
)
def test_a_wrong_side_input_is_refused_by_name(site, name, content, message):
    site.write(name, content)
    with pytest.raises(OutagestatsError, match=message) as refusal:
        site.run([event()])
    assert name.rpartition("/")[2] in refusal.value.place


def test_two_registers_are_refused(site):
    site.write_workbook("feeders.xlsx", {"Hoja1": [["feeder"], ["A"]]})
    with pytest.raises(OutagestatsError, match=r"both feeders\.csv and feeders\.xlsx"):
        site.run([event()], feeders="feeder\nA")


def test_a_new_workspace_runs_as_it_is_and_init_overwrites_nothing(site):
    site.write("feeders.csv", "feeder,installed_kva\nA,400")
    outagestats.init(site.root)
    assert site.run([event()]).index("fmik", "network", "2021-07") == 0.25


def test_the_commented_settings_are_valid_and_show_the_real_defaults(site):
    path = outagestats.init(site.root) / "outagestats.toml"
    assert read_toml(path, Settings) == Settings()
    uncommented = re.sub(r"(?m)^# (?=\w+ = |\[)", "", path.read_text(encoding="utf-8"))
    settings = read_toml(site.write("all.toml", uncommented.encode("utf-8-sig")), Settings)
    assert (settings.indices, settings.rates) == (Settings().indices, Settings().rates)
    assert settings.layouts[0].columns == {"feeder": "Circuito MT"}


def test_a_rule_set_put_away_in_a_subfolder_is_not_read(site):
    site.write("reference/rule_sets/old/superseded.toml", "not valid")
    assert read_rule_sets(site.root / "reference", None) == read_rule_sets(None, None)
