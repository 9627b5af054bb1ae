"""Input that is too large is refused, or warned of, before the work starts."""

import numpy as np
import pytest

from aligndesk.core.analysis import reliability
from aligndesk.core.io.alignments import files
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.model import requirements
from aligndesk.core.msa import objective
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task


def fasta(path, lengths):
    letters = np.random.default_rng(1).choice(list("ACGT"), sum(lengths))
    rows = np.split(letters, np.cumsum(lengths)[:-1])
    path.write_text("".join(f">s{n}\n{''.join(row)}\n" for n, row in enumerate(rows)))
    return path


def test_align_names_a_sequence_that_is_too_long_before_padding(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(requirements, "_LONGEST_ALIGNED", 1000)
    monkeypatch.setattr(Rows, "matrix", lambda *_: pytest.fail("the rows were padded"))
    status, _, error = cli("align", fasta(tmp_path / "in", [50, 1001, 60]))
    assert status == 1
    assert "s1 has 1,001 residues" in error
    assert "Remove it" in error


def test_a_genome_among_genes_is_named():
    warnings = []
    task = Task(on_warning=warnings.append)
    requirements.warn_of_outsized_row("abc", [900_000, 800_000, 700_000], task)
    requirements.warn_of_outsized_row("abc", [300, 900_000, 200], task)
    (warning,) = warnings
    assert warning.startswith("b has 900,000 residues, 3,000 times")


def test_score_refuses_the_bound_of_too_many_rows_and_gives_the_cost(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(objective, "_MOST_PAIRED_ROWS", 4)
    path = fasta(tmp_path / "in", [10] * 5)
    refused = cli("score", path)
    assert refused.status == 1
    assert "5 rows are more than its limit of 4. Leave out the bound (--no-bound)" in refused.err
    assert cli("score", path, "--no-bound").status == 0


def test_tree_says_how_much_memory_the_distances_need(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("aligndesk.core.runtime.limits.memory_size", lambda: 10**7)
    refused = cli("tree", fasta(tmp_path / "in", [10] * 2000))
    assert refused.status == 1
    assert "between 2,000 rows needs about" in refused.err
    assert "Use fewer rows" in refused.err


def test_tree_says_at_once_that_many_rows_are_slow(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("aligndesk.core.inference.build._MANY_ROWS", 4)
    assert "on 5 rows takes a long time" in cli("tree", fasta(tmp_path / "in", [10] * 5)).err


def test_reliability_says_at_once_that_many_rows_are_slow(tmp_path, monkeypatch):
    monkeypatch.setattr(reliability, "_MOST_PAIRS", 10)

    def stop(warning):
        raise Cancelled(warning)

    alignment = files.load(fasta(tmp_path / "in", [10] * 50)).alignment
    with pytest.raises(Cancelled, match="100 pairs for these 50 rows, which is 10 times"):
        reliability.Assessor().assess(alignment, Task(on_warning=stop))


def test_convert_does_not_pad_unaligned_sequences(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_PREVIEW_CELLS", 300)
    monkeypatch.setattr("aligndesk.core.runtime.limits.MAX_CELLS", 1000)
    path = fasta(tmp_path / "in", [50, 5000, 60])
    assert cli("convert", path).out.replace("\n", "") == path.read_text().replace("\n", "")
    assert "padded to the length of s1" in cli("convert", path, "--format", "phylip").err
