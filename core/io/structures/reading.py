"""Reading the protein chains of PDB and mmCIF files, with gemmi."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.runtime.arrays import Boolx1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import (
    PathLike,
    decode,
    origin_of,
    read_bytes,
    reason_for,
)
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.core.structure.chain import ATOM, LIGAND, Chain, joined
from aligndesk.core.structure.secondary import COIL, HELIX, STRAND

if TYPE_CHECKING:
    import gemmi

EXTENSIONS = (".pdb", ".cif", ".mmcif", ".ent", ".pdb1", ".atm")

_PDB_ATOM = re.compile(rb"^(?:ATOM  |HETATM)[ \dA-Za-z*]{5} .{18}[ \d-]{4}\.\d", re.MULTILINE)
_PDB_HEADER = re.compile(rb"\AHEADER    .{40}\d\d-[A-Z]{3}-\d\d")
_MMCIF = re.compile(rb"\A(?:\s*#.*\n)*\s*data_.*\n(?:\s*#.*\n)*\s*(?:_|loop_)", re.IGNORECASE)
# Before 1996, columns 73 to 80 held the entry's code and a line number, and not the element.
_NUMBERED_LINE = re.compile(rb"^ATOM  .{66}\w{4}[ \dA-Z]{3}\d$", re.MULTILINE)
_MOLECULES = re.compile(rb"^(?:SEQRES|COMPND|_entity_poly)", re.MULTILINE)
_DSSP_STRAND = b" STRN "  # gemmi would give the helices of such a file, but not its strands
_PREDICTION = re.compile(rb"plddt|alphafold|colabfold|esmfold|_ma_qa_metric", re.IGNORECASE)
_PREDICTED_NAME = re.compile(r"^AF(DB)?[-_]|(^|_)(un)?relaxed_|^ranked_\d|alphafold|esmfold", re.I)
_EXPERIMENT = re.compile("DIFFRACTION|NMR|MICROSCOPY|CRYSTALLOGRAPHY")
# The names that simulation programs give to protonation states.
_FORCE_FIELD_NAMES = dict.fromkeys(("HID", "HIE", "HIP", "HSD", "HSE", "HSP"), "HIS") | {
    "CYX": "CYS",
    "CYM": "CYS",
    "ASH": "ASP",
    "GLH": "GLU",
    "LYN": "LYS",
}
_SHORTEST_CHAIN = 3
_PEPTIDE_BOND = 2.0  # ångströms at most


class NoProtein(AlignDeskError):
    """The file is sound, but holds only nucleic acids or small molecules."""


def holds_structure(head: bytes) -> bool:
    """Whether the beginning of a text is that of a PDB or mmCIF file."""
    return bool(_MMCIF.match(head) or _PDB_HEADER.match(head) or _PDB_ATOM.search(head))


def is_structure_name(path: PathLike) -> bool:
    return extension_of(path) in EXTENSIONS


def structure_files_in(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir(), key=str)  # Windows' paths would sort ignoring case
    except OSError as error:
        raise AlignDeskError(f"{folder} cannot be read: {reason_for(error)}.") from None
    # macOS leaves a hidden "._name.pdb" beside each file on foreign disks.
    return [each for each in entries if is_structure_name(each) and not each.name.startswith(".")]


def read_chains(paths: Iterable[PathLike], task: Task, *, join: bool = True) -> list[Chain]:
    """The protein chains of files and of the structure files in folders, with distinct names.

    Among several files, one without a protein chain is passed over with a warning. With `join`,
    one that holds a single protein in pieces gives one chain, so that it stays one family member.
    """
    files = list(dict.fromkeys(file for path in paths for file in _files_of(path)))
    chains: list[Chain] = []
    without_protein: list[str] = []
    in_pieces: list[str] = []
    for done, file in enumerate(files):
        task.report(done / len(files))
        origin = origin_of(file)
        text = decode(read_bytes(file), origin).data
        try:
            found = parse_chains(text, origin)
        except NoProtein:
            if len(files) == 1:
                raise
            without_protein.append(Path(origin).name)
            continue
        if join and len(files) > 1 and _are_pieces(found, text):
            in_pieces.append(Path(origin).name)
            found = [joined(found, _stem(origin))]
        chains += found
    if not chains:
        raise NoProtein(f"There is no protein chain in {listed(without_protein)}.")
    if without_protein:
        task.warn(f"Left out {listed(without_protein)}, where there is no protein chain.")
    if in_pieces:
        task.warn(
            f"The chains of {listed(in_pieces)} were joined end to end, as pieces of one protein. "
            "Read a file alone to get a row for each of its chains."
        )
    return _named_apart(chains)


def parse_chains(text: bytes, origin: str) -> list[Chain]:
    """The protein chains in the first model of a file's text.

    A lone chain is named by the file, and each of several by the file and its chain id.
    """
    structure = _first_model(text, origin)
    file_name, info = Path(origin).name, dict(structure.info)
    title = " ".join(info.get("_struct.title", "").split())
    predicted = not _EXPERIMENT.search(info.get("_exptl.method", "").upper()) and bool(
        _PREDICTION.search(text) or _PREDICTED_NAME.search(file_name)
    )
    parents = _FORCE_FIELD_NAMES | {m.res_id.name: m.parent_comp_id for m in structure.mod_residues}
    chains = []
    for atoms in _atoms_by_chain(structure):
        if not np.isfinite(atoms["position"]).all():
            raise AlignDeskError(f"{origin} has an atom whose coordinates are not numbers.")
        atoms, sequence = _with_residues(atoms, parents)
        if len(sequence) >= _SHORTEST_CHAIN:
            chain = Chain(_stem(origin), file_name, title, sequence, atoms, "", predicted)
            declared = "" if _DSSP_STRAND in text else _declared_secondary(structure, chain)
            chains.append(replace(chain, declared_secondary=declared))
    if not chains:
        raise NoProtein(f"{origin} has no protein chain{_other_content(structure)}.")
    if len(chains) > 1:
        chains = [replace(c, name=f"{c.name}_{c.chain_id(0)}".rstrip("_")) for c in chains]
    return chains


def _stem(origin: str) -> str:
    return "_".join(Path(re.sub(r"(?i)\.(gz|bz2|xz)$", "", origin)).stem.split())


def _are_pieces(chains: list[Chain], text: bytes) -> bool:
    """Whether a file is a domain that was cut out of an entry, as in SCOP and HOMSTRAD.

    Such a file does not describe its molecules, and none of its chains is a copy of another.
    """
    if len(chains) < 2 or chains[0].predicted or _MOLECULES.search(text):
        return False
    words = [{c.sequence[i : i + 3] for i in range(len(c) - 2)} for c in chains]
    return all(len(a & b) < 0.8 * max(len(a), len(b)) for a, b in combinations(words, 2))


def _files_of(path: PathLike) -> Sequence[PathLike]:
    if not Path(path).is_dir():
        return [path]
    if files := structure_files_in(Path(path)):
        return files
    raise AlignDeskError(f"{origin_of(path)} is a folder without PDB or mmCIF files.")


def _named_apart(chains: list[Chain]) -> list[Chain]:
    """Chains that share a name, as from `1abc.pdb` and `1abc.cif`, get `_2` and so on."""
    taken, seen = {chain.name for chain in chains}, Counter[str]()
    named = []
    for chain in chains:
        name = chain.name
        seen[name] += 1
        if seen[name] > 1:
            numbered = (f"{chain.name}_{number}" for number in range(2, len(taken) + 2))
            name = next(each for each in numbered if each not in taken)
            taken.add(name)
        named.append(replace(chain, name=name))
    return named


def _first_model(text: bytes, origin: str) -> gemmi.Structure:
    import gemmi

    if not text.isascii():  # PDB counts columns in bytes
        text = text.decode().replace("\xa0", " ").encode("ascii", "replace")
    if not holds_structure(text):
        raise AlignDeskError(f"{origin} is neither a PDB nor an mmCIF file.")
    try:
        if _MMCIF.match(text):
            structure = gemmi.read_structure_string(text, format=gemmi.CoorFormat.Mmcif)
        else:
            numbered = _NUMBERED_LINE.search(text) is not None
            structure = gemmi.read_pdb_string(text, max_line_length=72 if numbered else 0)
            structure.merge_chain_parts()
    except (RuntimeError, ValueError, IndexError) as error:
        problem = re.sub(r"^\w+:(\d+)\S*", r"line \1:", " ".join(str(error).split()))
        raise AlignDeskError(f"{origin} is damaged or incomplete ({problem[:160]}).") from None
    if not len(structure) or not structure[0].count_atom_sites():
        raise AlignDeskError(f"{origin} has no atoms with coordinates.")
    del structure[1:]
    structure.remove_alternative_conformations()
    structure.remove_hydrogens()
    structure.remove_waters()
    return structure


def _atoms_by_chain(structure: gemmi.Structure) -> list[NDArray[Any]]:
    import gemmi

    chain_ids = [chain.name.encode("ascii", "replace") for chain in structure[0]]
    sizes = [chain.count_atom_sites() for chain in structure[0]]
    for chain in structure[0]:  # the flat form has no room for long names
        chain.name = "A"
    flat: Any = gemmi.FlatStructure(structure)
    atoms = np.zeros(sum(sizes), ATOM)
    if len(atoms):
        flat.strings_as_numbers = False
        atoms["name"], atoms["residue_name"] = flat.atom_names, flat.residue_names
        atoms["element"], atoms["number"] = flat.element_names, flat.resnums
        atoms["insertion"] = np.where(flat.icodes > ord(" "), flat.icodes, 0).view("S1")
        atoms["hetero"] = flat.het_flags == ord("H")
        atoms["position"], atoms["occupancy"], atoms["b_factor"] = flat.pos, flat.occ, flat.b_iso
        atoms["b_factor"][~np.isfinite(atoms["b_factor"])] = 0
        atoms["chain"] = np.repeat(chain_ids, sizes)
    return [part for part in np.split(atoms, np.cumsum(sizes)[:-1]) if len(part)]


def _with_residues(atoms: NDArray[Any], parents: dict[str, str]) -> tuple[NDArray[Any], str]:
    """The atoms with their `residue` filled in, and the sequence.

    A group with a Cα atom is a residue if it is an amino acid in ATOM records, or if a peptide
    bond joins it to a neighbour. So selenomethionine counts, and calcium or free glycine does not.
    """
    keys = atoms[["number", "insertion", "residue_name"]]
    starts = np.append(True, keys[1:] != keys[:-1])
    group = np.cumsum(starts) - 1
    names = np.char.decode(atoms["residue_name"][starts], "latin-1").tolist()
    letters = np.array([_letter(parents.get(name) or name) for name in names])

    def position_of(name: bytes) -> NDArray[np.float64]:
        found = np.full((len(names), 3), np.nan)
        found[group[atoms["name"] == name]] = atoms["position"][atoms["name"] == name]
        return found

    bonds = np.linalg.norm(position_of(b"C")[:-1] - position_of(b"N")[1:], axis=1) < _PEPTIDE_BOND
    linked: Boolx1 = np.append(bonds, False) | np.append(False, bonds)
    hetero, has_alpha = atoms["hetero"][starts], np.isfinite(position_of(b"CA")[:, 0])
    is_amino_acid = (letters != "") & ~hetero
    if np.isnan(position_of(b"N")).all():  # a Cα trace has no bonds to go by
        is_amino_acid = letters != ""
    is_residue = has_alpha & (is_amino_acid | linked)
    atoms["residue"] = np.where(is_residue, np.cumsum(is_residue) - 1, LIGAND)[group]
    sequence = "".join(letter or "X" for letter in letters[is_residue].tolist())
    _, firsts = np.unique(group << 32 | atoms["name"].copy().view("u4"), return_index=True)
    kept = np.sort(firsts)  # an atom may be listed twice without being marked as an alternative
    return atoms[kept[(is_residue | (hetero & ~linked))[group[kept]]]], sequence


@cache
def _letter(residue_name: str) -> str:
    """The letter of an amino acid or of the one that it is made from, or else ""."""
    import gemmi

    known = gemmi.find_tabulated_residue(residue_name)
    return known.one_letter_code.upper().replace(" ", "X") if known.is_amino_acid() else ""


def _declared_secondary(structure: gemmi.Structure, chain: Chain) -> str:
    elements: list[tuple[str, Any]] = [(HELIX, helix) for helix in structure.helices]
    elements += [(STRAND, strand) for sheet in structure.sheets for strand in sheet.strands]
    elements = [each for each in elements if each[1].start.chain_name == chain.chain_id(0)]
    if not elements:
        return ""
    index = {chain.number(residue): residue for residue in range(len(chain))}
    states = np.full(len(chain), COIL)
    for state, element in elements:
        first, last = (index.get(str(end.res_id.seqid)) for end in (element.start, element.end))
        if first is not None and last is not None:
            states[first : last + 1] = state
    return "".join(states) if (states != COIL).any() else ""


def _other_content(structure: gemmi.Structure) -> str:
    import gemmi

    names = {residue.name for chain in structure[0] for residue in chain}
    if any(gemmi.find_tabulated_residue(name).is_nucleic_acid() for name in names):
        return ", only DNA or RNA"
    return ""
