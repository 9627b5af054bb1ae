import math
import re
from itertools import combinations

import dendropy
import numpy as np
import pytest

from aligndesk.core.model.alphabet import GAP
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.simulation.families import SimulationOptions, simulate
from tests.helpers import tree_of


def along(newick, **options):
    return simulate(SimulationOptions(**options), tree=tree_of(newick)).alignment


def test_the_seed_decides_the_family():
    first, again, other = (simulate(SimulationOptions(seed=n)).alignment for n in (4, 4, 5))
    assert first == again
    assert first != other


@pytest.mark.parametrize("count", [2, 9, 40])
def test_the_tree_has_the_wanted_mean_distance(count):
    alignment, tree = simulate(SimulationOptions(sequences=count, length=10, distance=80))
    distances = dendropy.Tree.get(
        data=tree.newick(), schema="newick"
    ).phylogenetic_distance_matrix()
    assert distances.mean_pairwise_distance() == pytest.approx(0.8)
    assert alignment.names == tree.names == [f"seq{n + 1}" for n in range(count)]


def test_nucleotides_diverge_as_kimuras_formula_says():
    a, b = along("(a:0.1,b:0.3);", alphabet="dna", length=100_000, indel_rate=0).codes()
    transitions, transversions = np.mean(a ^ b == 2), np.mean((a ^ b) & 1)
    distance = (
        -math.log(1 - 2 * transitions - transversions) / 2 - math.log(1 - 2 * transversions) / 4
    )
    assert distance == pytest.approx(0.4, rel=0.03)


@pytest.mark.parametrize(("distance", "identity"), [(1, 0.99), (80, 0.5), (250, 0.2)])
def test_proteins_diverge_as_in_dayhoffs_model(distance, identity):
    options = SimulationOptions(sequences=2, length=50_000, distance=distance, indel_rate=0)
    a, b = simulate(options).alignment.matrix
    assert np.mean(a == b) == pytest.approx(identity, abs=0.02)


def test_indels_come_at_the_wanted_rate():
    alignment = along("(a:0,b:0.1);", length=100_000, indel_rate=0.05)
    insertions, deletions = (re.findall("-+", row) for row in alignment)
    assert len(insertions) == pytest.approx(250, rel=0.2)
    assert len(deletions) == pytest.approx(250, rel=0.2)
    assert np.mean([len(gap) for gap in deletions]) == pytest.approx(5.5, rel=0.15)


def test_true_columns_hold_homologous_residues():
    options = SimulationOptions(sequences=8, length=3000, distance=5, indel_rate=0.5)
    matrix = simulate(options).alignment.matrix
    assert (matrix == GAP).mean() > 0.1
    assert (matrix != GAP).any(axis=0).all()
    for a, b in combinations(matrix, 2):
        assert (a == b)[(a != GAP) & (b != GAP)].mean() > 0.9


def test_no_sequence_is_deleted_altogether():
    options = SimulationOptions(sequences=50, length=2, indel_rate=1)
    assert simulate(options).alignment.lengths().min() > 0


@pytest.mark.parametrize("newick", ["(a,b);", "(a:1,b:-1);"])
def test_a_tree_needs_branch_lengths(newick):
    with pytest.raises(AlignDeskError, match="needs a length"):
        along(newick)
