import pytest

from cvarsub.inputs.names import closest, split_at_commas


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("", []),
        ("A, B,,", ["A", "B"]),
        ('Mill, "Ash, East"', ["Mill", "Ash, East"]),
        ("Ash\nEast", ["Ash East"]),
    ],
)
def test_commas_part_names_unless_they_are_in_quotes(text, names):
    assert split_at_commas(text) == names


def test_the_closest_name_keeps_its_own_case_and_a_far_one_is_not_offered():
    assert closest("CHUCH", ["Mill", "Church"]) == "Church"
    assert closest("Harbour", ["Mill", "Church"]) is None
