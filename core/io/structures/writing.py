"""Writing superposed structures, and scripts that colour them in PyMOL and ChimeraX."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import F64x2, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.files.decoding import reason_for
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.chain import LIGAND, Chain
from aligndesk.core.structure.superposition import transformed

_RESIDUES_PER_LINE = 60
_DISTINCT_COLOURS = [
    "#5b9be8",
    "#f5a445",
    "#5cc48a",
    "#e86f8a",
    "#a88be0",
    "#52c8d4",
    "#d9c84e",
    "#b98d6b",
    "#9aa7b8",
    "#a3cf5a",
]


class PosedChain(NamedTuple):
    """A chain as it is shown: under its row's name, moved, and with a colour for each residue."""

    name: str
    chain: Chain
    transform: F64x2
    colours: U8x2  # red, green and blue


def distinct_colour(number: int) -> str:
    """The colour, as `#rrggbb`, that tells a structure from the others."""
    return _DISTINCT_COLOURS[number % len(_DISTINCT_COLOURS)]


def write_superposed(chains: Sequence[PosedChain], folder: Path, stem: str, task: Task) -> None:
    """Write `STEM.pml` and `STEM.cxc` into `folder`, and a file for each chain below them.

    Those are in `STEM_structures`, as PDB, or as mmCIF where a name or number is too long for PDB.
    """
    inner = f"{_plain(stem)}_structures"
    try:
        (folder / inner).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AlignDeskError(f"Cannot make {folder / inner}: {reason_for(error)}.") from None
    files = [(f"{inner}/{n}", c) for n, c in zip(_file_names(chains), chains, strict=True)]
    for done, (name, posed) in enumerate(files):
        task.report(done / len(files))
        write_atomic(folder / name, _coordinates(posed).encode())
    for name, lines in ((f"{stem}.pml", _pymol(files)), (f"{stem}.cxc", _chimerax(files))):
        write_atomic(folder / name, "".join(f"{line}\n" for line in lines).encode())


def _file_names(chains: Sequence[PosedChain]) -> list[str]:
    """Distinct names with only characters that mean nothing to a shell or a script."""
    names: dict[str, str] = {}
    for posed in chains:
        stem = _plain(re.sub(r"(?i)\.(pdb|cif|ent)$", "", posed.name))[:60] or "structure"
        free = (stem if n == 1 else f"{stem}_{n}" for n in range(1, len(chains) + 2))
        stem = next(each for each in free if each.lower() not in names)
        names[stem.lower()] = f"{stem}.{'pdb' if _fits_pdb(posed.chain) else 'cif'}"
    return list(names.values())


def _plain(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", "_", text)


def _fits_pdb(chain: Chain) -> bool:
    atoms = chain.atoms
    return bool(
        len(atoms) < 100_000
        and np.char.str_len(atoms["chain"]).max() <= 1
        and np.char.str_len(atoms["residue_name"]).max() <= 3
        and -1000 < atoms["number"].min() <= atoms["number"].max() < 10_000
    )


def _chain_id(text: str) -> str:
    """Viewers have no plain way to select a blank chain id."""
    return _plain(text) or "A"


def _coordinates(posed: PosedChain) -> str:
    import gemmi

    atoms = posed.chain.atoms.copy()
    atoms["position"] = transformed(atoms["position"].astype(float), posed.transform)
    model = gemmi.Model(1)
    for chain_id, in_chain in groupby(atoms, lambda atom: atom["chain"].decode()):
        chain = gemmi.Chain(_chain_id(chain_id))
        for _, members in groupby(in_chain, lambda a: a[["number", "insertion", "residue_name"]]):
            residue = gemmi.Residue()
            for record in members:
                atom = gemmi.Atom()
                atom.name, atom.pos = record["name"].decode(), gemmi.Position(*record["position"])
                atom.element = gemmi.Element(record["element"].decode())
                atom.occ, atom.b_iso = float(record["occupancy"]), float(record["b_factor"])
                residue.add_atom(atom)
            residue.name = record["residue_name"].decode()
            residue.seqid = gemmi.SeqId(int(record["number"]), record["insertion"].decode() or " ")
            residue.het_flag = "H" if record["hetero"] else "A"
            kinds = gemmi.EntityType
            residue.entity_type = kinds.NonPolymer if record["residue"] == LIGAND else kinds.Polymer
            chain.add_residue(residue)
        model.add_chain(chain)
    structure = gemmi.Structure()
    structure.name = _plain(posed.name)
    structure.add_model(model)
    title = posed.chain.title + " (pLDDT as B-factors)" * posed.chain.predicted
    if title:
        structure.info["_struct.title"] = title.strip().encode("ascii", "replace").decode()
    structure.setup_entities()
    if _fits_pdb(posed.chain):
        return structure.make_pdb_string(gemmi.PdbWriteOptions(cryst1_record=False))
    structure.assign_label_seq_id(True)
    return structure.make_mmcif_document().as_string()


def _by_colour(posed: PosedChain) -> Iterator[tuple[tuple[int, ...], str, list[str]]]:
    """A colour, a chain id, and the numbers of some residues that have both."""
    groups: dict[tuple[tuple[int, ...], str], list[str]] = {}
    for residue, colour in enumerate(posed.colours.tolist()):
        key = tuple(colour), _chain_id(posed.chain.chain_id(residue))
        groups.setdefault(key, []).append(re.sub(r"[^-\w]", "", posed.chain.number(residue)))
    for (colour, chain_id), numbers in groups.items():
        for start in range(0, len(numbers), _RESIDUES_PER_LINE):
            yield colour, chain_id, numbers[start : start + _RESIDUES_PER_LINE]


def _pymol(files: Sequence[tuple[str, PosedChain]]) -> Iterator[str]:
    yield "# The structures as AlignDesk superposed and coloured them. Open this file in PyMOL."
    yield "/import os, pymol"
    yield "/cmd.cd(os.path.dirname(os.path.abspath(pymol.__script__)))"
    for number, (file_name, posed) in enumerate(files, 1):
        name = f"s{number}_{Path(file_name).stem}"  # a bare name could be one of PyMOL's words
        yield f"load {file_name}, {name}"
        yield f"as cartoon, {name}"
        yield f"show sticks, {name} and organic"
        yield f"show nb_spheres, {name} and inorganic"
        yield f"util.cbaw {name} and (organic or inorganic)"
        for colour, chain_id, numbers in _by_colour(posed):
            residues = "+".join(numbers).replace("-", "\\-")
            yield f"color 0x{bytes(colour).hex()}, {name} and chain {chain_id} and resi {residues}"
    yield from ("set cartoon_discrete_colors, on", "bg_color white", "orient")


def _chimerax(files: Sequence[tuple[str, PosedChain]]) -> Iterator[str]:
    yield "# The structures as AlignDesk superposed and coloured them. Open this file in ChimeraX."
    for number, (file_name, posed) in enumerate(files, 1001):  # clear of models already open
        yield f"open {file_name} id #{number}"
        for (red, green, blue), chain_id, numbers in _by_colour(posed):
            yield f"color #{number}/{chain_id}:{','.join(numbers)} rgb({red},{green},{blue})"
    models = f"#1001-{1000 + len(files)}"
    yield from (f"hide {models} & protein atoms", f"cartoon {models}", "set bgColor white", "view")
