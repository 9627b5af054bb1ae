"""Cutting primers off the ends of contigs, since their bases are not the sample's."""

from __future__ import annotations

import re

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, GAP, Alphabet
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import erase
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.sanger.consensus import consensus_of
from aligndesk.core.sanger.contig import overlap_aligner
from aligndesk.core.sanger.trace import contigs_of

COMMON = {
    "M13F": "TGTAAAACGACGGCCAGT",
    "M13R": "CAGGAAACAGCTATGAC",
    "LCO1490": "GGTCAACAAATCATAAAGATATTGG",
    "HCO2198": "TAAACTTCAGGGTGACCAAAAAATCA",
    "27F": "AGAGTTTGATCMTGGCTCAG",
    "1492R": "TACGGYTACCTTGTTACGACTT",
    "ITS1": "TCCGTAGGTGAACCTGCGG",
    "ITS4": "TCCTCCGCTTATTGATATGC",
}
_REACH = 70  # bases from the end, which hold a tailed primer
_LEAST_SCORE = 26  # that of 13 matches


def primers_named(text: str) -> dict[str, str]:
    """The primers by name, for "common", "none", or sequences separated by commas or spaces."""
    if text in ("common", "none", ""):
        return COMMON if text == "common" else {}
    primers = re.findall(r"[^\s,;]+", text.upper())
    for primer in primers:
        if primer.strip(Alphabet.DNA.symbols + "U") or not 15 <= len(primer) <= _REACH:
            raise AlignDeskError(
                f"A primer is 15 to {_REACH} bases, and {primer} is not. Give sequences, “common” "
                "or “none”."
            )
    return {primer: primer for primer in primers}


def cut_primers(assembly: Alignment, primers: dict[str, str]) -> list[str]:
    """Erase each primer at a contig's end, and all that lies outside it. Return their names."""
    found, blocks = [], []
    for reads in contigs_of(assembly).values() if primers else ():
        letters, rows = consensus_of(assembly, reads).letters, np.array(list(reads))
        columns = np.flatnonzero(letters != GAP)
        if len(columns) < 3 * _REACH:
            continue
        bases = letters[columns]
        length, name = _primer_at_start(bases, primers)
        if length:
            found.append(name)
            blocks.append(Block(rows, 0, int(columns[length])))
        length, name = _primer_at_start(COMPLEMENT[Alphabet.DNA][bases[::-1]], primers)
        if length:
            found.append(name)
            blocks.append(Block(rows, int(columns[-length - 1]) + 1, assembly.width))
    if blocks:
        erase(assembly, blocks).apply(assembly, Change())
    return list(dict.fromkeys(found))


def _primer_at_start(letters: U8x1, primers: dict[str, str]) -> tuple[int, str]:
    """The number of bases up to the end of the innermost primer, which may be cut short, or 0."""
    start, ends = Alphabet.DNA.encode(letters[:_REACH]).astype(np.int32), [(0, "")]
    for name, primer in primers.items():
        codes = Alphabet.DNA.encode(np.frombuffer(primer.encode(), np.uint8)).astype(np.int32)
        best = overlap_aligner().align(start, codes)[0]
        ours, theirs = best.indices
        paired = np.count_nonzero((ours >= 0) & (theirs >= 0))
        if best.score >= max(_LEAST_SCORE, 1.2 * paired) and theirs[-1] < 0:
            ends.append((int(ours[theirs >= 0].max()) + 1, name))
    return max(ends)
