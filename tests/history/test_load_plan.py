"""Which files are new, changed, renamed or gone. A letter stands for a file's bytes."""

import pytest

from outagestats.history.load_plan import Load, LoadPlan, plan_loads

LOADS = [
    Load(1, "june", "old", "replaced", False),
    Load(2, "june", "A", "in_force", True),
    Load(3, "july", "B", "in_force", True),
    Load(4, "left", "L", "forgotten", True),
    Load(5, "gone", "G", "forgotten", False),
]


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, LoadPlan()),
        ({"june": "A", "july": "B"}, LoadPlan({2: "june", 3: "july"})),
        ({"2021/06": "A"}, LoadPlan({2: "2021/06"})),
        ({"july": "A", "june": "B"}, LoadPlan({2: "july", 3: "june"})),
        ({"june": "C"}, LoadPlan(new=["june"], replaced=[2])),
        ({"june": "old"}, LoadPlan(new=["june"], replaced=[2])),
        ({"june": "C", "saved": "A"}, LoadPlan({2: "saved"}, new=["june"])),
        ({"june": "B"}, LoadPlan({3: "june"}, replaced=[2])),
        ({"a copy": "A", "june": "A"}, LoadPlan({2: "june"}, copies={"a copy": "june"})),
        ({"july": "A", "june": "A"}, LoadPlan({2: "june"}, replaced=[3], copies={"july": "june"})),
        ({"x": "C", "y": "C"}, LoadPlan(new=["x"], copies={"y": "x"})),
        ({"renamed": "L"}, LoadPlan({4: "renamed"})),
        ({"left": "C"}, LoadPlan(new=["left"])),
        ({"gone": "G"}, LoadPlan(new=["gone"])),
    ],
    ids=[
        "moved out",
        "unchanged",
        "renamed",
        "names swapped",
        "changed",
        "changed back",
        "saved aside, then overwritten",
        "moved over another",
        "copied",
        "copied over another",
        "new twice",
        "forgotten but left",
        "forgotten, then corrected",
        "forgotten, then put back",
    ],
)
def test_plan(files, expected):
    assert plan_loads(LOADS, files) == expected
