"""The names of OpenDSS's commands and classes, and which of them the engine is given.

A script can write files, start programs and load libraries, and the engine has switches for only
some of that. So it gets nothing but the definitions of the circuit's own elements.
"""

# In the engine's order, which decides what an abbreviation means.
COMMANDS = (  # noqa: SIM905 (a list of 125 lines would be harder to read)
    "new edit more m ~ select save show solve enable disable plot reset compile set dump open "
    "close // redirect help quit ? next panel sample clear about calcvoltagebases setkvbase buildy "
    "get init export fileedit voltages currents powers seqvoltages seqcurrents seqpowers losses "
    "phaselosses cktlosses allocateloads formedit totals capacity classes userclasses zsc zsc10 "
    "zscrefresh ysc puvoltages varvalues varnames buscoords makebuslist makeposseq reduce "
    "interpolate alignfile top rotate vdiff summary distribute di_plot comparecases yearlycurves "
    "cd visualize closedi doscmd estimate reconductor _initsnap _solvenocontrol _samplecontrols "
    "_docontrolactions _showcontrolqueue _solvedirect _solvepflow addbusmarker uuids "
    "setloadandgenkv cvrtloadshapes nodediff rephase setbusxy updatestorage obfuscate "
    "latlongcoords batchedit pstcalc variable reprocessbuses clearbusmarkers relcalc var cleanup "
    "finishtimestep nodelist connect disconnect remove calcincmatrix calcincmatrix_o "
    "refine_buslevels calclaplacian exportoverloads exportvviolations zsc012 allpceatbus "
    "allpdeatbus totalpowers giscoords clearall comhelp newactor wait solveall abort clone"
).split()
# Each is followed by the name of an element.
ON_AN_ELEMENT = ("new", "edit", "select", "batchedit", "enable", "disable", "open", "close")
# They would change the circuit or its loads, but need a solved power flow.
SKIPPED_WITH_A_WARNING = ("allocateloads", "estimate", "reduce", "remove", "reconductor", "rephase")

CIRCUIT_CLASSES = (
    *("circuit", "vsource", "line", "transformer", "autotrans", "reactor", "capacitor", "load"),
    *("linecode", "wiredata", "cndata", "tsdata", "linespacing", "linegeometry", "xfmrcode"),
    *("fuse", "recloser", "relay", "swtcontrol", "energymeter"),
)
# The circuit's elements may refer to these, so they are made, but with no property.
NAME_ONLY_CLASSES = (
    *("loadshape", "tshape", "priceshape", "xycurve", "growthshape", "tcc_curve", "spectrum"),
    *("generator", "pvsystem", "storage", "isource", "indmach012"),
)
IGNORED_CLASSES = (
    *("regcontrol", "capcontrol", "invcontrol", "expcontrol", "storagecontroller", "gendispatcher"),
    *("upfccontrol", "espvlcontrol", "monitor", "sensor", "fault", "dynamicexp", "vccs", "upfc"),
    *("gicsource", "gicline", "gictransformer", "vsconverter", "windgen", "fmonitor", "generic5"),
)


def command_named(word: str) -> str | None:
    """Return the command that a word, or its abbreviation, stands for."""
    if word in COMMANDS:
        return word
    return next((command for command in COMMANDS if command.startswith(word)), None)
