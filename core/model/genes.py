"""Protein-coding genes, read from the annotations of a row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.model.features import TRANSLATABLE_TYPES, Feature
from aligndesk.core.model.translation import translate
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x1

_READS_TGA = 4  # a genetic code


class Gene(NamedTuple):
    """The whole codons of a CDS.

    `positions` holds the index of each base among the row's residues, in the order in which they
    are read. A ribosomal slip repeats one. `reverse` marks the bases that are read complemented.
    """

    name: str
    positions: I64x1
    reverse: Boolx1
    code: int

    def oriented(self, letters: U8x1) -> U8x1:
        """The letters found at `positions`, as they read on the gene's own strand."""
        return np.where(self.reverse, COMPLEMENT[Alphabet.DNA][letters], letters)


def genes_of(alignment: Alignment, row: int, default_code: int = 1) -> list[Gene]:
    """The row's CDS features, or if it has none, its features of the type `gene`.

    They are sorted by position. Genes that share a name are numbered: ORF1ab, ORF1ab_2.
    """
    row_id = alignment.row_ids[row]
    own = [
        feature
        for feature in alignment.features
        if feature.type in TRANSLATABLE_TYPES
        and {span.row_id for span in feature.spans} == {row_id}
    ]
    coding = [each for each in own if each.type == "CDS"] or own
    genes, seen, uses = [], set(), Counter[str]()
    for feature in sorted(coding, key=lambda each: min(each.spans).start):
        gene = _gene(feature, default_code)
        if len(gene.positions) and not _is_noncoding(feature):
            if (key := (gene.name, gene.positions.tobytes())) in seen:
                continue  # the same annotation was imported twice
            seen.add(key)
            uses[gene.name] += 1
            suffix = f"_{uses[gene.name]}" if uses[gene.name] > 1 else ""
            genes.append(gene._replace(name=gene.name + suffix))
    return genes


def replacing_annotations(
    alignment: Alignment, row: int, annotations: Iterable[Feature]
) -> tuple[Feature, ...]:
    """The alignment's features, with `annotations` in place of those that a file gave the row."""
    row_id = alignment.row_ids[row]
    others = (
        each
        for each in alignment.features
        if not each.type or any(span.row_id != row_id for span in each.spans)
    )
    return (*others, *annotations)


def is_misannotated(alignment: Alignment, row: int) -> bool:
    """Whether most of the row's genes are as full of stop codons as random DNA is."""
    bases, coding, broken = alignment.residues(row), 0, 0
    for gene in genes_of(alignment, row):
        protein = translate(gene.oriented(bases[gene.positions]), gene.code)[:-1]
        # Mitochondria read TGA, so it does not count: the annotation may not name their code.
        is_tga = translate(gene.oriented(bases[gene.positions]), _READS_TGA)[:-1] == ord("W")
        stops = np.count_nonzero((protein == ord("*")) & ~is_tga)
        coding += len(protein)
        broken += len(protein) if stops > 1 + len(protein) // 150 else 0
    return 2 * broken > coding


def _is_noncoding(feature: Feature) -> bool:
    pseudo = any(key in ("pseudo", "pseudogene") for key, _ in feature.qualifiers)
    return pseudo or feature.qualifier("gene_biotype") not in ("", "protein_coding")


def _gene(feature: Feature, default_code: int) -> Gene:
    exons = [
        np.arange(span.start, span.stop)[:: strand or 1]
        for span, strand in zip(feature.spans, feature.strands, strict=True)
    ]
    reverse = np.repeat(np.array(feature.strands) < 0, [len(exon) for exon in exons])
    codons = slice(feature.phase, len(reverse) - (len(reverse) - feature.phase) % 3)
    name = feature.name
    if name == feature.qualifier("protein_id"):  # NCBI's GFF calls a CDS by its accession
        name = feature.qualifier("gene") or name
    code = feature.genetic_code or default_code
    return Gene(name, np.concatenate(exons)[codons], reverse[codons], code)
