"""Writing mutations as TSV, JSON and VCF."""

from __future__ import annotations

import io
import json
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from aligndesk.core.reference.mutations import MutationTable
from aligndesk.core.reference.notation import Mutation, MutationKind
from aligndesk.core.runtime.files.atomic import replacing, write_atomic
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.files.spreadsheets import to_csv

MUTATION_FORMATS = {"tsv": "Table", "csv": "Table with commas", "vcf": "VCF", "json": "JSON"}
"""The title of each format, by its extension."""

_CALLED = (MutationKind.SUBSTITUTION, MutationKind.DELETION, MutationKind.INSERTION)
_UNKNOWN = (MutationKind.MISSING, MutationKind.AMBIGUOUS)


def write_mutations(table: MutationTable, path: PathLike) -> None:
    """Write in the format that the extension names, or else as TSV.

    With `.gz` after it, the file is compressed in blocks, so that bcftools can index it.
    """
    data = render_mutations(table, extension_of(path)[1:]).encode()
    if str(path).lower().endswith(".gz"):
        from Bio.bgzf import BgzfWriter

        packed = _Unclosed()
        with BgzfWriter(fileobj=packed) as writer:
            writer.write(data)
        with replacing(path) as file:
            file.write(packed.getvalue())
    else:
        write_atomic(path, data)


class _Unclosed(io.BytesIO):
    def close(self) -> None:
        """Keep the bytes, which the writer would discard."""


def render_mutations(table: MutationTable, format: str) -> str:
    if format == "vcf":
        return "".join(f"{line}\n" for line in _vcf_lines(table))
    records = table.records()
    if format == "json":
        lines = ",\n".join(json.dumps(record) for record in records)
        return f"[\n{lines}\n]\n"
    header = ["name", *(kind.value for kind in MutationKind)]
    rows = ([v if isinstance(v, str) else ",".join(v) for v in each.values()] for each in records)
    return to_csv([header, *rows], "," if format == "csv" else "\t")


def _vcf_lines(table: MutationTable) -> Iterator[str]:
    """VCF 4.2 with a haploid sample for each row.

    Each indel has a record of its own. A genotype is `.` where the base is unknown or deleted.
    """
    contig = re.sub(r"[^0-9A-Za-z!#$%&+./:;?@^_|~-]", "_", table.reference_name) or "reference"
    yield "##fileformat=VCFv4.2"
    yield "##source=AlignDesk"
    yield f"##contig=<ID={contig},length={len(table.reference)}>"
    yield '##INFO=<ID=AC,Number=A,Type=Integer,Description="Samples with each allele">'
    yield '##INFO=<ID=AN,Number=1,Type=Integer,Description="Samples with a genotype">'
    yield '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">'
    columns = ("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT")
    yield "\t".join((*columns, *_sample_names(table)))

    carriers: dict[Mutation, list[int]] = defaultdict(list)
    hidden = []  # the sample, start and stop of each unknown or deleted stretch
    for number, sample in enumerate(table.samples):
        for each in sample.mutations:
            if each.kind in _CALLED:
                carriers[each].append(number)
            if each.kind in _UNKNOWN or each.kind is MutationKind.DELETION:
                hidden.append((number, each.start, each.stop))
    owners, starts, stops = np.array(hidden, np.int64).reshape(-1, 3).T
    records: dict[tuple[int, int, str], dict[str, list[int]]] = defaultdict(dict)
    for mutation, samples in carriers.items():
        at, before, after = _alleles(mutation, table.reference)
        records[at, _CALLED.index(mutation.kind), before][after] = samples
    for (at, _, before), alleles in sorted(records.items()):
        genotypes = np.full(len(table.samples), "0", object)
        genotypes[owners[(starts < at + len(before)) & (at < stops)]] = "."
        ordered = sorted(alleles)
        for number, allele in enumerate(ordered, 1):
            genotypes[alleles[allele]] = str(number)
        counts = ",".join(str(len(alleles[allele])) for allele in ordered)
        info = f"AC={counts};AN={np.count_nonzero(genotypes != '.')}"
        fields = (contig, str(at + 1), ".", before, ",".join(ordered), ".", "PASS", info, "GT")
        yield "\t".join((*fields, *genotypes))


def _alleles(mutation: Mutation, reference: str) -> tuple[int, str, str]:
    """The start and the two alleles. An indel includes the base before it, or else the next."""
    start, stop, new = mutation.start, mutation.stop, mutation.bases
    if mutation.kind is not MutationKind.SUBSTITUTION:
        if start:
            start, new = start - 1, reference[start - 1] + new
        else:
            stop, new = stop + 1, new + reference[stop]
    return start, re.sub("[^ACGT]", "N", reference[start:stop]), re.sub("[^ACGT]", "N", new)


def _sample_names(table: MutationTable) -> Iterator[str]:
    """VCF allows neither white space in a name, nor two samples of one name."""
    taken = set()
    for sample in table.samples:
        name = stem = re.sub(r"\s", "_", sample.name) or "sample"
        copy = 1
        while name in taken:
            copy += 1
            name = f"{stem}_{copy}"
        taken.add(name)
        yield name
