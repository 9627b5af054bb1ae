"""One protein chain with its coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1, I64x2
from aligndesk.core.structure.secondary import assign_secondary, close_pairs

ATOM = np.dtype(
    [
        ("name", "S4"),
        ("element", "S2"),
        ("residue_name", "S5"),
        ("chain", "S4"),
        ("number", "<i4"),  # the author's residue number
        ("insertion", "S1"),  # the author's insertion code
        ("residue", "<i4"),  # the index in the chain's sequence, or LIGAND
        ("hetero", "?"),
        ("position", "<f4", 3),  # in ångströms
        ("occupancy", "<f4"),
        ("b_factor", "<f4"),
    ]
)
LIGAND = -1

_LONGEST_STEP = 4.3  # ångströms between the Cα atoms of two bonded residues
_NEIGHBOURHOOD = 15.0


@dataclass(frozen=True, eq=False)
class Chain:
    """The observed residues of a protein chain, and the ligands that the file gives to it.

    Every residue has a Cα atom. There is one model and one conformer, and no water or hydrogen.
    A protein that its file has in pieces, such as insulin, may be one chain with several ids.
    """

    name: str  # what a row made of it is called
    file_name: str
    title: str
    sequence: str
    atoms: NDArray[Any]  # of the type ATOM
    declared_secondary: str = ""  # the file's own helices and strands, if it lists any
    predicted: bool = False  # whether the B-factor column holds pLDDT

    def __len__(self) -> int:
        return len(self.sequence)

    def positions(self, atom_name: str) -> F64x2:
        """The position of one atom of each residue, or NaN where the residue lacks it."""
        atoms = self.atoms[self._indices(atom_name)]
        found = np.full((len(self), 3), np.nan)
        found[atoms["residue"]] = atoms["position"]
        return found

    @cached_property
    def trace(self) -> F64x2:
        """The positions of the Cα atoms."""
        return self.positions("CA")

    @cached_property
    def bonded(self) -> Boolx1:
        """For each residue but the last, whether the next one follows without a break."""
        steps: F64x1 = np.linalg.norm(np.diff(self.trace, axis=0), axis=1)
        return steps < _LONGEST_STEP

    @cached_property
    def neighbours(self) -> I64x2:
        """The pairs of residues within 15 Å, both ways round, as two rows."""
        return np.ascontiguousarray(close_pairs(self.trace, _NEIGHBOURHOOD))

    @cached_property
    def b_factors(self) -> F64x1:
        """Each residue's B-factor or, in a predicted model, its pLDDT from 0 to 100."""
        values = self._alpha_carbons["b_factor"].astype(float)
        return values * 100 if self.predicted and values.max() <= 1 else values

    @property
    def secondary(self) -> str:
        """A letter for each residue: H for helix, E for strand and - for coil."""
        return self.declared_secondary or self.computed_secondary

    @cached_property
    def computed_secondary(self) -> str:
        """The same from the coordinates alone, whatever the file says."""
        nitrogen, carbon, oxygen = (self.positions(name) for name in ("N", "C", "O"))
        return assign_secondary(self.sequence, nitrogen, self.trace, carbon, oxygen, self.bonded)

    def chain_id(self, residue: int) -> str:
        return str(self._alpha_carbons[residue]["chain"].decode())

    def number(self, residue: int) -> str:
        """The author's number with its insertion code, such as `184A`."""
        atom = self._alpha_carbons[residue]
        return f"{atom['number']}{atom['insertion'].decode()}"

    def label(self, residue: int) -> str:
        """The residue as its author would cite it, such as `Tyr 184A, chain H`."""
        name = self._alpha_carbons[residue]["residue_name"].decode()
        text, chain_id = f"{name.capitalize()} {self.number(residue)}", self.chain_id(residue)
        return f"{text}, chain {chain_id}" if chain_id else text

    @cached_property
    def _alpha_carbons(self) -> NDArray[Any]:
        return self.atoms[self._indices("CA")]

    def _indices(self, atom_name: str) -> I64x1:
        named = self.atoms["name"] == atom_name.encode()
        return np.flatnonzero(named & (self.atoms["residue"] != LIGAND))


def joined(chains: Sequence[Chain], name: str) -> Chain:
    """Several chains of one file as one, end to end."""
    parts, offset = [], 0
    for chain in chains:
        parts.append(chain.atoms.copy())
        parts[-1]["residue"][chain.atoms["residue"] != LIGAND] += offset
        offset += len(chain)
    declared = [chain.declared_secondary for chain in chains]
    return replace(
        chains[0],
        name=name,
        sequence="".join(chain.sequence for chain in chains),
        atoms=np.concatenate(parts),
        declared_secondary="".join(declared) if all(declared) else "",
    )
