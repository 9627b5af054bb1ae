"""Families whose repeats differ in number and order, with everything about them known."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import Copy, with_copies

AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"


class Residue(NamedTuple):
    letter: str
    site: tuple | None  # its type and its position in that type's ancestor, if it has one
    lineage: object  # shared by the residues that descend from one of the family's ancestor


class RepeatFamily(NamedTuple):
    sequences: Alignment  # with the true repeats as features
    copies: list
    residues: list  # of each row
    types: list  # of each residue of each row, or None


def repeat_family(seed, rows=8, types=2, change=0.12, events=0.8, letters=AMINO_ACIDS):
    """Split lineages in two until there are `rows`; each split substitutes `change` of the sites.

    The ancestor has two to four copies of each type, in tandem or with spacers, between two flanks.
    Along each branch, a copy is duplicated, lost or swapped with another `events` times on average.
    """
    random = np.random.default_rng(seed)

    def fresh(length, kind=None):
        picks = random.choice(list(letters), length)
        return [Residue(str(c), kind and (kind, n), object()) for n, c in enumerate(picks)]

    def mutated(part, rate):
        part = [
            each._replace(letter=str(random.choice(list(letters))))
            if random.random() < rate
            else each
            for each in part
        ]
        if len(part) > 15 and random.random() < rate * len(part) / 30:
            at, size = random.integers(4, len(part) - 7), random.integers(1, 4)
            part[at : at + size] = (
                [] if random.random() < 0.5 else fresh(size) + part[at : at + size]
            )
        return part

    def descendant(parts):
        parts = [(kind, mutated(part, change)) for kind, part in parts]
        for event in random.integers(3, size=random.poisson(events)):
            places = [n for n, (kind, _) in enumerate(parts) if kind]
            one, other = random.choice(places, 2, replace=False)
            if event == 0:
                parts.insert(one, parts[one])
            elif event == 1 and len(places) > 2:
                del parts[one]
            else:
                parts[one], parts[other] = parts[other], parts[one]
        return parts

    units = {kind: fresh(random.integers(24, 50), kind) for kind in "ABCDEF"[:types]}
    ancestor = [(None, fresh(random.integers(20, 70)))]
    for kind, unit in units.items():
        for _ in range(random.integers(2, 5)):
            copy = [each._replace(lineage=object()) for each in mutated(unit, 2 * change)]
            ancestor.append((kind, copy))
            if random.random() < 0.5:
                ancestor.append((None, fresh(random.integers(5, 40))))
    lineages = [[*ancestor, (None, fresh(random.integers(20, 70)))]]
    while len(lineages) < rows:
        parent = lineages.pop(0)
        lineages += [descendant(parent), descendant(parent)]
    return _family(lineages)


def _family(lineages):
    copies = []
    for row, parts in enumerate(lineages):
        stops = np.cumsum([len(part) for _, part in parts]).tolist()
        copies += [
            Copy(row, stop - len(part), stop, kind)
            for (kind, part), stop in zip(parts, stops, strict=True)
            if kind
        ]
    residues = [[each for _, part in parts for each in part] for parts in lineages]
    sequences = Alignment.from_sequences(["".join(r.letter for r in row) for row in residues])
    sequences.features = with_copies(sequences, copies)
    types = [[kind for kind, part in parts for _ in part] for parts in lineages]
    return RepeatFamily(sequences, copies, residues, types)


def pair_counts(family, alignment):
    """Aligned pairs: across a boundary, of one site of a repeat, and of one lineage."""
    columns = [[] for _ in range(alignment.width)]
    for row in range(len(alignment)):
        cells = zip(alignment.columns_of(row), family.residues[row], family.types[row], strict=True)
        for column, residue, kind in cells:
            columns[column].append((residue, kind))
    counts = Counter()
    for column in columns:
        for n, (one, kind) in enumerate(column):
            for other, other_kind in column[:n]:
                counts["misaligned"] += kind != other_kind
                counts["true"] += one.site is not None and one.site == other.site
                counts["orthologous"] += kind is not None and one.lineage is other.lineage
                counts["between"] += kind is None and one.lineage is other.lineage
    return counts


def boundary_agreement(true, found, tolerance=3):
    """How many found copies have both ends within `tolerance` residues of a true copy's."""
    return sum(
        any(
            one.row == other.row
            and max(abs(one.start - other.start), abs(one.stop - other.stop)) <= tolerance
            for one in true
        )
        for other in found
    )
