import numpy as np
import pytest

from aligndesk.core.inference.likelihood import partitions_of
from aligndesk.core.io.alignments.supermatrix import write_partitions
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError, AlignDeskWarning
from aligndesk.core.runtime.task import Task

ALIGNMENT = Alignment.from_sequences(["ACGTACGTA"] * 2)
SETS = "#NEXUS\nbegin sets; charset one = 1-6\\3 2-6\\3; charset two = 3 6-.; "
ONE, TWO = [0, 1, 3, 4], [2, 5, 6, 7, 8]


def partitions(path, text=None):
    if text is not None:
        path.write_text(text)
    found = partitions_of(ALIGNMENT, str(path), Task())
    return [(name, columns.tolist(), model) for name, columns, model in found]


@pytest.mark.parametrize(
    ("text", "models"),
    [
        ("DNA, one = 1-6\\3, 2-6\\3\r\n\r\nDNA, two = 3, 6 - 9\r\n", ("", "")),
        ("HKY{2}+F{1,1,1,2}, one=1-2,4-5\nGTR+G,two=3,6-9 # fast", ("HKY{2}+F{1,1,1,2}", "GTR+G")),
        (SETS + "end;", ("", "")),
        (SETS + "charset all = 1-9; charpartition p = HKY: one, GTR+G:two; end;", ("HKY", "GTR+G")),
        (SETS + "charset all = 1-9; partition favored = 2: one, two; end;", ("", "")),
        ("#nexus begin sets; charpartition genes = one: 1 2 4 5, two: 3 6-9; end;", ("", "")),
    ],
)
def test_every_form_gives_the_same_partitions(tmp_path, text, models):
    assert partitions(tmp_path / "p", text) == [("one", ONE, models[0]), ("two", TWO, models[1])]


@pytest.mark.parametrize("name", ["p.txt", "p.nex"])
def test_the_files_of_concat_are_read(tmp_path, name):
    sets = [("one", np.array(ONE)), ("two", np.array(TWO))]
    write_partitions(sets, ALIGNMENT.alphabet, tmp_path / name)
    assert partitions(tmp_path / name) == [("one", ONE, ""), ("two", TWO, "")]


def test_columns_that_are_left_out_get_a_partition(tmp_path):
    with pytest.warns(AlignDeskWarning, match="leave out 2 columns"):
        assert partitions(tmp_path / "p", "DNA, one = 1-7")[1] == ("rest", [7, 8], "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("DNA, a = 1-5\nDNA, b = 5-9", "Column 5 is in both a and b"),
        ("DNA, a = 1-5\nDNA, b = 6-10", "line 2: .*a column from 1 to 9"),
        ("a 1-5", "line 1: .*DNA, gene1 = 1-300"),
        ("#NEXUS\nbegin sets; end;", "defines no partition"),
    ],
)
def test_a_faulty_file_is_explained(tmp_path, text, message):
    with pytest.raises(AlignDeskError, match=message):
        partitions(tmp_path / "p", text)
