import csv
import io

import numpy as np
import pytest

from aligndesk.core.io.tables.distances import to_phylip, to_square_csv
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Batch, Change, Overwrite, Resize, Rotate
from aligndesk.core.phylo.clustering.linkage import METHODS
from aligndesk.core.phylo.distance.matrix import RowDistances, distance_matrix
from aligndesk.core.phylo.distance.options import DistanceOptions
from aligndesk.core.runtime.errors import AlignDeskError, AlignDeskWarning
from aligndesk.core.runtime.task import Task
from tests.helpers import inferred, unwarned
from tests.oracles import phylo as oracle

CASES = [("AAACGGTT", model) for model in ("p", "jc", "k2p", "f81", "tn93")]
CASES += [(oracle.AMINO_ACIDS, model) for model in ("p", "poisson", "kimura")]


def measured(rows, alphabet=Alphabet.DNA, **options):
    alignment = Alignment.from_sequences(rows, list("abcdefgh"[: len(rows)]), alphabet=alphabet)
    warnings = []
    task = Task(on_warning=warnings.append)
    return distance_matrix(alignment, DistanceOptions(**options), task).values, warnings


@pytest.mark.parametrize("columns", [None, np.arange(37, 190, 2)])
@pytest.mark.parametrize("deletion", ["pairwise", "complete"])
@pytest.mark.parametrize(("letters", "model"), CASES)
def test_distances_follow_their_formulas(letters, model, deletion, columns):
    alignment = oracle.family(7, 203, letters=letters, rate=0.1)
    alignment.matrix[2, 50:60] = ord(alignment.alphabet.unknown)
    kept = [
        column
        for column in (range(alignment.width) if columns is None else columns)
        if deletion == "pairwise" or all(row[column] in letters for row in alignment)
    ]
    rows = ["".join(row[column] for column in kept) for row in alignment]
    expected = [[oracle.distance(model, a, b, rows, letters) for a in rows] for b in rows]
    options = DistanceOptions(distance=model, deletion=deletion)
    found = distance_matrix(alignment, options, Task(), columns)
    assert found.values == pytest.approx(np.array(expected))
    assert found.names == alignment.names


@pytest.mark.parametrize(("letters", "model"), [("ACGT", "k2p"), (oracle.AMINO_ACIDS, "poisson")])
def test_each_alphabet_has_its_default(letters, model):
    family = oracle.family(5, 100, letters=letters)
    chosen, default = (inferred(family, distance=d) for d in (model, None))
    assert default.newick() == chosen.newick()


def test_repeated_names_are_kept_with_a_warning():
    with pytest.warns(AlignDeskWarning, match="Several rows are called a;"):
        tree = inferred(Alignment.from_sequences(["ACGT"] * 3, list("aab")))
    assert tree.names == ["a", "a", "b"]


def test_case_and_uracil_make_no_difference():
    assert measured(["acgu", "ACGT", "ACGA"], distance="p")[0][0].tolist() == [0, 0, 0.25]


def test_tamura_nei_copes_with_bases_that_never_occur():
    square, warnings = measured(["AAAAAAAGGG", "AAAAAAGGGG"], distance="tn93")
    assert square == pytest.approx(measured(["AAAAAAAGGG", "AAAAAAGGGG"], distance="f81")[0])
    assert not warnings


def test_a_saturated_distance_is_finite_and_named():
    square, (warning,) = measured(["AAAA", "ACGT", "AAGT"], distance="jc")
    assert square[0, 1] == 3
    assert "saturated between a and b," in warning


@pytest.mark.parametrize(
    ("rows", "named"),
    [("AACA", "between c and each of a, b and d"), ("AACC", "in 4 pairs among a, b, c and d")],
)
def test_a_warning_points_at_the_row_to_blame(rows, named):
    assert named in measured(list(rows), distance="jc")[1][0]


def test_rows_without_a_shared_column_are_compared_through_a_third():
    square, (warning,) = measured(["ACGA----", "----ACGT", "ACGTACGT", "TTTTTTTT"], distance="p")
    assert square[0, 1] == 0.25
    assert "No column is shared between a and b;" in warning


@pytest.mark.parametrize("deletion", ["pairwise", "complete"])
def test_an_empty_row_is_named_and_spoils_no_other_distance(deletion):
    square, (warning,) = measured(["ACGT", "----", "ACGA"], distance="p", deletion=deletion)
    assert square[0].tolist() == [0, 1, 0.25]
    assert "no residue to compare in b;" in warning


def test_complete_deletion_of_everything_falls_back():
    square, (warning,) = measured(["-CG", "A-G", "AT-"], distance="p", deletion="complete")
    assert square[0].tolist() == [0, 0, 1]
    assert "pairwise deletion was used" in warning


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "rows",
    [
        ["ACGT"] * 5,
        ["ACGT", "TGCA"],
        ["--", "--", "--"],
        ["", ""],
        ["AC--", "--GT", "NNNN", "CA--"],
    ],
)
def test_awkward_input_gives_a_finite_tree(rows, method):
    alignment = Alignment.from_sequences(rows, alphabet=Alphabet.DNA)
    tree = inferred(alignment, method, unwarned(), distance="tn93", bootstrap=3)
    assert sorted(tree.names) == alignment.names
    assert np.isfinite(tree.lengths[1:]).all()
    assert (tree.lengths[1:] >= 0).all()


@pytest.mark.parametrize(
    ("rows", "distance", "message"),
    [
        (["ACGTAC", "ACG"], None, "align them first"),
        (["ACGT"], None, "at least two sequences"),
        (["ACGT", "ACGA"], "poisson", "does not apply to DNA"),
        (["MKLW", "MKLF"], "jc", "p, poisson, kimura and ml"),
    ],
)
def test_impossible_requests_are_explained(rows, distance, message):
    with pytest.raises(AlignDeskError, match=message):
        inferred(Alignment.from_sequences(rows), distance=distance)


def test_ties_do_not_depend_on_the_order_of_the_rows():
    alignment = oracle.family(30, 20, gaps=0)
    shuffled = alignment.take(np.random.default_rng(1).permutation(30))
    first, second = (inferred(each) for each in (alignment, shuffled))
    assert oracle.split_lengths(first) == oracle.split_lengths(second)


def edited(alignment, distances, edit):
    change = Change()
    edit.apply(alignment, change)
    distances.apply(change.patches)


@pytest.mark.parametrize("columns", [None, np.arange(10, 90)])
@pytest.mark.parametrize("deletion", ["pairwise", "complete"])
@pytest.mark.parametrize("model", ["k2p", "tn93"])
def test_updated_distances_equal_fresh_ones(model, deletion, columns):
    alignment, random = oracle.family(9, 125, gaps=0.01), np.random.default_rng(0)
    options, task = DistanceOptions(distance=model, deletion=deletion), unwarned()
    distances = RowDistances(alignment, options, columns)
    for step in range(12):
        rows, start = random.choice(9, 2, replace=False), int(random.integers(80, 120))
        width = alignment.width + 1
        insertion = Batch([Resize(width), Rotate(rows, start, width, 1)])
        typing = Overwrite(rows, start, np.full((2, 3), ord("G"), np.uint8))
        edited(alignment, distances, insertion if step % 2 else typing)
        fresh = RowDistances(alignment, options, columns)
        assert np.array_equal(distances.finite(task), fresh.finite(task))
        assert distances.fingerprint() == fresh.fingerprint()


def test_an_edit_measures_only_the_rows_it_changed():
    alignment = oracle.family(9, 100, gaps=0)
    distances = RowDistances(alignment, DistanceOptions())
    assert distances.refresh(Task()) == 9
    before, cells = distances.fingerprint(), alignment.matrix[[2, 5], 10:20]
    cells[0, 0] = ord("-")
    edited(alignment, distances, Overwrite(np.array([2, 5]), 10, cells))
    assert distances.refresh(Task()) == 1
    assert distances.refresh(Task()) == 0
    assert distances.fingerprint() != before


def test_tables_keep_small_numbers_and_disarm_formulas():
    names, square = ["=A1", 'b, "c"'], np.array([[0, 1e-7], [1e-7, 0]])
    header, first, _ = csv.reader(io.StringIO(to_square_csv(names, square)))
    assert header == ["", "'=A1", 'b, "c"']
    assert float(first[2]) == 1e-7
    assert to_phylip(names, square).splitlines() == [
        "    2",
        "=A1        0.0000000000 0.0000001000",
        'b,_"c"     0.0000001000 0.0000000000',
    ]


def test_the_gamma_correction_follows_its_formula():
    rows = ["A" * 10, "A" * 7 + "CCC"]
    square, _ = measured(rows, distance="jc", gamma=0.5)
    assert square[0, 1] == pytest.approx(0.75 * 0.5 * ((1 - 0.3 / 0.75) ** -2 - 1))
    assert measured(rows, distance="p", gamma=0.5)[1] == [
        "The gamma shape has no effect on the p distance."
    ]


def test_ml_distances_under_jukes_cantor_equal_the_formula():
    rows = [*oracle.family(5, 150, rate=0.2), "-" * 150]
    ml, formula = (measured(rows, distance=each, model="JC")[0] for each in ("ml", "jc"))
    assert ml == pytest.approx(formula, rel=1e-5)


def test_ml_distances_reach_proteins_that_kimura_saturates_on():
    rows = ["ILVMFYKRDEST" * 9 + "WWCCGGPPAAHH", "LVILYFRKEDTS" * 9 + "WWCCGGPPAAHH"]
    assert "saturated" in measured(rows, Alphabet.PROTEIN, distance="kimura")[1][0]
    square, warnings = measured(rows, Alphabet.PROTEIN, distance="ml", model="LG")
    pair = inferred(Alignment.from_sequences(rows), "ml", model="LG")
    assert square[0, 1] == pytest.approx(np.nansum(pair.lengths), rel=0.01)
    assert not warnings


def test_updated_ml_distances_equal_fresh_ones():
    alignment, options = oracle.family(6, 100), DistanceOptions(distance="ml", model="HKY+G")
    distances = RowDistances(alignment, options)
    distances.refresh(Task())
    edited(alignment, distances, Overwrite(np.array([2]), 10, np.full((1, 30), ord("G"), np.uint8)))
    assert np.array_equal(distances.finite(Task()), RowDistances(alignment, options).finite(Task()))
