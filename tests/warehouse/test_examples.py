"""Each query of sql/examples/, on a log whose answers are worked by hand; and the dictionary."""

import pytest

import outagestats
from outagestats.warehouse.query import EXAMPLES_DIR
from scripts import dictionary
from tests.helpers import event, history

REGISTER = "feeder,feeder_class,installed_kva\nA,high_density,1000\nB,low_density,1000"
REGISTER += "".join(f"\nQuiet {number},low_density,1000" for number in range(8))
FUSE = {"cause": "weather", "equipment_class": "fuse", "asset": "F1"}
LOG = [
    event("B", "2020-03-01", hours=4, kva=1000, cause="weather", equipment_class="breaker"),
    *(event("A", f"2021-03-{day:02}", hours=day, kva=500, **FUSE) for day in (1, 2, 3, 4, 20)),
    event("B", "2021-05-01", hours=8, kva=1000, origin="planned", cause="maintenance"),
    event("B", "2021-12-31", hours=None, equipment_class="breaker", cause_detail="Aves"),
]
# The columns to look at, and their first rows.
ANSWERS = {
    "cause_trends.sql": (
        "cause_group ttik_before_h ttik_last_h",
        [["weather", 0.4, 1.5], ["maintenance", 0, 0.8]],
    ),
    "costliest_interruptions.sql": (
        "feeder network_ttik_h source_row",
        [["A", 1, 7], ["B", 0.8, 8]],
    ),
    "failing_equipment.sql": ("feeder equipment_class failures", [["A", "fuse", 5]]),
    "first_published.sql": ("scope_id metric first_value value_today", [["A", "fmik", 2, 2.5]]),
    "major_event_days.sql": ("year ttik_h", [[2020, 0.4], [2021, 2.3]]),
    "open_interruptions.sql": ("feeder source_row", [["B", 9]]),
    "planned_work.sql": ("feeder planned_ttik_h limit_used_pct", [["B", 8, 50]]),
    "register_draft.sql": ("feeder feeder_class", [["A", "high_density"], ["B", "low_density"]]),
    "repeat_faults.sql": ("feeder equipment_class failures repeats", [["A", "fuse", 5, 4]]),
    "repeat_offenders.sql": ("asset failures expected", [["F1", 5, 0.1]]),
    "seasons.sql": ("month_of_year mean_failures", [[1, 0], [2, 0], [3, 3]]),
    "slowest_repairs.sql": ("duration_h median_h source_row", [[20, 3, 7], [4, 3, 6]]),
    "vegetation_and_animals.sql": ("feeder vegetation_count animal_count", [["B", 0, 1]]),
    "worst_consumers.sql": ("consumer fic dic_h interruptions_not_attributed", [["C1", 1, 8, 1]]),
    "worst_feeders.sql": ("feeder limit_used_pct limits_breached", [["A", 150, 1], ["B", 50, 0]]),
}


@pytest.fixture(scope="module")
def site(module_site):
    module_site.write("consumers.csv", "consumer,feeder,voltage_level\nC1,B,medium")
    module_site.write("equipment.csv", "feeder,equipment_class,quantity\nA,fuse,50\nB,fuse,450")
    module_site.run(LOG[:1] + LOG[2:], feeders=REGISTER, settings=history("2020-01", "2021-12"))
    return module_site.run(LOG)


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES_DIR.iterdir()))
def test_example(site, name):
    columns, expected = ANSWERS[name]
    rows = outagestats.query(site.root, name)[columns.split()]
    assert rows.head(len(expected)).to_numpy().tolist() == expected


def test_a_query_of_ones_own_in_a_file_saved_by_notepad(site, tmp_path, command):
    path = tmp_path / "mía.SQL"
    path.write_text("-- ¿Cuántas?\nselect count(*) as año from core.interruptions;", "utf-16")
    assert command("query", site.root, path, "--csv")[:2] == (0, "año\n8\n")


def test_the_dictionary_is_that_of_the_catalogue():
    assert dictionary.PAGE.read_text(encoding="utf-8") == dictionary.render()
