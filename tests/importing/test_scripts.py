"""Synthetic OpenDSS scripts and CYME exports, with figures worked by hand."""

import inspect
import subprocess
import sys

import pytest
from pytest import approx

from outagestats import OutagestatsError
from outagestats.prediction.importers.opendss.commands import COMMANDS
from tests.helpers import snapshot
from tests.importing.drawing import Model

FEEDER = """
    New Circuit.town bus1=src basekv=13.8
    New Line.main bus1=src bus2=a length=1 units=km
    New Line.branch bus1=B.1 bus2=a.1 phases=1   ! written backwards
    ~ length=500 units=m
    New Fuse.F1 Line.branch 1
    New Transformer.t1 phases=1 buses=[b.1 lv.1] kvs=[7.96 0.24] kvas=[25 25]
    New Line.drop bus1=lv.1 bus2=house.1 phases=1 length=30 units=m
    New Load.house bus1=house.1 phases=1 kv=0.24 kw=4 numcust=3
    New Load.mill bus1=a kv=13.8 xfkva=300
    New EnergyMeter.north Line.main 1
"""
CLEAN = {"t1": 1.5 * 0.056 + 0.004, "mill": 0.056}


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(inspect.cleandoc(text) + "\n", encoding="utf-8")
    return path


@pytest.fixture
def compiled(tmp_path):
    def model(more="", **options):
        master = write(tmp_path / "in/master.dss", FEEDER + more)
        return Model(master, tmp_path / "model", overwrite=True, **options)

    return model


def test_low_voltage_is_folded_and_the_defaults_are_not_taken_for_rates(compiled):
    model = compiled("    Edit Line.main faultrate=0.1 pctperm=20 repair=3")
    assert model.interruptions() == approx(CLEAN)
    loads = model.table("loads").set_index("load")[["customers", "kva", "average_kw"]]
    assert loads.to_dict("split")["data"] == [[3, 25, 4], [1, 300, approx(300 * 0.5 * 0.88)]]
    assert model.totals["length_km"]["low_voltage"] == approx(0.03)
    assert model.table("sections")["section"].tolist() == ["main", "f1", "branch", "t1"]


def test_rates_set_on_purpose_are_per_unit_of_length_and_far_ones_get_a_warning(compiled):
    model = compiled(
        "    Line.main.faultrate=0.3 pctperm=50 repair=2\n    Line.branch.faultrate=0.3"
    )
    # The branch is 500 m long, so it fails 0.3 x 500 x 20% times.
    assert model.interruptions() == approx({"mill": 0.15, "t1": 0.15 + 30 + 0.004})
    main = model.table("sections").set_index("section").loc["main"]
    assert (main["repair_h"], main["temporary_per_year"]) == approx((2, 0.15))
    assert "own rates" in model.warnings
    assert "model_implausible" in set(model.predict().assumptions["code"])


def test_a_length_with_no_unit_gets_a_warning_until_its_unit_is_given(compiled):
    more = "    New Line.more bus1=a bus2=c length=2"
    assert "1 line has a length with no unit: more" in compiled(more).warnings
    told = compiled(more, length_unit="kft")
    assert told.interruptions()["mill"] == approx(0.056 * 1.6096)
    assert "no unit" not in told.warnings


@pytest.mark.parametrize(
    "opening",
    [
        "~ enabled=no",
        "Disable Line.tie",
        "Open Line.tie terminal=2",
        "New SwtControl.s SwitchedObj=Line.tie SwitchedTerm=1 state=open",
        "New SwtControl.s SwitchedObj=Line.tie SwitchedTerm=1 normal=open",
        "BatchEdit Line.ti.* enabled=no",
    ],
)
def test_each_way_of_opening_a_line_makes_a_tie(compiled, opening):
    model = compiled(f"    New Line.tie bus1=b bus2=src switch=yes\n    {opening}")
    assert model.table("ties").fillna("").to_numpy().tolist() == [["tie", "b", ""]]


@pytest.mark.parametrize(
    ("line", "warning"),
    [
        ("BatchEdit Transformer..* faultrate=0.02", "faultrate but no pctperm"),
        ("New Line.s bus1=a bus2=c switch=y length=1.5 units=km", "lengths count nowhere"),
        ("Set LoadMult=0.5", "before them: set LoadMult=0.5"),
        ("New LineCode.c faultrate=0.3", "does not pass a LineCode's rates on"),
    ],
)
def test_what_the_script_sets_but_is_not_used_gets_a_warning(compiled, line, warning):
    model = compiled(f"    {line}")
    assert model.interruptions() == approx(CLEAN)
    assert warning in model.warnings


def test_a_line_is_underground_if_its_code_says_so(compiled):
    model = compiled("    New LineCode.c linetype=ug\n    Line.main.linecode=c length=1 units=km")
    assert model.interruptions()["mill"] == approx(0.018)


def test_a_run_of_open_lines_is_one_tie_and_a_bypass_is_none(compiled):
    model = compiled("""
    New Line.far bus1=a bus2=c length=1 units=km
    New Line.t1 bus1=b bus2=x enabled=no
    New Line.t2 bus1=x bus2=y length=5 units=m
    New Line.t3 bus1=y bus2=c switch=yes enabled=no
    New Line.sw bus1=c bus2=d switch=yes
    New Line.sw2 bus1=d bus2=e switch=yes
    New Line.bypass bus1=c bus2=e switch=yes enabled=no""")
    assert model.table("ties").to_numpy().tolist() == [["t3", "b", "c"]]


def test_a_bank_is_one_transformer_and_a_closed_bypass_disarms_a_recloser(compiled):
    model = compiled("""
    New Transformer.t2 phases=1 buses=[lv.2 b.2] kvs=[0.24 7.96] kvas=[15 15]
    New Line.r bus1=a bus2=c switch=yes
    New Recloser.r Line.r 1
    New Line.bypass bus1=a bus2=c switch=yes
    New Line.far bus1=c bus2=d length=1 units=km""")
    assert model.interruptions() == approx({"t1": 2.5 * 0.056 + 0.004, "mill": 2 * 0.056})
    assert model.table("loads")["kva"].tolist() == [40, 300]
    assert model.faults == [("bypassed", "r")]


def test_a_substations_meter_gives_way_to_those_of_its_feeders(compiled):
    model = compiled("""
    Vsource.source.bus1=hv basekv=69
    New Transformer.sub buses=[hv src] kvs=[69 13.8] kvas=[9000 9000]
    New EnergyMeter.sub Transformer.sub 1
    New EnergyMeter.inner Line.branch 1
    New Line.south bus1=src bus2=s length=2 units=km
    New Load.farm bus1=s kv=13.8
    New EnergyMeter.south Line.south 1""")
    assert model.status == {"north": "imported", "south": "imported"}
    assert model.interruptions() == approx(CLEAN | {"farm": 0.112})


def test_no_command_writes_a_file_starts_a_program_or_blows_a_fuse(compiled, tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    more = f"""
    Set DataPath="{out}" recorder=yes
    var @word=export
    Solve
    @word voltages "{out}/v.csv"
    Save circuit dir="{out}"
    Show voltages
    DOScmd mkdir "{out}/ran"
    New LoadShape.day npts=24 mult=(file=missing.csv) action=dblsave
    New Generator.g bus1=a
    ~ model=6 UserModel="{out}/missing.dll"
    Generator.g.debugtrace=yes
    /* New Line.hidden bus1=a bus2=src
    */
    Load.house.daily=day
    AllocateLoads"""
    model = compiled(more)
    assert model.interruptions() == approx(CLEAN)
    assert (snapshot(out), [path.name for path in (tmp_path / "in").iterdir()]) == (
        {},
        ["master.dss"],
    )
    assert "not run, so the circuit is as it was before them: allocateloads" in model.warnings


def test_our_list_of_commands_is_the_engines():
    code = (
        "from dss import dss; e = dss.Executive; "
        "print(*(e.Command(n + 1).lower() for n in range(e.NumCommands)))"
    )
    listed = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, check=True, text=True
    )
    assert listed.stdout.split() == COMMANDS


def test_scripts_are_found_as_windows_would_and_a_folders_master_is_the_outermost(tmp_path):
    write(tmp_path / "in/Parts/Feeder.DSS", FEEDER)
    write(tmp_path / "in/run.dss", r"Compile (parts\feeder.dss)")
    assert Model(tmp_path / "in", tmp_path / "model").interruptions() == approx(CLEAN)
    write(tmp_path / "in/other.dss", "Redirect parts/feeder.dss\nDisable Fuse.f1")
    with pytest.raises(OutagestatsError, match=r"(?s)several master.*other.dss.*run.dss.*--master"):
        Model(tmp_path / "in", tmp_path / "both")
    chosen = Model(tmp_path / "in", tmp_path / "chosen", master="OTHER.dss")
    assert chosen.interruptions()["mill"] == approx(1.5 * 0.056)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Nwe Line.x bus1=a bus2=c", "command that OpenDSS does not know: Nwe"),
        ("New Lnie.x bus1=a bus2=c", "element that cannot be read: Lnie.x"),
        ("New Line.x bus1=a bus2=c lenght=3", "is refused by OpenDSS.*lenght"),
        ("Redirect lost.dss", "not there: lost.dss"),
        ("Redirect master.dss", ""),
        ("New Line.x bus1=a bus2=c ratings=(file=r.csv)", "from another file"),
    ],
)
def test_a_bad_line_is_refused_by_its_file_and_number(compiled, line, cause):
    where = "line 11: .*" if cause else "line 1: redirects in a circle"
    with pytest.raises(OutagestatsError, match=f"master.dss, {where}{cause}"):
        compiled(f"    {line}")


NETWORK = """
    [GENERAL]
    CYME_VERSION=8.00
    [SI]
    [HEADNODES]
    FORMAT_HEADNODES=NodeID,NetworkID
    0,F1
    [SECTION]
    FORMAT_SECTION=SectionID,FromNodeID,ToNodeID,Phase
    FORMAT_FEEDER=NetworkID,HeadNodeID
    FEEDER=F1,0
    main,0,1,ABC
    backwards,2,1,A
    cable,1,3,ABC
    [OVERHEADLINE SETTING]
    FORMAT_OVERHEADLINESETTING=SectionID,LineCableID,Length
    main,L1,1000
    backwards,DEFAULT,500
    [UNDERGROUNDLINE SETTING]
    FORMAT_UNDERGROUNDLINESETTING=SectionID,LineCableID,Length
    cable,C1,2000
    [FUSE SETTING]
    FORMAT_FUSESETTING=SectionID,Location,EqID,DeviceNumber,ClosedPhase
    backwards,S,DEFAULT,F9,A
    [RECLOSER SETTING]
    FORMAT_RECLOSERSETTING=SectionID,Location,EqID,DeviceNumber,ClosedPhase
    cable,L,DEFAULT,R9,ABC
    [CONDUCTOR]
    FORMAT_CONDUCTOR=ID,FailRate,MajorRepairTime
    DEFAULT,0.621371,3
    ACSR,0.2,6
    [LINE]
    FORMAT_LINE=ID,PhaseCondID
    DEFAULT,DEFAULT
    L1,ACSR
    [CUSTOMER LOADS]
    FORMAT_CUSTOMERLOADS=SectionID,DeviceNumber,LoadModelID,ValueType,Value1,Value2,ConnectedKVA,NumberOfCustomer
    cable,town,1,1,100,90,75,20
    cable,town,1,2,10,90,25,5
    cable,town,2,1,500,90,75,20
"""


def test_cymes_devices_cables_rates_and_load_models(tmp_path):
    model = Model(write(tmp_path / "in/all.txt", NETWORK), tmp_path / "model")
    # The fuse is at the source's end of its section, and the recloser after the cable.
    assert model.interruptions() == approx({"town": 0.2 + 2 * 0.018})
    assert model.table("loads").iloc[0, 2:].tolist() == [25, 100, 100]
    assert "several load models" in model.warnings
    in_feet = write(tmp_path / "feet/all.txt", NETWORK.replace("[SI]", "[IMPERIAL]"))
    assert Model(in_feet, tmp_path / "f").totals["length_km"]["read"] == approx(3500 * 0.0003048)


def test_cyme_counts_no_disconnected_load_earlier_year_or_bypassed_device(tmp_path):
    text = NETWORK.partition("    [CUSTOMER LOADS]")[0].replace(
        "ClosedPhase", "ClosedPhase,ConnectionStatus"
    )
    text = (
        text.replace("F9,A", "F9,A,2")
        + """
    [CUSTOMER LOADS]
    FORMAT_CUSTOMERLOADS=SectionID,DeviceNumber,CustomerNumber,Year,ConnectionStatus,NumberOfCustomer
    cable,town,a,2023,0,15
    cable,town,a,2024,0,20
    cable,town,b,2024,1,7"""
    )
    model = Model(write(tmp_path / "all.txt", text), tmp_path / "model")
    assert model.totals["customers"].to_dict() == {"read": 27, "imported": 20, "out_of_service": 7}
    assert model.interruptions() == approx({"town": 0.2 + 2 * 0.018 + 0.5 * 0.056})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("main,L1,1000", "main,L1,1 km", "line 16: has '1 km' for Length"),
        ("main,L1,1000", "main,L1", "line 16: has no Length"),
        ("main,L1,1000", "mian,L1,1000", r"line 16: names a section that \[SECTION\] lacks"),
        ("backwards,2,1,A", "main,2,1,A", "line 12: repeats the section of line 11"),
        ("[CUSTOMER LOADS]", "[OTHER]", r"lacks the block \[CUSTOMER LOADS\]"),
    ],
)
def test_a_bad_cyme_export_is_refused(tmp_path, old, new, cause):
    with pytest.raises(OutagestatsError, match=cause):
        Model(write(tmp_path / "all.txt", NETWORK.replace(old, new)), tmp_path / "model")
