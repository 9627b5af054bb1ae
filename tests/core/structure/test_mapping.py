from dataclasses import replace

import numpy as np
import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits import residues, rows
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.selection import Block
from aligndesk.core.msa.adding import add_sequences, merge_alignments
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import as_rows, attach, placed_chains, structures_of
from tests.structures import finger, fingers, without


def mapped(row, chain):
    (match,) = attach(Alignment.from_sequences([row]), [chain], Task(1)).matches
    return match.residues.tolist()


def seen_in_structures(alignment):
    """Each row as its structure spells it, with a gap wherever it has no residue."""
    return {
        alignment.names[each.row]: "".join((each.chain.sequence + "-")[k] for k in each.residues)
        for each in placed_chains(alignment)
    }


def texts(alignment):
    return dict(zip(alignment.names, alignment, strict=True))


def test_a_chain_maps_into_a_longer_row_through_gaps_case_and_mutations():
    chain = finger()
    mutant = "W" + chain.sequence[1:10] + "W" + chain.sequence[11:]
    assert mapped(mutant, chain) == list(range(len(chain)))
    rows = Alignment.from_sequences([mutant], ["mutant"])
    assert "1zaa1 from mutant at 2 residues" in attach(rows, [chain], Task(1)).differences(rows)
    row = "MSHHHH--" + chain.sequence[:9].lower() + "-" + chain.sequence[9:] + "GGS"
    assert mapped(row, chain) == [-1] * 6 + list(range(len(chain))) + [-1] * 3


def test_unobserved_residues_fall_at_the_break_even_in_a_repeat():
    whole = replace(finger(), sequence="RPYACPVESAAAAAAAARSDELTRHIRIHTG")
    for start in (9, 11, 14):
        expected = [*range(start), -1, -1, -1, *range(start, len(whole) - 3)]
        assert mapped(whole.sequence, without(whole, start, start + 3)) == expected


def test_each_chain_finds_its_own_row_and_copies_go_by_name():
    chains = fingers()
    alignment = Alignment.from_sequences([chain.sequence for chain in chains[::-1]])
    found = attach(alignment, chains, Task(1))
    assert [match.chain for match in found.matches] == chains[::-1]

    twins = [replace(finger(), name=name) for name in ("a", "b", "c")]
    alignment = Alignment.from_sequences([twins[0].sequence] * 2, ["b", "a"])
    found = attach(alignment, twins, Task(1))
    assert [match.chain.name for match in found.matches] == ["b", "a"]
    assert not found.strangers


def test_pieces_of_one_protein_attach_together_in_the_order_of_the_row():
    first, second, other = (
        replace(finger(n), file_name="x.pdb") for n in ("1sp1", "1zfd", "2drp1")
    )
    rows = Alignment.from_sequences([first.sequence + "WWWW" + second.sequence, other.sequence])
    found = attach(rows, [second, replace(second), other, first], Task(1))
    assert [match.chain.sequence for match in found.matches] == [
        first.sequence + second.sequence,
        other.sequence,
    ]
    assert found.matches[0].residues.tolist() == [*range(29), -1, -1, -1, -1, *range(29, 61)]
    assert not found.strangers


def test_a_relative_is_not_taken_for_the_same_protein():
    alignment = Alignment.from_sequences([finger("1sp1").sequence], ["sp1"])
    found = attach(alignment, [finger()], Task(1))
    assert not found.matches
    assert found.complaint(alignment).startswith("1zaa1 matches no row.")
    with pytest.raises(AlignDeskError, match="belong to protein sequences"):
        attach(Alignment.from_sequences(["ACGTACGT"]), [finger()], Task(1))


def test_the_mapping_follows_residue_edits_and_their_undo():
    alignment = as_rows(fingers())
    original, undo = seen_in_structures(alignment), []
    gaps = np.full((1, 3), ord("-"), np.uint8)
    for build in (
        lambda: residues.erase(alignment, [Block.of([0, 2], 3, 7)]),
        lambda: residues.delete_columns(alignment, np.array([0, 10, 11, 20])),
        lambda: rows.duplicate_rows(alignment, np.array([2])),
        lambda: rows.delete_rows(alignment, np.array([1])),
        lambda: residues.overtype(alignment, np.array([2]), 12, gaps),
        lambda: rows.insert_rows(alignment, as_rows([replace(finger(), name="new")]), 1),
    ):
        undo.append(build().apply(alignment, Change()))
        assert seen_in_structures(alignment) == texts(alignment)
    for edit in reversed(undo):
        edit.apply(alignment, Change())
        assert seen_in_structures(alignment) == texts(alignment)
    assert seen_in_structures(alignment) == original


def test_a_mutation_keeps_its_place_and_an_insertion_has_none():
    alignment = as_rows([finger()])
    residues.erase(alignment, [Block.of([0], 2, 3)]).apply(alignment, Change())
    typed = np.frombuffer(b"WW", np.uint8)[None]
    residues.overtype(alignment, np.array([0]), 1, typed).apply(alignment, Change())
    assert structures_of(alignment)[0].residues[:5].tolist() == [0, 1, -1, 3, 4]


def test_a_new_row_does_not_inherit_the_structure_of_a_deleted_one():
    alignment = as_rows(fingers()[:2])
    rows.delete_rows(alignment, np.array([1])).apply(alignment, Change())
    rows.insert_rows(alignment, Alignment.from_sequences(["MKV"]), 1).apply(alignment, Change())
    assert list(structures_of(alignment)) == [0]


@pytest.mark.parametrize("join", [add_sequences, merge_alignments])
def test_excerpts_and_merges_keep_structures(join):
    first = as_rows(fingers()[:4]).excerpt(Block.of([1, 3], 4, 25))
    merged = join(first, rows.with_fresh_ids(as_rows(fingers()[4:]), first), Task(1))
    assert len(merged) == 6
    assert seen_in_structures(merged) == texts(merged)
