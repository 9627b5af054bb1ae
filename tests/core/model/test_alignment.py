import numpy as np
import pytest

from aligndesk import Alignment
from aligndesk.core.model.features import Feature, Span

PETS = Alignment.from_sequences({"cat": "ACGTAC", "dog": "AC-TAC", "<b>rat": "ACGTTC"})


@pytest.mark.parametrize(
    ("key", "text"),
    [
        (0, "ACGTAC"),
        (np.int64(-1), "ACGTTC"),
        ("dog", "AC-TAC"),
        (np.s_["dog", 1:4], "C-T"),
        (np.s_[0, -1], "C"),
        (np.s_[:, 2], "G-G"),
    ],
)
def test_one_row_or_one_column_is_text(key, text):
    assert PETS[key] == text


@pytest.mark.parametrize(
    ("key", "names", "rows"),
    [
        (np.s_[1:], ["dog", "<b>rat"], ["AC-TAC", "ACGTTC"]),
        (np.s_[["dog", 0], 2:5], ["dog", "cat"], ["-TA", "GTA"]),
        (np.s_[:1, 2::3], ["cat"], ["GC"]),
        (np.s_[:1, [5, 0]], ["cat"], ["CA"]),
        (np.s_[[False, True, False], np.arange(6) > 3], ["dog"], ["AC"]),
        (np.s_[:1, 4:2], ["cat"], [""]),
        (np.s_[:0], [], []),
    ],
)
def test_anything_else_is_an_alignment(key, names, rows):
    assert (PETS[key].names, list(PETS[key])) == (names, rows)


def test_a_slice_keeps_features_on_their_residues_and_shares_nothing():
    marked = PETS.copy()
    marked.features = (Feature("site", (Span(1, 1, 4),)),)
    part = marked[:, 3:]
    assert part.features[0].spans == (Span(1, 0, 2),)
    part.matrix[:] = ord("N")
    assert marked == PETS


@pytest.mark.parametrize(
    ("key", "error"), [("cow", KeyError), (3, IndexError), ((0, 6), IndexError), (0.5, TypeError)]
)
def test_a_wrong_index_raises_what_python_would(key, error):
    with pytest.raises(error):
        PETS[key]


def test_a_shared_name_is_not_guessed():
    with pytest.raises(KeyError, match="2 rows"):
        Alignment.from_sequences(["A", "C"], ["x", "x"])["x"]


def test_previews_are_short_and_keep_names_as_text():
    assert "&lt;b&gt;rat" in PETS._repr_html_()
    large = Alignment.from_sequences(["ACGT" * 5000] * 500)
    assert len(str(large)) < 2000
    assert "the first 50 × 300" in large._repr_html_()


def test_a_string_of_names_still_names_one_row_a_letter():
    assert Alignment.from_sequences(["A", "C"], "xy").names == ["x", "y"]
    assert Alignment.from_sequences("ACGT", "cat").names == ["cat"]
