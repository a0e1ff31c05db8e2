"""The codes for origins, causes, equipment and the like, which logs spell in many ways."""

from typing import Literal, get_args

Origin = Literal[
    "planned",
    "unplanned",
    "transmitter",
    "other_distributor",
    "generator",
    "load_restriction",
    "under_frequency",
    "other_external",
    "external",
    "unknown",
]
ORIGINS: tuple[str, ...] = get_args(Origin)
CAUSE_GROUPS = (
    "maintenance",
    "extension",
    "switching",
    "weather",
    "environment",
    "third_party",
    "network",
    "external",
    "other",
)
# A workspace may add its own subgroups to these.
CAUSE_SUBGROUPS = ("vegetation", "animals", "lightning", "wind", "vehicles")
SUBSYSTEMS = ("low_voltage", "medium_voltage", "transformer", "high_voltage")
EXTENTS = ("whole_feeder", "partial")
FEEDER_CLASSES = ("high_density", "low_density", "urban", "rural")
# The indices that have limits.
JUDGED_METRICS = ("fmik", "ttik_h")
CONSUMER_METRICS = ("fic", "dic_h")
VOLTAGE_LEVELS = ("high", "medium", "low")
PROTECTIVE_DEVICES = ("breaker", "recloser", "fuse")
DEVICES = (*PROTECTIVE_DEVICES, "switch")
# The devices that a plan can add, the indices that it can minimise, and its maintenance tasks.
NEW_DEVICES = ("recloser", "switch", "fuse")
PLANNED_METRICS = (*JUDGED_METRICS, "saifi", "saidi_h", "ens_kwh")
MAINTENANCE_TASKS = ("tree_trimming", "recloser_minor", "recloser_major", "recloser_replacement")
CUSTOMER_TYPES = ("residential", "commercial", "industrial", "other")
# Measured in km; every other class is counted in units.
LINE_CLASSES = ("overhead_line", "underground_cable")
# A workspace may add its own classes to these.
EQUIPMENT_CLASSES = (
    *LINE_CLASSES,
    "transformer",
    "fuse_cutout",
    "fuse",
    "switch",
    "recloser",
    "breaker",
    "low_voltage",
    "high_voltage",
    "unclassified",
)
