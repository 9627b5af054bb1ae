"""Alignment to a reference, mutations, and codon alignment."""

import csv
import random
import re
import tempfile
from pathlib import Path

import numpy as np

from aligndesk.core import Alignment, compare, read
from aligndesk.core.io.reference import annotate_reference
from aligndesk.core.model.translation import translate
from aligndesk.core.msa.codons.aligning import align_codons
from aligndesk.core.msa.registry import find_method
from aligndesk.core.msa.run import run_default
from aligndesk.core.reference.mutations import mutations_against
from aligndesk.core.runtime.options import Options
from tests.benchmarks._harness import ALIGNDESK, figure, program, shared, usage
from tests.helpers import unwarned
from tests.oracles.genes import gene_family, rebuilt

GAP = ord("-")


def _by_codons(sequences):
    return align_codons(sequences, find_method("auto"), Options(), unwarned())


def _from_first_base(sequences):
    """Codon alignment without a search for frames: each row is read from its first base."""
    proteins = [
        translate(sequences.residues(row)).tobytes().decode() for row in range(len(sequences))
    ]
    aligned = run_default(Alignment.from_sequences(proteins, alphabet="protein"), unwarned())
    occupied = (aligned.alignment.matrix != GAP).repeat(3, axis=1)
    for cells, missing in zip(occupied, -sequences.lengths() % 3, strict=True):
        cells[np.flatnonzero(cells)[::-1][:missing]] = False
    return sequences.with_layout(occupied)


def _beside_mafft(folder, sequences, scratch):
    """The usage of both programs, and the share of the cells in which their results agree."""
    reference, ours, theirs = folder / "reference.fasta", scratch / "ours.fa", scratch / "mafft.fa"
    command = [*ALIGNDESK, "align", sequences, "--reference", reference, "--keep-length"]
    command += ["--annotation", folder / "genome_annotation.gff3", "--threads", 1, "-o", ours]
    own = usage([*command, "--report", scratch / "report.json"])
    with theirs.open("w") as output:
        flags = ["--quiet", "--6merpair", "--keeplength", "--maxambiguous", 1, "--addfragments"]
        peer = usage([program("mafft"), *flags, sequences, reference], stdout=output)
    first, second = (read(path).codes() for path in (ours, theirs))
    return own, peer, np.mean(first == second)


def thousand_genomes(count=1000):
    """1,000 SARS-CoV-2 genomes: the 179 at hand in turn, each with three more substitutions."""
    folder, rng = shared("data/dna/sars_cov_2"), random.Random(1)
    genomes = [
        each.strip("-")
        for name in ("sequences", "lineages")
        for each in read(folder / f"{name}.fasta")
    ]
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        with (scratch / "in.fa").open("w") as file:
            for number in range(count):
                bases = list(genomes[number * 7 % len(genomes)])
                for at in rng.sample(range(len(bases)), 3):
                    bases[at] = rng.choice("ACGT")
                file.write(f">genome{number}\n{''.join(bases)}\n")
        listing = [
            *ALIGNDESK,
            "mutations",
            scratch / "in.fa",
            "--reference",
            folder / "reference.gb",
        ]
        usage([*listing, "--threads", 1])  # which also compiles
        listed = usage([*listing, "--threads", 1, "-o", scratch / "out.vcf"])
        own, peer, same = _beside_mafft(folder, scratch / "in.fa", scratch)
    times = f"{own.cpu:.1f} s against {peer.cpu:.1f} s of CPU"
    figure("time beside MAFFT", f"{own.cpu / peer.cpu:.3f} ({times})", "at most 0.2")
    figure("memory", f"{own.megabytes:.0f} MB (MAFFT {peer.megabytes:.0f} MB)", "under 500 MB")
    figure("cells that agree with MAFFT's", f"{same:.4%}")
    figure("mutations as VCF", f"{listed.cpu:.1f} s, {listed.megabytes:.0f} MB")


def other_viruses():
    """Long genomes (mpox) and divergent ones (HIV-1), beside MAFFT."""
    for virus in ("mpox", "hiv1"):
        folder = shared(f"data/dna/{virus}")
        with tempfile.TemporaryDirectory() as name:
            own, peer, same = _beside_mafft(folder, folder / "sequences.fasta", Path(name))
        ours = f"{own.cpu:.1f} s and {own.megabytes:.0f} MB"
        figure(virus, f"{ours}, MAFFT {peer.cpu:.1f} s; {same:.2%} of cells agree")


def lineages():
    """The calls on 108 SARS-CoV-2 lineages, beside those that Nextclade made."""
    folder = shared("data/dna/sars_cov_2")
    genomes, reference = read(folder / "lineages.fasta"), read(folder / "reference.fasta")
    annotate_reference(reference, 0, folder / "genome_annotation.gff3", unwarned())
    records = mutations_against(genomes, reference, unwarned()).records()
    whole = sum(
        rebuilt(reference.text(0), r) == g.strip("-") for r, g in zip(records, genomes, strict=True)
    )
    figure("genomes rebuilt from the calls", f"{whole} of {len(genomes)}", "all")
    with (folder / "lineages_expected.tsv").open() as file:
        stored = list(csv.reader(file, delimiter="\t"))[1:]
    kinds, agreeing = ("substitutions", "deletions", "insertions", "amino_acids", "frameshifts"), 0
    for record, (name, *calls) in zip(records, stored, strict=True):
        ours = {each for kind in kinds for each in record[kind]}
        theirs = set(",".join(calls).split(",")) - {""}
        agreeing += ours == theirs
        if ours != theirs:
            figure(name, f"{sorted(ours - theirs)} in place of {sorted(theirs - ours)}")
    figure("lineages with the same calls", agreeing, "all but for gaps with an equally good place")


def _incomplete_codons(row, mark):
    """The number of bases before each codon that has a `mark` beside a base."""
    codons = re.findall("...", row)
    before = np.cumsum([0, *(len(re.sub("[-!]", "", codon)) for codon in codons)])
    return [before[n] for n, codon in enumerate(codons) if mark in codon and codon != "---"]


def _frames(row):
    """The position within its codon of each base."""
    return np.array([column % 3 for column, cell in enumerate(row) if cell not in "-!"])


def frameshifts():
    """Antibody genes, beside the alignments that MACSE made of them."""
    marks = found = inner = inner_found = extra = rows = astray = 0
    for path in sorted(shared("data/dna/frameshifts").glob("*.fasta")):
        macse = read(path)
        plain = Alignment.from_sequences([re.sub("[-!]", "", row) for row in macse])
        for theirs, ours, length in zip(
            macse, _by_codons(plain).alignment, plain.lengths(), strict=True
        ):
            expected, own = _incomplete_codons(theirs, "!"), _incomplete_codons(ours, "-")
            for at in expected:
                near, is_inner = any(abs(at - other) <= 6 for other in own), 0 < at < length - 2
                marks, found = marks + 1, found + near
                inner, inner_found = inner + is_inner, inner_found + (near and is_inner)
            extra += sum(all(abs(at - other) > 6 for other in expected) for at in own)
            rows, astray = rows + 1, astray + (np.mean(_frames(ours) != _frames(theirs)) > 0.1)
    figure("MACSE's marks found within two codons", f"{found / marks:.1%} of {marks}", "90 %")
    figure("of those inside a row", f"{inner_found} of {inner}")
    figure("marks that MACSE does not have", extra)
    figure("rows out of frame", f"{astray} of {rows}", "none")


def damaged_flu():
    """Flu genes, with six copies that start late or have lost a base."""
    genes = list(read(shared("data/dna/flu_h3n2_ha/sequences.fasta")))
    rows = [gene[17:1718] for gene in genes]
    for gene, late, lost in zip(
        rows[::8], (1, 2, 4, 0, 0, 0), (0, 0, 0, 200, 801, 1402), strict=True
    ):
        rows.append("-" * late + gene[late:] if late else gene[:lost] + "-" + gene[lost + 1 :])
    truth = Alignment.from_sequences(rows)
    for title, align in (
        ("by codons", lambda s: _by_codons(s).alignment),
        ("from the first base", _from_first_base),
    ):
        aligned, wrong = align(truth.ungapped()), 0
        for copy in range(len(genes), len(rows)):
            partners = aligned.columns_of((copy - len(genes)) * 8)[truth.columns_of(copy)]
            wrong += np.count_nonzero(aligned.columns_of(copy) != partners)
        figure(f"bases against the wrong partner, {title}", wrong)


def simulated_genes():
    """Mean SP on eight families of 12 genes with 200 codons, at each distance."""
    for faults in (0, 0.4):
        for distance in (0.2, 0.5, 1, 2):
            scores = []
            for seed in range(100, 108):
                truth = gene_family(12, 200, distance, seed, faults)
                plain = truth.ungapped()
                results = _by_codons(plain).alignment, run_default(plain, unwarned()).alignment
                scores.append(
                    [compare(each, truth).sp for each in (*results, _from_first_base(plain))]
                )
            ours, auto, first = np.mean(scores, axis=0)
            measured = f"{ours:.4f}; as plain DNA {auto:.4f}; from the first base {first:.4f}"
            figure(f"distance {distance}, {faults:.0%} of rows damaged", measured, "the highest")


PARTS = [thousand_genomes, other_viruses, lineages, frameshifts, damaged_flu, simulated_genes]
