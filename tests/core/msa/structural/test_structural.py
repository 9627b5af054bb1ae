from dataclasses import replace

import numpy as np
import pytest

from aligndesk.core.io.alignments.files import load
from aligndesk.core.io.structures.reading import read_chains
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.rows import insert_rows
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import as_rows
from tests.helpers import run, script, unwarned
from tests.structures import finger, fingers, moved, random_rotation, without


def scrambled(chain, seed):
    """The same structure with an unrelated sequence."""
    letters = np.random.default_rng(seed).choice(list("ACDEFGHIKLMNQRSTVWY"), len(chain))
    return replace(chain, sequence="".join(letters))


def pairs(alignment, first=0, second=1):
    columns = alignment.columns_of(first), alignment.columns_of(second)
    return set(zip(*np.intersect1d(*columns, return_indices=True)[1:], strict=True))


def test_structure_alone_finds_the_alignment_through_a_missing_loop():
    other = moved(scrambled(without(finger(), 6, 9), 1), 2)
    true = {(k, k - 3 * (k > 8)) for k in range(31) if not 6 <= k <= 8}
    assert pairs(run("structure", as_rows([finger(), other])).alignment) == true
    assert pairs(run("auto", as_rows([finger(), other])).alignment) != true


def test_the_zinc_ligands_line_up():
    columns = set(zip(*run("structure", as_rows(fingers())).alignment, strict=True))
    assert {("C",) * 8, ("H",) * 8} <= columns


def test_the_result_depends_on_neither_threads_nor_position():
    expected = run("structure", as_rows(fingers())).alignment
    elsewhere = [moved(chain, seed) for seed, chain in enumerate(fingers())]
    assert run("structure", as_rows(elsewhere), Task(3)).alignment == expected


@pytest.mark.parametrize("subfamilies", [2, 64])
def test_two_structures_are_not_outvoted_by_many_rows_without(subfamilies):
    chains, rng = [scrambled(finger(), 1), scrambled(without(finger(), 0, 4), 2)], np.random
    rows, mutated = as_rows(chains), rng.default_rng(0).random((20, 31)) < 0.15
    relatives = [
        "".join(np.where(m[: len(c)], "A", list(c.sequence))) for c in chains for m in mutated
    ]
    insert_rows(rows, Alignment.from_sequences(relatives), 2).apply(rows, Change())
    aligned = run("structure", rows, subfamilies=subfamilies).alignment
    assert pairs(aligned) == {(k + 4, k) for k in range(27)}


def test_an_anchor_overrules_the_structures():
    rows = as_rows([finger(), finger("1sp2")])
    rows.features = (Feature("forced", (Span(0, 10, 12), Span(1, 20, 22)), Kind.ANCHOR),)
    assert {(10, 20), (11, 21)} <= pairs(run("structure", rows).alignment)


def test_tiny_chains_and_traces_of_alpha_carbons():
    trace = replace(finger("1sp2"), atoms=(a := finger("1sp2").atoms)[a["name"] == b"CA"])
    aligned = run("structure", as_rows([finger(), trace, without(finger(), 3, 31)])).alignment
    assert pairs(aligned) == {(k, k) for k in range(31)}


def test_both_sides_of_a_hinge_align(shared):
    (whole,) = read_chains([shared / "data/structures/families/calmodulin/3cln.pdb"], Task(1))
    atoms, pivot = whole.atoms.copy(), whole.trace[74]
    half = atoms["residue"] > 74
    atoms["position"][half] = (atoms["position"][half] - pivot) @ random_rotation(5) + pivot
    bent = scrambled(without(replace(whole, atoms=atoms), 72, 77), 0)
    found = pairs(run("structure", as_rows([whole, bent])).alignment)
    assert {(k, k - 5 * (k > 72)) for k in [*range(70), *range(80, 143)]} <= found


@pytest.mark.parametrize("family", ["ACPS", "protg", "ins"])
def test_hard_homstrad_families(family, shared):
    tool, folder = script(shared / "tools/accuracy.py"), shared / "data/homstrad"
    aligned = run("structure", load(folder / "in" / family, task=unwarned()).alignment).alignment
    rows = dict(zip(aligned.names, aligned, strict=True))
    assert tool.score(rows, tool.read_fasta(folder / "ref" / family))[0] > 0.88
