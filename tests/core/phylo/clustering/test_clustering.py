import io

import dendropy
import numpy as np
import pytest

from aligndesk.core.io.tables.distances import to_square_csv
from aligndesk.core.phylo.clustering import neighbor_joining
from aligndesk.core.phylo.clustering.linkage import METHODS, join
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.rooting import depths, drawn_lengths
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.task import Task
from tests.oracles import phylo as oracle


def noisy(count, seed, noise):
    """Distances that are additive, far from it, or anything between."""
    names = [f"t{n}" for n in range(count)]
    errors = np.triu(np.random.default_rng(seed).uniform(0, noise, (count, count)), 1)
    return oracle.path_lengths(oracle.random_tree(count, seed), names) + errors + errors.T, names


@pytest.mark.parametrize("method", ["nj", "bionj"])
@pytest.mark.parametrize("count", [2, 3, 4, 17, 200])
def test_additive_distances_give_back_their_tree(method, count):
    tree = join(*noisy(count, count, 0), method)
    expected = oracle.split_lengths(oracle.random_tree(count, count))
    assert oracle.split_lengths(tree) == pytest.approx(expected)
    assert not tree.rooted
    assert len(tree.children(0)) == min(count, 3)


@pytest.mark.parametrize("noise", [0.1, 3, 100])
@pytest.mark.parametrize("seed", range(6))
def test_the_bounded_search_joins_what_the_full_search_joins(seed, noise):
    square, names = noisy(10 + 10 * seed, seed, noise)
    expected = oracle.neighbour_joining(square, names)
    assert oracle.split_lengths(join(square, names)) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("noise", [0.1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_bionj_follows_its_recurrence(seed, noise):
    square, names = noisy(30, seed, noise)
    # Of four clusters, two pairs always tie, and BIONJ's last lengths depend on which is taken.
    expected = oracle.neighbour_joining(square, names, bionj=True, until=4)
    found = oracle.split_lengths(join(square, names, "bionj"))
    assert {split: found[split] for split in expected} == pytest.approx(expected, abs=1e-5)
    assert found != pytest.approx(oracle.split_lengths(join(square, names)), abs=1e-3)


@pytest.mark.parametrize("method", ["upgma", "wpgma", "single", "complete"])
@pytest.mark.parametrize("seed", range(3))
def test_linkage_follows_its_definition(method, seed):
    square, names = noisy(20, seed, 2)
    tree = join(square, names, method)
    depth = depths(tree, drawn_lengths(tree))
    heights = zip(oracle.clades(tree), depth.max() - depth, strict=True)
    found = {clade: height for clade, height in heights if len(clade) > 1}
    assert found == pytest.approx(oracle.linkage(square, names, method))
    assert tree.rooted


@pytest.mark.parametrize("method", ["nj", "upgma"])
def test_topology_and_lengths_are_dendropys(method):
    square, names = noisy(40, 5, 1.5)
    matrix = dendropy.PhylogeneticDistanceMatrix.from_csv(io.StringIO(to_square_csv(names, square)))
    (theirs,) = parse_newick(getattr(matrix, f"{method}_tree")().as_string("newick"), "DendroPy")
    expected = {split: max(length, 0) for split, length in oracle.split_lengths(theirs).items()}
    assert oracle.split_lengths(join(square, names, method)) == pytest.approx(expected, abs=1e-8)


def test_a_negative_length_becomes_zero_and_the_others_stay():
    tree = join([[0, 1, 1], [1, 0, 4], [1, 4, 0]], "abc")
    assert dict(zip(tree.names, tree.lengths[tree.leaves], strict=True)) == {"a": 0, "b": 2, "c": 2}


@pytest.mark.parametrize("method", METHODS)
def test_ties_fall_to_the_earliest_pair(method):
    tree = join(1 - np.eye(6), "abcdef", method)
    assert frozenset("ab") in oracle.clades(tree)


def test_joining_can_be_cancelled_between_pieces_of_work():
    count = 2 * int((neighbor_joining._CELLS_PER_CALL / 10) ** 0.5)
    points = np.random.default_rng(0).random(count)
    seen = []
    task = Task(on_progress=lambda fraction, _: (seen.append(fraction), task.cancel()))
    with pytest.raises(Cancelled):
        join(np.abs(points[:, None] - points), list(map(str, range(count))), "nj", task)
    assert seen[0] < 1


@pytest.mark.parametrize(
    ("square", "names", "method", "message"),
    [
        ([[0]], "a", "nj", "at least two sequences"),
        ([[0, np.nan], [np.nan, 0]], "ab", "nj", "finite distance"),
        ([[0, 1], [1, 0]], "abc", "nj", "finite distance"),
        ([[0, 1], [1, 0]], "ab", "ml", "must be one of nj"),
    ],
)
def test_bad_input_is_named(square, names, method, message):
    with pytest.raises(AlignDeskError, match=message):
        join(square, names, method)
