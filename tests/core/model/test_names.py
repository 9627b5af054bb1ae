import pytest

from aligndesk.core.model.names import match_names


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("A/New_York/1/2004", "A/New York/1/2004"),
        ("A_New_York_1_2004", "a/new york/1/2004"),
        ("sp|P69905|HBA_HUMAN", "P69905"),
        ("KX601168.1", "KX601168"),
        ("KX601168", "KX601168.1"),
        ("KX601168.1", ">KX601168.1 Zika virus"),
        ("Zoe\u0308", "Zoë"),
    ],
)
def test_a_name_is_found_however_a_program_respelled_it(name, key):
    assert match_names([name, "other"], ["nothing", key]) == [1, None]


def test_an_exact_match_is_never_taken_by_a_loose_one():
    assert match_names(["a-1", "a_1", "A_1"], ["a_1", "a-1"]) == [1, 0, None]


def test_a_loose_match_that_leaves_a_choice_is_not_made():
    assert match_names(["x|USA", "y|USA"], ["USA"]) == [None, None]
    assert match_names(["seq 1"], ["seq_1", "SEQ-1"]) == [None]


def test_whole_headers_tell_rows_with_one_name_apart():
    assert match_names(["E.", "E."], ["E. coli", "E. albertii"], ["albertii", "coli"]) == [1, 0]
