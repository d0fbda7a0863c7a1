"""Lists as people keep them."""

import pytest
from support import assert_error, cell, close


def mean(*entries):
    grid = list(entries) if isinstance(entries[0], list) else [[entry] for entry in entries]
    return cell("REL_FIT", grid, "mean", "normal")


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        (["1.031,5", "1.029,2", "1.032", "1.028,4"], 1030.275),
        (["1.032", "987,5", "1.010,5"], 1010),
        (["1,032", "987.5", "1,010.5"], 1010),
        (["1,032", "0,968", "1,000"], 1),
        (["1.032", "0.968", "1.000"], 1),
        (["1.250", "1.500", "1.750"], 1.5),
        (["999.000", "1.000.000", "1.001.000"], 1e6),
        (["1,5", "2.5", 2.0], 2),
        (["1 032", "1.010,5", 987.5], 1010),
    ],
)
def test_a_list_settles_its_own_convention(entries, expected):
    assert mean(*entries) == close(expected)


@pytest.mark.parametrize(
    ("entries", "words"),
    [
        (["1.031,5", "1,029.2", "1.032"], ("Entry 3 of data", "1.031,5", "1,029.2", "1032 or 1.0320")),
        (["1,032", "1,029", 1030.0], ("Entry 1 of data", "ambiguous")),
        (["2,7", "1.250", "3,1"], ("Entry 2 of data", "reads as 1250")),
        (["1.031,5", "1.029,2", 1.032], ("Entry 3 of data", "reads as 1.032")),  # as an English Excel pastes it
        (["strength", "MPa", 31, "29 MPa", 33], ("Entry 4 of data", "29 MPa")),
        (["strength", "31.5 (cracked)", 29, 33, 30], ("Entry 2 of data",)),
        (["strength", "n/a", 29, 33, 30], ("Entry 2 of data",)),
        (["strength", "#DIV/0!", 29, 33, 30], ("Entry 2 of data",)),
        (["1.031", "1.032", "998", "1.001"], ("Entry 1 of data", "reads as 1.031")),
        (["mg/kg", "<LOD", 7, 9, 12], ("Entry 2 of data", "<LOD")),
        (["ca. 30", 29, 33, 30], ("Entry 1 of data",)),
        ([[31, 29], [33, "x"]], ("Row 2, column 2 of data",)),
        (["title", "header"], ("only text",)),
    ],
)
def test_a_doubtful_entry_is_refused_by_its_position(entries, words):
    assert_error(mean(*entries), "#VALUE!", *words)


@pytest.mark.parametrize(
    "heading",
    [["Cube tests", "strength", "MPa"], ["Site 4", None, "28-day strength", "[N/mm2]"], ["Rates", "rate", "1/s"]],
)
def test_a_title_a_header_and_a_unit(heading):
    assert mean(*heading, 31, 29, 33, 27) == 30
    assert mean([*heading, 31, 29, 33, 27]) == 30
    assert mean(*([text, text] for text in heading), [31, 29], [33, 27]) == 30


@pytest.mark.parametrize("limit", ["<5", "< 0,5", ">=5", "≤5"])
def test_a_leading_limit_is_no_header(limit):
    assert cell("REL_FIT", [limit, 6, 7, 9], "count") == 4
    assert_error(cell("UNIFSUM_PF", [limit, 0.6, 0.8]), "#VALUE!", "Entry 1 of upper")
