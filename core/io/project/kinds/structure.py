"""A row's structure in a project: the atoms as packed records, and all else as JSON.

The atoms have the layout of `ATOM`, which is little-endian and must never change.
"""

from __future__ import annotations

import json

import numpy as np

from aligndesk.core.io.project.archive import (
    ArchiveReader,
    ArchiveWriter,
    Codec,
    Damage,
    field,
    list_of,
)
from aligndesk.core.io.project.contents import Record
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.chain import ATOM, LIGAND, Chain
from aligndesk.core.structure.mapping import UNOBSERVED, Structure
from aligndesk.core.structure.secondary import COIL, HELIX, STRAND

_TEXTS = ("name", "file_name", "title", "sequence", "declared_secondary")


def _write(structure: Structure, writer: ArchiveWriter, _task: Task) -> Record:
    chain = structure.chain
    labels = {key: getattr(chain, key) for key in (*_TEXTS, "predicted")}
    labels["residues"] = structure.residues.tolist()
    return {
        "atoms": writer.add("atoms", chain.atoms.tobytes()),
        "labels": writer.add("json", json.dumps(labels)),
    }


def _read(record: Record, reader: ArchiveReader, _task: Task) -> Structure:
    labels = json.loads(reader.text(field(record, "labels", str)))
    atoms = np.frombuffer(reader.data(field(record, "atoms", str)), ATOM).copy()
    name, file_name, title, sequence, secondary = (field(labels, key, str) for key in _TEXTS)
    residues = np.array(list_of(labels, "residues", int), np.int32)
    alpha_carbons = atoms["residue"][(atoms["name"] == b"CA") & (atoms["residue"] != LIGAND)]
    if (
        not (sequence.isascii() and sequence.isalpha())
        or not np.array_equal(alpha_carbons, np.arange(len(sequence)))
        or not np.isin(atoms["residue"], range(LIGAND, len(sequence))).all()
        or not np.isfinite(atoms["position"]).all()
        or len(secondary) not in (0, len(sequence))
        or secondary.strip(HELIX + STRAND + COIL)
        or not np.isin(residues, range(UNOBSERVED, len(sequence))).all()
    ):
        raise Damage("its atoms do not fit its sequence")
    predicted = field(labels, "predicted", bool)
    chain = Chain(name, file_name, title, sequence, atoms, secondary, predicted)
    return Structure(field(record, "row_id", int), chain, residues)


CODEC = Codec("structure", Structure, _write, _read)
