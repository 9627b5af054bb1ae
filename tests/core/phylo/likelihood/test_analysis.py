"""Whole analyses: the search, awkward rows, given trees, model choice, partitions and supports."""

import itertools
import json

import numpy as np
import pytest

from aligndesk.core.api.files import read
from aligndesk.core.api.trees import infer_tree
from aligndesk.core.inference.likelihood import MAXIMUM_LIKELIHOOD
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.likelihood import gradient
from aligndesk.core.phylo.likelihood.options import LikelihoodOptions
from aligndesk.core.runtime import limits
from aligndesk.core.runtime.errors import AlignDeskError, AlignDeskWarning, Cancelled
from aligndesk.core.runtime.task import Task
from tests.helpers import inferred, tree_of
from tests.oracles import phylo as oracle

FAMILY = oracle.family(10, 300, rate=0.08)


def value_of(alignment, **options):
    return infer_tree(alignment, **options).report["log_likelihood"]


def evolved(kappa=1.0, rates=(1.0,), columns=1500):
    """Eight rows from a balanced tree under K2P. Column c has the rate rates[c % len(rates)]."""
    random = np.random.default_rng(3)
    rows = random.integers(4, size=(1, columns))
    for _ in range(3):
        rows = rows.repeat(2, axis=0)
        for _ in range(20):
            hit = random.random(rows.shape) < 0.005 * np.resize(rates, columns)
            change = random.choice([2, 1, 3], rows.shape, p=np.array([kappa, 1, 1]) / (kappa + 2))
            rows = rows ^ change * hit
    return Alignment("abcdefgh", np.frombuffer(b"ACGT", np.uint8)[rows])


def test_the_search_finds_the_best_of_all_trees_of_five_leaves():
    alignment = oracle.family(5, 40, rate=0.3)
    trees = {
        f"(({a},{b}),({c},{d}),{e});"
        for a, b, c, d, e in itertools.permutations(alignment.names)
        if a < b and c < d and a < c
    }
    values = [value_of(alignment, model="JC", start=t, fixed_topology=True) for t in trees]
    assert len(values) == 15
    assert value_of(alignment, model="JC") == pytest.approx(max(values), abs=0.01)


@pytest.mark.parametrize(("case", "iqtree"), [("dna_DS1", -6482.17), ("dna_DS5", -6727.56)])
def test_the_search_is_as_good_as_iqtree(shared, case, iqtree):
    path = shared / "data" / "phylo" / f"{case}.fasta"
    assert iqtree - 1 < value_of(path, model="GTR+F+G4") < iqtree + 1


def test_neither_threads_nor_the_order_of_rows_change_the_result(monkeypatch):
    monkeypatch.setattr(gradient, "_PRODUCTS_PER_PIECE", 8000)
    options = {"model": "HKY+G", "bootstrap": 100, "alrt": 100}
    one, three = (infer_tree(FAMILY, threads=threads, **options) for threads in (1, 3))
    assert (one.tree.newick(), one.report) == (three.tree.newick(), three.report)
    assert infer_tree(FAMILY.take(range(9, -1, -1)), **options).report == one.report


@pytest.mark.filterwarnings("ignore::aligndesk.AlignDeskWarning")
@pytest.mark.parametrize(
    "rows",
    [
        ["ACGT"] * 5,
        ["ACGT", "ACGT"],
        ["ACGT", "TGCA"],
        ["A", "C", "G", "T"],
        ["ACGT", "----"],
        ["AC--", "--GT", "NNNN", "CA--", "CA--"],
        ["MKLW", "MKLF", "MRLF"],
    ],
)
def test_awkward_input_gives_a_finite_tree(rows):
    result = infer_tree(Alignment.from_sequences(rows), bootstrap=10, alrt=10)
    assert sorted(result.tree.names) == [f"seq{n + 1}" for n in range(len(rows))]
    assert (result.tree.lengths[1:] >= 0).all()
    assert np.isfinite(result.tree.lengths[1:]).all()
    json.dumps(dict(result.report), allow_nan=False)


def test_two_rows_share_their_jukes_cantor_distance():
    tree = inferred(Alignment.from_sequences(["A" * 100, "A" * 80 + "C" * 20]), "ml", model="JC")
    assert tree.lengths[1:] == pytest.approx([-0.375 * np.log(1 - 0.2 / 0.75)] * 2, rel=0.01)


def test_identical_rows_are_sisters_and_an_empty_row_changes_nothing():
    rows = dict(zip(FAMILY.names, FAMILY, strict=True))
    more = rows | {"twin": FAMILY.text(0), "void": "-" * FAMILY.width}
    with pytest.warns(AlignDeskWarning, match="no residue in void"):
        result = infer_tree(more, model="K2P")
    twin = result.tree.labels.index("twin")
    pair = result.tree.children(result.tree.parents[twin])
    assert {result.tree.labels[leaf] for leaf in pair} == {"twin", FAMILY.names[0]}
    assert not result.tree.lengths[pair].any()
    assert result.report["log_likelihood"] == pytest.approx(value_of(rows, model="K2P"), abs=0.01)


def test_a_fixed_topology_is_kept_with_its_multifurcations():
    start = "((a,c,e),(b,d),(f,(g,h)));"
    tree = inferred(evolved(), "ml", model="JC", start=start, fixed_topology=True)
    assert oracle.split_lengths(tree).keys() == oracle.split_lengths(tree_of(start)).keys()


def test_a_starting_tree_is_completed_pruned_and_left_behind():
    with pytest.warns(AlignDeskWarning) as caught:
        tree = inferred(evolved(), "ml", model="JC", fast=True, start="((a,c,e),(b,x),(f,g));")
    assert [str(each.message) for each in caught] == [
        "Leaves that are no row were left out of the starting tree: x.",
        "Rows that the starting tree lacks were added to it: d and h.",
    ]
    true = tree_of("(((a,b),(c,d)),(e,f),(g,h));")
    assert oracle.split_lengths(tree).keys() == oracle.split_lengths(true).keys()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fixed_topology": True}, "needs a starting tree"),
        ({"start": "(a,b,c);", "fixed_topology": True}, "lacks d, e, f, g and h"),
        ({"start": "(x,y,z);"}, "No leaf of the starting tree is a row"),
        ({"start": "(a,b,c,d,e,f,g,h);", "fixed_lengths": True}, "branches without one"),
        ({"start": "(a,b,c);", "fixed_topology": True, "bootstrap": 9}, "needs a search"),
        ({"partitions": "charsets"}, "no character sets"),
    ],
)
def test_impossible_requests_are_explained(options, message):
    with pytest.raises(AlignDeskError, match=message):
        infer_tree(evolved(), **options)


def test_a_search_too_large_for_memory_is_refused_with_the_figure(monkeypatch):
    monkeypatch.setattr(limits, "memory_size", lambda: 10**8)
    letters = np.random.default_rng(0).choice(list(b"ACGT"), (500, 4000)).astype(np.uint8)
    with pytest.raises(AlignDeskError, match=r"needs about 0\.2 GB of memory, .* has 0\.1 GB"):
        infer_tree(Alignment(map(str, range(500)), letters))


@pytest.mark.parametrize(
    ("kappa", "rates", "names"),
    [(1, [1], {"JC"}), (8, [1], {"K2P"}), (8, [0.1, 0.4, 1, 4], {"K2P+G4", "K2P+R2"})],
)
def test_bic_chooses_the_model_that_made_the_data(kappa, rates, names):
    result = infer_tree(evolved(kappa, rates), fast=True)
    table = result.report["partitions"][0]["models"]
    assert result.report["model"] == table[0]["model"] in names
    assert table == sorted(table, key=lambda row: row["bic"])
    by_class = [result.column_rates[place::4].mean() for place in range(4)]
    assert by_class == pytest.approx([1] * 4) if len(rates) == 1 else by_class == sorted(by_class)


def test_the_choice_is_that_of_modelfinder(shared):
    report = infer_tree(shared / "data/phylo/aa_pythia21.fasta", fast=True).report
    assert report["model"] in ("FLU+I+G4", "FLU+G4")
    assert report["bic"] == pytest.approx(17113.1, abs=1)


def test_asc_recovers_the_lengths_from_the_variable_columns_alone():
    whole = evolved(columns=6000)
    snps = whole.with_matrix(whole.matrix[:, (whole.matrix != whole.matrix[0]).any(axis=0)])
    corrected = infer_tree(snps, model="auto+ASC", bootstrap=100, alrt=100)
    assert corrected.report["model"] == "JC+ASC"
    assert corrected.report["tree_length"] == pytest.approx(1.4, rel=0.1)
    assert infer_tree(snps, model="JC").report["tree_length"] > 1.8
    assert np.nanmin([*corrected.tree.named_supports.values()]) == 100
    with pytest.warns(AlignDeskWarning, match=f"leaves out {6000 - snps.width:,} columns"):
        value = value_of(whole, model="JC+ASC")
    assert value == pytest.approx(corrected.report["log_likelihood"], abs=0.05)
    with pytest.raises(AlignDeskError, match="columns that vary, and the alignment has none"):
        infer_tree(["ACGT", "ACGN", "ACRT"], model="JC+ASC")
    with pytest.raises(AlignDeskError, match="Distances cannot be corrected"):
        infer_tree(snps, "nj", distance="ml", model="JC+ASC")


def test_the_trees_of_an_ensemble_keep_the_partitions(tmp_path):
    """Fast columns favour ac|bd by chance, and only their own rate lets the slow ones win."""
    slow = ["AACC"] * 6 + ["GGGG", "TTTT", "AAAA", "CCCC"] * 100
    fast = ["".join(each) for each in itertools.product("ACGT", repeat=4)] + ["ACAC", "GTGT"] * 30
    rows = ["".join(row) for row in zip(*slow, *fast, strict=True)]
    alignment = Alignment.from_sequences(rows, list("abcd"))
    shifted = Alignment.from_sequences(["-" * 400 + row for row in rows], list("abcd"))
    (tmp_path / "sets").write_text(f"DNA, slow = 1-406\nDNA, fast = 407-{alignment.width}\n")
    options = {"model": "JC", "partitions": tmp_path / "sets"}
    assert set(oracle.split_lengths(inferred(alignment, "ml", model="JC"))) >= {frozenset("bd")}
    tree = infer_tree(alignment, ensemble=[shifted], **options).tree
    assert oracle.split_supports(tree) == {frozenset("cd"): 100}
    with pytest.raises(AlignDeskError, match="a has 700 residues and not 722"):
        infer_tree(
            alignment, ensemble=[alignment.with_matrix(alignment.matrix[:, :700])], **options
        )


def test_each_codon_position_gets_its_rate():
    report = infer_tree(evolved(rates=[0.5, 0.25, 2.25]), partitions="codons", fast=True).report
    assert [p["rate"] for p in report["partitions"]] == pytest.approx([0.5, 0.25, 2.25], rel=0.2)
    assert report["log_likelihood"] == sum(p["log_likelihood"] for p in report["partitions"])


def test_a_partition_file_names_its_models(shared):
    folder = shared / "data/phylo/partitioned"
    report = infer_tree(read(folder / "example.phy"), partitions=folder / "example.nex").report
    assert [p["model"] for p in report["partitions"]] == ["HKY+F", "GTR+F+G4", "GTR+F+G4"]
    assert report["log_likelihood"] == pytest.approx(-21784.34, abs=0.5)  # IQ-TREE's, with -p


def test_supports_tell_a_real_branch_from_a_tie():
    columns = ["AACCCC", "TTGGGT"] * 30 + ["AAGGAA"] * 4 + ["AAGAGA"] * 4 + ["TTTTTT"] * 200
    columns += ["T" * row + "G" + "T" * (5 - row) for row in range(6)] * 3
    alignment = Alignment.from_sequences(
        list(map("".join, zip(*columns, strict=True))), list("abcdef")
    )
    tree = inferred(alignment, "ml", model="JC", bootstrap=1000, alrt=1000)
    assert list(tree.named_supports) == ["SH-aLRT", "UFBoot"]
    for name, (low, high) in {"SH-aLRT": (0, 30), "UFBoot": (35, 65)}.items():
        supports = oracle.split_supports(tree.with_supports({name: tree.named_supports[name]}))
        assert supports[frozenset("cdef")] > 99
        (tie,) = (value for split, value in supports.items() if split in ({*"cd"}, {*"ce"}))
        assert low <= tie <= high


def test_the_sh_alrt_does_not_depend_on_how_a_polytomy_is_resolved():
    columns = ["AAACC"] * 5 + ["GGTTG"] * 4 + ["TTTTT"] * 200
    columns += ["T" * row + "G" + "T" * (4 - row) for row in range(5)] * 3
    rows = Alignment.from_sequences(list(map("".join, zip(*columns, strict=True))), list("abcde"))
    starts = "(((a,b),c),d,e);", "(((c,a),b),d,e);", "(((b,c),a),d,e);"
    trees = [
        inferred(rows, "ml", model="JC", start=s, fixed_topology=True, alrt=1000) for s in starts
    ]
    values = [oracle.split_supports(tree)[frozenset("de")] for tree in trees]
    assert values == pytest.approx([values[0]] * 3, abs=1)
    assert values[0] < 70


def test_a_search_shows_its_trees_and_can_be_cancelled():
    task, seen = Task(), []

    def preview(best):
        seen.append(best)
        if len(seen) == 2:
            task.cancel()

    options = LikelihoodOptions(model="HKY+G")
    with pytest.raises(Cancelled):
        MAXIMUM_LIKELIHOOD.resume(FAMILY, options, task, None, preview)
    resumed = MAXIMUM_LIKELIHOOD.resume(FAMILY.take(range(9)), options, Task(), seen[-1], preview)
    fresh = value_of(FAMILY.take(range(9)), model="HKY+G")
    assert resumed.report["log_likelihood"] == pytest.approx(fresh, abs=1)
    assert resumed.report["rounds"] == 0


def test_a_shifted_row_gets_a_bounded_branch_and_returns_to_its_place():
    alignment, options = evolved(rates=[0.1, 0.4, 1, 4]), LikelihoodOptions(model="K2P+I+G")
    shifted = alignment.copy()
    shifted.matrix[2] = np.roll(shifted.matrix[2], 1)
    results = [None]
    for each in (alignment, shifted, alignment):
        results.append(
            MAXIMUM_LIKELIHOOD.resume(each, options, Task(), results[-1], lambda _: None)
        )
    before, during, after = results[1:]
    assert 2 < np.nanmax(during.tree.lengths) < 10.001
    assert after.report["log_likelihood"] == pytest.approx(before.report["log_likelihood"], abs=0.2)
