"""What mutations do to a protein: changed amino acids, frameshifts and early stops.

Codons are numbered as in the reference. A deletion is placed on the leftmost amino acids that
explain it as well as any. No change is reported for a codon that is unknown or out of frame.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import COMPLEMENT, GAP, Alphabet
from aligndesk.core.model.genes import Gene
from aligndesk.core.model.selection import runs_of
from aligndesk.core.model.translation import translate
from aligndesk.core.reference.notation import Mutation, MutationKind, numbered
from aligndesk.core.runtime.arrays import I64x1, U8x1

_UNKNOWN, _STOP = ord("X"), ord("*")


class _Indel(NamedTuple):
    """The codons `start` to `stop` hold gaps or insertions, and have `gain` more bases for it.

    An insertion between two codons has `start == stop`.
    """

    start: int
    stop: int
    gain: int


class CodingSequence:
    """A gene of the reference, which lies within its bases `start` to `stop`."""

    def __init__(self, gene: Gene, reference: U8x1) -> None:
        self._gene = gene
        self._protein = translate(gene.oriented(reference[gene.positions]), gene.code)
        self.start, self.stop = int(gene.positions.min()), int(gene.positions.max()) + 1
        # For each two bases that are read in turn, the site of an insertion between them.
        adjacent = np.abs(np.diff(gene.positions)) == 1
        self._sites = np.where(adjacent, np.maximum(gene.positions[:-1], gene.positions[1:]), -1)

    def changes(self, bases: U8x1, insertions: Mapping[int, U8x1]) -> Iterator[Mutation]:
        """The changes in a row that has these upper-case `bases` and `insertions`."""
        gene, reference = self._gene, self._protein
        own, inserted = gene.oriented(bases[gene.positions]), self._own(insertions)
        acids = translate(own, gene.code)
        added: dict[int, bytes] = {}
        shifted = []
        frame = since = 0
        for start, stop, gain in _indels(own, inserted):
            if not frame and not gain % 3:
                new = translate(_as_read(own, inserted, 3 * start, 3 * stop)[0], gene.code)
                self._replace(acids, added, start, stop, new)
                continue
            gapped = (own[3 * start : 3 * stop] == GAP).reshape(-1, 3).any(axis=1)
            acids[start:stop] = np.where(gapped, GAP, _UNKNOWN)
            if not frame:
                since = stop if gapped.any() else start
            frame = (frame + gain) % 3
            if not frame:
                shifted.append((since, start if gapped.any() else stop))
        if frame:
            shifted.append((since, len(acids)))
        shifted = [(start, stop) for start, stop in shifted if start < stop]
        for start, stop in shifted:
            acids[start:stop] = _UNKNOWN

        known = (acids != _UNKNOWN) & (reference != _UNKNOWN)
        changed = [
            (codon, 1, f"{chr(reference[codon])}{codon + 1}{chr(acids[codon])}")
            for codon in np.flatnonzero(known & (acids != reference)).tolist()
        ]
        changed += [(codon, 0, f"{codon}:{new.decode()}") for codon, new in added.items()]
        for codon, size, text in sorted(changed):
            first, stop = (codon, codon + 1) if size else (max(codon - 1, 0), codon + 1)
            yield self._mutation(MutationKind.AMINO_ACID, first, stop, text)
        for start, stop in shifted:
            yield self._mutation(MutationKind.FRAMESHIFT, start, stop, numbered(start, stop))
        if shifted or added or (acids[reference != _STOP] == _STOP).any():
            yield from self._early_stop(own, inserted)

    def alternatives(self, bases: U8x1, at: int) -> Iterator[str]:
        """What the codon with an ambiguity code `at` this base may mean, unless it is silent."""
        gene, meanings = self._gene, Alphabet.DNA.meanings
        own = gene.oriented(bases[gene.positions])
        for codon in np.unique(np.flatnonzero(gene.positions == at) // 3).tolist():
            letters = own[3 * codon : 3 * codon + 3].tobytes().decode()
            if len(letters) < 3 or {"N", "-"} & set(letters):
                continue
            spelled = "".join(map("".join, product(*(meanings[each] for each in letters))))
            acids = translate(np.frombuffer(spelled.encode(), np.uint8), gene.code)
            usual, possible = chr(self._protein[codon]), set(acids.tobytes().decode())
            if possible != {usual}:
                ordered = sorted(possible, key=lambda acid: (acid != usual, acid))
                yield f"{gene.name}:{usual}{codon + 1}{'/'.join(ordered)}"

    def _own(self, insertions: Mapping[int, U8x1]) -> dict[int, U8x1]:
        """The insertions within the gene, on its strand, by the number of its bases before them."""
        found = {}
        for site, letters in insertions.items():
            if self.start < site < self.stop:
                for before in (np.flatnonzero(self._sites == site) + 1).tolist():
                    turned = self._gene.reverse[before]
                    found[before] = COMPLEMENT[Alphabet.DNA][letters[::-1]] if turned else letters
        return dict(sorted(found.items()))

    def _replace(
        self, acids: U8x1, added: dict[int, bytes], start: int, stop: int, new: U8x1
    ) -> None:
        """Put the amino acids `new` in place of the codons `start` to `stop`."""
        reference, surplus = self._protein, len(new) - (stop - start)
        if surplus > 0:
            ahead = start < stop and new[0] != reference[start] and new[-1] == reference[stop - 1]
            acids[start:stop] = new[surplus:] if ahead else new[: stop - start]
            extra = new[:surplus] if ahead else new[stop - start :]
            site = start if ahead else stop
            added[site] = added.get(site, b"") + extra.tobytes()
            return
        acids[start:stop] = GAP
        acids[start : start + len(new)] = new
        last = start + len(new) - 1  # the amino acid before the gap, which may move to its end
        while surplus and last >= 0 and acids[last] != GAP:
            if last < start and acids[last] == _UNKNOWN:
                break
            if acids[last] == reference[last] != reference[last - surplus]:
                break
            acids[last - surplus], acids[last] = acids[last], GAP
            last -= 1

    def _early_stop(self, own: U8x1, inserted: Mapping[int, U8x1]) -> Iterator[Mutation]:
        """The first stop that the row's own reading frame meets where the reference has none."""
        read, origins = _as_read(own, inserted, 0, len(own))
        stops = np.flatnonzero(translate(read, self._gene.code) == _STOP)
        for codon in (origins[3 * stops] // 3).tolist():
            if self._protein[codon] != _STOP:
                yield self._mutation(MutationKind.EARLY_STOP, codon, codon + 1, str(codon + 1))
                return

    def _mutation(self, kind: MutationKind, start: int, stop: int, text: str) -> Mutation:
        positions = self._gene.positions[3 * start : 3 * stop]
        name = self._gene.name
        return Mutation(kind, int(positions.min()), int(positions.max()) + 1, f"{name}:{text}")


def _indels(own: U8x1, inserted: Mapping[int, U8x1]) -> list[_Indel]:
    """The gaps and insertions in order. Those that share a codon, or its edge, count as one."""
    deleted = runs_of(np.flatnonzero(own == GAP)).tolist()
    events = [(start, stop, start - stop) for start, stop in deleted]
    events += [(before, before, len(letters)) for before, letters in inserted.items()]
    indels: list[_Indel] = []
    after_insertion = False
    for start, stop, gain in sorted(events):
        indel = _Indel(start // 3, -(-stop // 3), gain)
        between_codons = indel.start == indel.stop
        if indels and indel.start < indels[-1].stop + (between_codons or after_insertion):
            earlier = indels.pop()
            indel = _Indel(earlier.start, indel.stop, earlier.gain + gain)
        indels.append(indel)
        after_insertion = between_codons
    return indels


def _as_read(own: U8x1, inserted: Mapping[int, U8x1], start: int, stop: int) -> tuple[U8x1, I64x1]:
    """The row's bases from `start` to `stop` of the gene, and where in the gene each lies."""
    inside = {before: letters for before, letters in inserted.items() if start <= before <= stop}
    sites = np.array([before for before, letters in inside.items() for _ in letters], np.int64)
    letters = np.insert(own[start:stop], sites - start, np.concatenate([own[:0], *inside.values()]))
    origins = np.insert(np.arange(start, stop), sites - start, sites)
    return letters[letters != GAP], origins[letters != GAP]
