import pytest

from fertreport.report.english import ENGLISH
from fertreport.report.names import breakdown_label, group_name, unused_names
from fertreport.results.groups import Breakdown, Group

RENAMED = {"URBAN": "Urbain", "v025": "Milieu"}
RESIDENCE = Breakdown("v025", "type of place", ("urban", "rural"))


@pytest.mark.parametrize(
    ("group", "shown"),
    [
        (Group("v025", "rural"), "Rural"),
        (Group("v025", "urban"), "Urbain"),
        (Group("v024*v025", "région 1 / urban"), "Région 1 / Urbain"),
        (Group("v024", "north / east"), "North / east"),
        (Group("v024", "eThekwini"), "eThekwini"),
        (Group("v024", "बिहार"), "बिहार"),
    ],
)
def test_names_are_tidied_and_renamed(group, shown):
    assert group_name(group, RENAMED, ENGLISH) == shown


def test_a_column_is_renamed_too():
    assert breakdown_label(RESIDENCE, RENAMED, ENGLISH) == "Milieu"
    assert breakdown_label(RESIDENCE, {}, ENGLISH) == "Type of place"


def test_a_name_that_matches_nothing_is_told_of():
    (warning,) = unused_names(RENAMED | {"rurl": "Campagne"}, [RESIDENCE], ENGLISH)
    assert 'Did you mean "rural"' in warning
