"""Coding DNA with a known history, and the faults that real sequences have."""

import random

import numpy as np
from Bio.Align import substitution_matrices
from Bio.Data.CodonTable import standard_dna_table

from aligndesk.core.model.alignment import Alignment

ACID = standard_dna_table.forward_table
BLOSUM = substitution_matrices.load("BLOSUM62")
TRANSITION = dict(zip("ACGT", "GTAC", strict=True))


def gene_family(count, codons, distance, seed, faults=0.0):
    """The true alignment of genes that evolved under selection, with indels of whole codons.

    `distance` is the mutations a base, before selection, from the ancestor to each gene. The share
    `faults` of the genes then start late, or lose or gain a base, or gain a stop codon.
    """
    rng = random.Random(seed)

    def new_codon(place):
        return place, rng.choice(sorted(ACID)), rng.expovariate(3)

    def evolved(gene, branch):
        gene = list(gene)
        for _ in range(round(3 * branch * len(gene))):
            index, position = rng.randrange(1, len(gene) - 1), rng.randrange(3)
            place, codon, tolerance = gene[index]
            if rng.random() < 0.012:
                size, gap = int(rng.expovariate(0.4)) + 1, gene[index + 1][0] - place
                if rng.random() < 0.5:
                    del gene[index : min(index + size, len(gene) - 1)]
                else:
                    first, step = place + gap * rng.uniform(0.1, 0.8), gap * 1e-3
                    gene[index + 1 : index + 1] = [new_codon(first + n * step) for n in range(size)]
                continue
            base = TRANSITION[codon[position]] if rng.random() < 0.4 else rng.choice("ACGT")
            new = codon[:position] + base + codon[position + 1 :]
            if new in ACID:
                chance = tolerance * 1.4 ** BLOSUM[ACID[codon]][ACID[new]]
                if ACID[new] == ACID[codon] or rng.random() < chance:
                    gene[index] = place, new, tolerance
        return gene

    def descendants(gene, leaves, height):
        if leaves == 1:
            return [evolved(gene, height)]
        split, lower = rng.randint(1, leaves - 1), height * rng.uniform(0.5, 0.9)
        if leaves < count:
            gene, height = evolved(gene, height - lower), lower
        return descendants(gene, split, height) + descendants(gene, leaves - split, height)

    ancestor = [(0, "ATG", 0), *map(new_codon, range(1, codons - 1)), (codons, "TAA", 0)]
    rows = [
        [((place, n, 0), base) for place, codon, _ in gene for n, base in enumerate(codon)]
        for gene in descendants(ancestor, count, distance)
    ]
    for number, row in enumerate(rows):
        if rng.random() < faults:
            at, fault = rng.randrange(15, len(row) - 15), rng.randrange(4)
            if fault == 0:
                del row[: rng.randint(1, 40)]
            elif fault == 1:
                del row[at : at + rng.randint(1, 2)]
            elif fault == 2:
                row.insert(at + 1, ((*row[at][0][:2], number + 1), rng.choice("ACGT")))
            else:
                at -= at % 3
                row[at : at + 3] = zip((key for key, _ in row[at : at + 3]), "TAG", strict=True)
    columns = {key: n for n, key in enumerate(sorted({key for row in rows for key, _ in row}))}
    matrix = np.full((count, len(columns)), ord("-"), np.uint8)
    for cells, row in zip(matrix, rows, strict=True):
        cells[[columns[key] for key, _ in row]] = [ord(base) for _, base in row]
    return Alignment([f"gene{n + 1}" for n in range(count)], matrix)


def rebuilt(reference, record):
    """The sequence that a row's mutations make of the reference."""
    bases = ["", *reference]
    for change in record["substitutions"]:
        bases[int(change[1:-1])] = change[-1]
    for first, _, last in (each.partition("-") for each in record["deletions"]):
        bases[int(first) : int(last or first) + 1] = [""] * (int(last or first) - int(first) + 1)
    for after, _, letters in (each.partition(":") for each in record["insertions"]):
        bases[int(after)] += letters
    return "".join(bases)
