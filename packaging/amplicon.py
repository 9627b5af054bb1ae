"""Simulate resources/examples/amplicon*: a gene, and Sanger reads of three samples of it."""

from __future__ import annotations

import gzip
import struct

import numpy as np
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import reverse_complement

from aligndesk import Alphabet, resources

BASES = "ACGT"
FLANK, CODONS = 60, 180
SPACING = 12  # samples from one peak to the next
POOR_START, POOR_END = 22, 45  # calls


def simulate_gene(random: np.random.Generator) -> str:
    before, after = ("".join(random.choice(list(BASES), FLANK)) for _ in range(2))
    codons = random.choice(sorted(unambiguous_dna_by_id[1].forward_table), CODONS - 2)
    codons[[40, 86, 119, 120, 121, 139]] = "GAG", "CGT", "GCA", "TTC", "GGT", "CTG"
    return f"{before}ATG{''.join(codons)}TAA{after}"


def changed(text: str, codon: int, new: str) -> str:
    """`codon` counts from 1, as in a protein's name of the change."""
    start = FLANK + 3 * (codon - 1)
    return text[:start] + new + text[start + 3 :]


def sequenced(template: str, random: np.random.Generator, blob: int | None = None) -> bytes:
    """An SCF file. Peaks widen and fade along the read, and both its ends are noisy.

    An ambiguity code gives two peaks. A blob of free dye makes the call at `blob` wrong.
    """
    count = len(template)
    places = np.arange(count)
    peaks = SPACING * (places + 1) + random.integers(-1, 2, count)
    poor = np.maximum(1 - places / (1.5 * POOR_START), 1 - places[::-1] / (1.5 * POOR_END)).clip(0)
    true = np.array([[base in Alphabet.DNA.meanings[each] for base in BASES] for each in template])
    heights = true / true.sum(axis=1, keepdims=True) * random.uniform(0.6, 1, (count, 4))
    heights += random.exponential(0.012 + 0.55 * poor[:, None] ** 1.5, (count, 4))
    widths = np.repeat((3.1 + 1.2 * places / count + 3 * poor)[:, None], 4, axis=1)
    if blob is not None:
        dye = BASES.index("T" if template[blob] != "T" else "C")
        heights[blob, dye], widths[blob, dye] = 1.1, 9
    samples = np.arange(SPACING * (count + 1))
    curves = np.exp(-(((samples - peaks[:, None, None]) / widths[:, :, None]) ** 2))
    signal = np.einsum("cb,cbs->sb", heights, curves) * np.linspace(190, 110, len(samples))[:, None]

    second, first = np.sort(heights, axis=1)[:, -2:].T
    qualities = ((1 - second / first) * (60 - 14 * places / count) * (1 - poor) ** 4).clip(2)
    calls = np.zeros(count, [("peak", ">u4"), ("odds", "u1", 4), ("base", "S1"), ("", "u1", 3)])
    calls["peak"], calls["odds"] = peaks, qualities[:, None]
    calls["base"] = np.where(qualities < 4, "N", np.array(list(BASES))[heights.argmax(axis=1)])
    sizes = len(samples), 128, count, 0, 0, 128 + signal.size, 0, 0
    header = struct.pack(">4s8I4sI", b".scf", *sizes, b"2.00", 1).ljust(128, b"\0")
    return b"".join((header, signal.clip(max=255).astype(np.uint8).tobytes(), calls.tobytes()))


if __name__ == "__main__":
    generator, folder = np.random.default_rng(5), resources.FOLDER / "examples"
    gene = simulate_gene(generator)
    (folder / "amplicon.fasta").write_text(f">reference\n{gene}\n", "utf-8")
    cds = "reference", ".", "CDS", FLANK + 1, FLANK + 3 * CODONS, ".", "+", 0, "ID=simA;Name=simA"
    line = "\t".join(map(str, cds))
    (folder / "amplicon.gff3").write_text(f"##gff-version 3\n{line}\n", "utf-8")
    (folder / "amplicon").mkdir(exist_ok=True)
    for name, sample, blob_at in (
        ("sample1", changed(gene, 42, "GTG"), 250),  # E42V
        ("sample2", changed(gene, 88, "YGT"), None),  # R88C, in one of two alleles
        ("sample3", changed(changed(gene, 141, "CTA"), 122, ""), None),  # silent, and F122 lost
    ):
        for end, data in (
            ("F", sequenced(sample[:-50], generator, blob_at)),
            ("R", sequenced(reverse_complement(sample[50:]), generator)),
        ):
            (folder / "amplicon" / f"{name}_{end}.scf.gz").write_bytes(gzip.compress(data, mtime=0))
