"""Small structures for tests: the zinc fingers that ship as an example, and changed copies."""

import gzip
from dataclasses import replace

import numpy as np

from aligndesk import resources
from aligndesk.core.io.structures.reading import read_chains
from aligndesk.core.runtime.task import Task

FINGERS = resources.FOLDER / "examples" / "zinc_fingers"


def fingers():
    return read_chains([FINGERS], Task(1))


def finger(name="1zaa1"):
    return read_chains([FINGERS / f"{name}.pdb.gz"], Task(1))[0]


def atom_lines(name="1zaa1"):
    text = gzip.decompress((FINGERS / f"{name}.pdb.gz").read_bytes()).decode()
    return [line for line in text.splitlines() if line.startswith("ATOM")]


def random_rotation(seed):
    rotation = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3))).Q
    return rotation * np.linalg.det(rotation)


def moved(chain, seed):
    """The chain, turned and shifted."""
    atoms = chain.atoms.copy()
    atoms["position"] = atoms["position"] @ random_rotation(seed) + 10 * seed
    return replace(chain, atoms=atoms)


def without(chain, start, stop):
    """The chain with some residues unobserved."""
    residue = chain.atoms["residue"]
    atoms = chain.atoms[(residue < start) | (residue >= stop)]
    atoms["residue"][atoms["residue"] >= stop] -= stop - start
    return replace(chain, atoms=atoms, sequence=chain.sequence[:start] + chain.sequence[stop:])
