import random

import pytest
from Bio.Seq import reverse_complement

from aligndesk.core import Alignment, Task, compare
from aligndesk.core.msa.codons.aligning import align_codons
from aligndesk.core.msa.registry import find_method
from aligndesk.core.msa.run import run_default
from tests.oracles.genes import gene_family


def by_codons(rows, method="auto", threads=1, **options):
    sequences = rows if isinstance(rows, Alignment) else Alignment.from_sequences(rows)
    chosen, warnings = find_method(method), []
    task = Task(threads, on_warning=warnings.append)
    result = align_codons(sequences, chosen, chosen.parameters(), task, **options)
    return result.alignment, result.report, warnings


@pytest.fixture(scope="module")
def genes():
    family = gene_family(4, 150, 0.03, seed=3)
    assert "-" not in "".join(family)
    return list(family)


@pytest.mark.parametrize("method", ["auto", "progressive"])
def test_late_starts_lost_bases_stops_and_the_other_strand(genes, method):
    gene = genes[0]
    at = next(n for n in range(200, 300) if len(set(gene[n - 1 : n + 2])) == 3)
    expected = [
        "-" * 4 + gene[4:],
        gene[:at] + "-" + gene[at + 1 :],
        gene[:90] + "TAG" + gene[93:],
        gene[:-5] + "-" * 5,
    ]
    rows = [row.replace("-", "") for row in expected]
    aligned, report, warnings = by_codons([*genes, *rows, reverse_complement(gene)], method)
    assert list(aligned) == [*genes, *expected, gene]
    assert report["reversed"] == ["seq9"]
    assert report["frameshifts"] == {"seq6": [at - at % 3 + 1]}
    assert report["early_stops"] == {"seq7": [91]}
    assert [each.name for each in aligned.features] == ["Frameshift", "Early stop"]
    assert warnings[-1] == "Found 1 early stop, in seq7 (base 91)."
    assert by_codons(aligned, method)[0].features == aligned.features


def test_an_extra_base_gets_a_codon_of_its_own(genes):
    gene = genes[0]
    extra = next(base for base in "ACGT" if base not in gene[209:211])
    aligned, _, _ = by_codons([gene[:210] + extra + gene[210:], gene])
    assert aligned.text(1) == gene[:210] + "---" + gene[210:]


def test_clean_genes_get_no_marks_and_beat_plain_dna():
    truth = gene_family(8, 150, 1, seed=1)
    aligned, _, warnings = by_codons(truth.ungapped())
    assert not warnings
    assert compare(aligned, truth).sp > compare(run_default(truth, Task()).alignment, truth).sp
    assert by_codons(truth.ungapped(), threads=3)[0] == aligned


def test_the_wrong_genetic_code_is_noticed(genes):
    mitochondrial = [
        "".join("TGA" if n % 45 == 21 else gene[n : n + 3] for n in range(0, len(gene), 3))
        for gene in genes
    ]
    aligned, _, warnings = by_codons(mitochondrial)
    assert list(aligned) == mitochondrial
    assert "Check the genetic code" in warnings[0]
    assert by_codons(mitochondrial, code=5)[2] == []


def test_macse_marks_are_dropped(genes):
    aligned, _, _ = by_codons([*genes, genes[0][:-3] + "!TA"])
    assert aligned.text(4) == genes[0][:-1] + "-"


@pytest.mark.parametrize("seed", range(15))
def test_any_dna_keeps_its_letters_in_whole_columns_of_codons(seed):
    rng = random.Random(seed)
    lengths = [rng.choice([0, 1, 2, 3, 5, 30, 200]) for _ in range(rng.randint(1, 4))] + [7]
    rows = ["".join(rng.choices("ACGTacguN", k=length)) for length in lengths]
    aligned, _, _ = by_codons(Alignment.from_sequences(rows, alphabet="dna"), may_turn=False)
    assert [row.replace("-", "") for row in aligned] == rows
    assert aligned.width % 3 == 0
