"""Which names become an alias, which are only proposed, and which are left alone."""

import pytest

from outagestats.registering.pairing import pair_feeders


def pairs(logged, listed, known=None):
    months = logged if isinstance(logged, dict) else dict.fromkeys(logged, frozenset([7]))
    return [tuple(pair) for pair in pair_feeders(months, listed, known or {})]


@pytest.mark.parametrize(
    ("logged", "listed", "match"),
    [
        ("09_01_Loma Álta", "0900010T01 (LOMA ALTA )", "equal"),
        ("Loma Alta", "LOMA ALTA (0321)", "equal"),
        ("0321 - Loma Alta", "Loma Alta", "equal"),
        ("09_01_Pia 1", "0900010T01 (PIA 1)", "equal"),
        ("09_01_12 de Noviembre", "0900010T01 (12 DE NOVIEMBRE)", "equal"),
        ("09_01_3 de Noviembre", "0900010T01 (12 DE NOVIEMBRE)", "proposed"),
        ("09_01_Pia 1", "0900010T01 (PIA 2)", "none"),
        ("Km 105", "0900010T01 (KM 106)", "proposed"),
        ("09_01_Peña", "0900010T01 (PENA)", "proposed"),
        ("09_01_La Merced", "0900010T01 (MERCED)", "proposed"),
        ("0321 Centro", "0322 Centro", "proposed"),
        ("0900010T01", "0900010T01 (LOMA ALTA)", "proposed"),
        ("0321", "A-17", "none"),
        ("09_01_Sur", "0900010T01 (NORTE)", "none"),
    ],
)
def test_one_name_against_another(logged, listed, match):
    assert pairs([logged], [listed]) == [(logged, None if match == "none" else listed, match)]


@pytest.mark.parametrize(
    ("logged", "listed"),
    [
        (["01_Centro"], ["T01 (CENTRO)", "T02 (CENTRO)"]),
        (["01_Centro", "02_Centro"], ["T01 (CENTRO)"]),
        (["01_Centro", "02_Centro"], ["T01 (CENTRO)", "T02 (CENTRO)"]),
    ],
)
def test_an_equal_name_that_either_side_has_twice_is_only_proposed(logged, listed):
    assert pairs(logged, listed) == [(one, two, "proposed") for one in logged for two in listed]


def test_two_names_of_one_month_are_two_feeders_but_a_later_name_may_be_a_new_one():
    months = {"01_Tena": {7}, "01_Tena Norte": {7, 8}, "01_Tena Vieja": {6}}
    assert pairs(months, ["T01 (TENA)"]) == [
        ("01_Tena", "T01 (TENA)", "equal"),
        ("01_Tena Norte", None, "none"),
        ("01_Tena Vieja", "T01 (TENA)", "proposed"),
    ]


def test_a_feeder_that_has_its_alias_gets_no_second_one():
    found = pairs(["S-7", "01_Centro"], ["T01 (CENTRO)"], {"S-7": "T01 (CENTRO)"})
    assert found == [("01_Centro", None, "none"), ("S-7", "T01 (CENTRO)", "known")]
