import gzip
import os
import shutil
import struct
import subprocess
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from aligndesk.core.io.alignments.files import load, parse
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.io.structures.reading import parse_chains, read_chains
from aligndesk.core.io.structures.writing import PosedChain, write_superposed
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.chain import ATOM, LIGAND
from aligndesk.core.structure.mapping import as_rows, structures_of
from aligndesk.core.structure.superposition import IDENTITY
from tests.structures import FINGERS, atom_lines, finger, fingers, random_rotation

SEQUENCE = "RPYACPVESCDRRFSRSDELTRHIRIHTGQK"
CALCIUM = "HETATM 9001 CA    CA A 101      10.000  10.000  10.000  1.00 20.00          CA"
WATER = "HETATM 9002  O   HOH A 201      12.000  10.000  10.000  1.00 20.00           O"


def pdb(lines):
    return "\n".join([*lines, "END", ""]).encode()


def with_chain_id(lines, chain_id):
    return [line[:21] + chain_id + line[22:] for line in lines]


@pytest.mark.parametrize(
    "saved",
    [
        lambda data: data,
        gzip.compress,
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.decode().encode("utf-16"),
        lambda data: b"\xef\xbb\xbfREMARK   1 caf\xc3\xa9\n" + data,
        lambda data: data.replace(b"  ", " \xa0".encode()),
        lambda data: data.replace(b"HIS", b"HIE"),
        lambda data: pdb([f"{line:72}1ZAA{n:4}" for n, line in enumerate(atom_lines(), 1)]),
        lambda data: pdb([line for line in atom_lines() if line[12:16] == " CA "]),
        lambda data: pdb([line for line in atom_lines() for _ in range(2)]),
        lambda data: pdb(["MODEL 1", *atom_lines(), "ENDMDL", "MODEL 2", *atom_lines("1sp1")]),
    ],
)
def test_a_file_reads_alike_however_it_was_saved(saved):
    alignment = parse(saved(pdb(atom_lines())), "my finger.pdb").alignment
    assert (alignment.names, list(alignment)) == (["my_finger"], [SEQUENCE])
    chain = structures_of(alignment)[0].chain
    assert chain.trace == pytest.approx(finger().trace)
    assert chain.label(0) == "Arg 3, chain A"


def test_modified_residues_count_and_ions_are_ligands():
    lines = [
        f"HETATM{line[6:17]}{name}{line[20:]}" if (name := {5: "MSE", 9: "ZZZ"}.get(n)) else line
        for line in atom_lines()
        for n in [int(line[22:26])]
    ]
    (chain,) = parse_chains(pdb([*lines, CALCIUM, WATER]), "x.pdb")
    assert chain.sequence == "RPMACPXESC" + SEQUENCE[10:]
    assert chain.atoms["residue_name"][chain.atoms["residue"] == LIGAND].tolist() == [b"CA"]


def test_chains_are_rows_but_pieces_stay_together_in_a_family(tmp_path):
    first, second = atom_lines(), with_chain_id(atom_lines("1sp1"), "B")
    (tmp_path / "pieces.pdb").write_bytes(pdb(first + second))
    (tmp_path / "dimer.pdb").write_bytes(pdb(first + with_chain_id(first, "B")))
    (tmp_path / "entry.pdb").write_bytes(pdb(["COMPND    MOL_ID: 1;", *first, *second]))
    (tmp_path / "ions.pdb").write_bytes(pdb([CALCIUM]))
    (tmp_path / "._entry.pdb").write_bytes(b"\0\5\x16\7")
    assert load(tmp_path / "pieces.pdb").alignment.names == ["pieces_A", "pieces_B"]
    family = load(tmp_path)
    assert family.alignment.names == ["dimer_A", "dimer_B", "entry_A", "entry_B", "pieces"]
    assert family.alignment.lengths()[-1] == 31 + 29
    assert "Left out ions.pdb" in family.warnings[0]
    assert "pieces.pdb were joined" in family.warnings[1]


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (pdb([CALCIUM]), "has no protein chain"),
        (b"Not Found\n", "neither a PDB nor an mmCIF file"),
        (b"data_x\n_cell.length_a 5\n", "has no atoms"),
        (b"data_x\nloop_\n_atom_site.id\n_atom_site.x\n1 2 3\n", "damaged or incomplete"),
        (pdb([*atom_lines(), "ATOM    300  CA  GLY A  40       1.0"]), "damaged or incomplete"),
    ],
)
def test_a_bad_file_gets_a_clear_message(data, problem):
    with pytest.raises(AlignDeskError, match=f"bad.pdb .*{problem}"):
        parse(data, "bad.pdb")


@pytest.mark.parametrize("entry", ["1A8O", "1LCD", "1aki", "1dix", "1k6p", "1o1z"])
def test_pdb_and_mmcif_agree(entry, shared):
    files = (shared / "data/structures/awkward" / f"{entry}.{kind}" for kind in ("pdb", "cif"))
    for old, new in zip(*(read_chains([file], Task(1)) for file in files), strict=True):
        assert (old.name, old.sequence, old.secondary) == (new.name, new.sequence, new.secondary)
        assert "X" not in old.sequence
        assert old.trace == pytest.approx(new.trace)
        assert list(map(old.label, range(len(old)))) == list(map(new.label, range(len(new))))


def test_awkward_entries(shared):
    def chains(name):
        return read_chains([shared / "data/structures" / name], Task(1))

    (trypsin,) = chains("awkward/1GBT.cif")
    assert len(trypsin) == 223
    assert "184A" in map(trypsin.number, range(223))
    assert [len(each) for each in chains("awkward/1l2y.pdb")] == [20]
    assert [each.name for each in chains("awkward/4ZHL.cif")] == ["4ZHL_U", "4ZHL_P"]
    assert [each.predicted for each in (*chains("alphafold"), trypsin)] == [True] * 3 + [False]
    assert chains("alphafold")[0].secondary.count("E") > 60
    with pytest.raises(AlignDeskError, match="no protein chain, only DNA or RNA"):
        chains("awkward/4p5j.cif")


def test_computed_secondary_structure_is_close_to_that_of_dssp(shared):
    by_dssp = (  # mkdssp 4.2, with G and I as H
        "----HHHHHHHHHH----------HHHHHHHHHHHH------EEE-----EEE----EE--------------------HHHHH----"
        "HHHHHHHHHHH----HHHH-HHHHHHH----HHHHH-----"
    )
    (lysozyme,) = read_chains([shared / "data/structures/awkward/1aki.pdb"], Task(1))
    assert sum(map(str.__ne__, lysozyme.computed_secondary, by_dssp)) <= 5


def test_a_helix_is_found_with_and_without_the_backbone():
    trace = replace(finger(), atoms=finger().atoms[finger().atoms["name"] == b"CA"])
    for chain in (finger(), trace):
        assert chain.secondary[17:26] == "H" * 9
        assert "H" not in chain.secondary[:14]
    assert finger().secondary[2:4] == finger().secondary[12:14] == "EE"


def test_a_project_keeps_structures_and_a_damaged_one_costs_only_itself(tmp_path):
    alignment, path = as_rows(fingers()[:2]), tmp_path / "kept.aligndesk"
    write_project(path, [Item("fingers", alignment)], Task(1))
    (item,) = read_project(path, Task(1))
    for before, after in zip(alignment.attachments, item.content.attachments, strict=True):
        assert np.array_equal(before.residues, after.residues)
        assert np.array_equal(before.chain.atoms, after.chain.atoms)
        assert (before.row_id, before.chain.name) == (after.row_id, after.chain.name)

    with zipfile.ZipFile(path) as whole, zipfile.ZipFile(tmp_path / "cut", "w") as cut:
        for name in whole.namelist():
            cut.writestr(name, whole.read(name)[: 450 if name == "1.atoms" else None])
    warnings = []
    (item,) = read_project(tmp_path / "cut", Task(1, on_warning=warnings.append))
    assert list(structures_of(item.content)) == [1]
    assert "is damaged" in warnings[0]


def test_stored_atoms_keep_their_layout():
    record = struct.pack("<4s2s5s4si1si?5f", b"CA", b"C", b"GLY", b"H", 60, b"A", 7, 1, *range(5))
    (atom,) = np.frombuffer(record, ATOM)
    assert atom.tolist()[:8] == (b"CA", b"C", b"GLY", b"H", 60, b"A", 7, True)
    assert [*atom["position"], atom["occupancy"], atom["b_factor"]] == [0, 1, 2, 3, 4]


def exported(folder):
    """Two awkward chains, written in red with one blue residue."""
    odd = finger().atoms.copy()
    odd["number"] -= 5
    odd["insertion"][odd["residue"] == 4], odd["number"][odd["residue"] == 4] = b"A", 1
    long = finger().atoms.copy()
    long["chain"] = b"AAA"
    colours = np.array([(0, 0, 255) if k in (0, 4) else (255, 0, 0) for k in range(31)], np.uint8)
    turn = np.column_stack([random_rotation(1), (1, 2, 3)])
    posed = [
        PosedChain("a; delete all", replace(finger(), atoms=odd), turn, colours),
        PosedChain("A; delete all", replace(finger(), atoms=long), IDENTITY, colours),
    ]
    write_superposed(posed, folder, "view", Task(1))
    return turn


def test_superposed_files_read_back(tmp_path):
    turn = exported(tmp_path)
    long, odd = read_chains([tmp_path / "view_structures"], Task(1))
    assert (odd.file_name, long.file_name) == ("a__delete_all.pdb", "A__delete_all_2.cif")
    assert odd.trace == pytest.approx(finger().trace @ turn[:, :3].T + turn[:, 3], abs=1e-3)
    assert (odd.sequence, odd.number(4), long.chain_id(0)) == (SEQUENCE, "1A", "AAA")
    assert "color #1001/A:-2,1A rgb(0,0,255)" in (tmp_path / "view.cxc").read_text()


@pytest.mark.skipif(not shutil.which("pymol", path=os.defpath), reason="PyMOL is not installed")
def test_pymol_shows_the_same_colours(tmp_path):
    exported(tmp_path / "out")
    query = "iterate name CA, print('=', resi, color)"
    command = ["pymol", "-cq", tmp_path / "out/view.pml", "-d", query]
    system = {"PATH": os.defpath}  # Debian's launcher needs Debian's Python
    said = subprocess.run(command, capture_output=True, text=True, check=True, env=system).stdout
    assert "Error" not in said
    lines = [line.split() for line in said.splitlines() if line.startswith("=")]
    colours = [(words[1], int(words[-1]) & 0xFFFFFF) for words in lines]
    assert len(colours) == 62
    assert [number for number, colour in colours if colour != 0xFF0000] == ["-2", "1A", "3", "7"]


def test_the_example_folder_is_a_family():
    assert len(structures_of(load(FINGERS).alignment)) == 8
