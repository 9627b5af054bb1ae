"""Comparing alignments, the ensemble of a pair, and how well reliability tells right from wrong."""

import json
import tempfile
from pathlib import Path

import numpy as np

from aligndesk.core import Alignment, align, read, write
from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.analysis.comparison.agreement import Agreement
from aligndesk.core.analysis.comparison.matching import match_rows
from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.analysis.reliability import Assessor
from aligndesk.core.pairwise.proba.scoring import PairOptions
from aligndesk.core.pairwise.proba.study import Optimum, PairStudy, SampleOptions
from tests.benchmarks._harness import ALIGNDESK, figure, seconds, shared, usage
from tests.helpers import script, simulated, unwarned

QUIET = unwarned(threads=1)


def _scattered(sequences, width, seed):
    """The sequences with their gaps in random places, which is the worst case for comparing."""
    ranks = np.random.default_rng(seed).random((len(sequences), width)).argsort(axis=1)
    return sequences.with_layout(ranks < sequences.lengths()[:, None])


def _relatives(count, length):
    return simulated(count, length, distance=100)


def comparing():
    letters = np.frombuffer(b"ARNDCQEGHILKMFPSTWYV", np.uint8)
    matrix = np.random.default_rng(0).choice(letters, (1000, 1800))
    sequences = Alignment([f"s{n}" for n in range(1000)], matrix)
    test, reference = _scattered(sequences, 2000, 1), _scattered(sequences, 2000, 2)
    taken = seconds(lambda: compare_alignments(test, reference), 5)
    figure("SP, TC and overlap of 1,000 × 2,000", f"{taken:.3f} s", "0.3 s")
    match = match_rows(test, reference, QUIET)
    taken = seconds(lambda: Agreement.of(test, reference, match, QUIET), 5)
    figure("with the window's colours, ribbons and differences", f"{taken:.3f} s")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("test.fa", "reference.fa")]
        for alignment, path in zip((test, reference), paths, strict=True):
            write(alignment, path)
        used = usage([*ALIGNDESK, "compare", *paths])
    figure("aligndesk compare, with its start and reading", f"{used.wall:.2f} s")


def against_the_accuracy_tool():
    tool = script(shared("tools/accuracy.py"))
    errors = []
    for folder in ("bali3", "sabre", "bralibase2", "balifam1000"):
        for path in sorted(shared(f"data/{folder}/ref").iterdir()):
            sequences = read(path.parents[1] / "in" / path.name)
            test = _scattered(sequences, sequences.width + 2, 1)
            ours = compare_alignments(test, read(path), core=True, task=QUIET)
            sp, tc = tool.score(dict(zip(test.names, test, strict=True)), tool.read_fasta(path))
            errors.append(max(abs(ours.sp - sp), abs(ours.tc - tc)))
    figure(f"largest difference in SP or TC on {len(errors)} cases", f"{max(errors):.1g}", "0")


def sampling():
    pair = _relatives(2, 150)
    study = PairStudy(Optimum.of(pair, PairOptions(), QUIET), 1, QUIET)
    taken = seconds(lambda: study.sample(SampleOptions(samples=100_000), QUIET), 3)
    figure("100,000 samples of a 150-residue pair, one thread", f"{taken:.2f} s", "2 s")
    with tempfile.TemporaryDirectory() as folder:
        write(pair, Path(folder, "pair.fa"))
        command = [*ALIGNDESK, "pair", Path(folder, "pair.fa"), "--samples", 100_000, "--json"]
        used = usage(command)
    figure("aligndesk pair, with its start and printing them all", f"{used.wall:.2f} s")


def long_pair():
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "pair.fa"), Path(folder, "out.json")
        write(_relatives(2, 10_000), source)
        for more in ([], ["-T", 0.01], ["--samples", 100, "--plot", Path(folder, "plot.pdf")]):
            with output.open("w") as file:
                used = usage([*ALIGNDESK, "pair", source, "--json", *more], stdout=file)
            found = json.loads(output.read_text())
            figure(
                f"10,000 × 10,000 {' '.join(map(str, more[:3]))}".strip(),
                f"{used.wall:.1f} s, {used.megabytes:.0f} MB, ln Z {found['log_z']:,.1f}, "
                f"entropy {found['entropy']:,.2f}",
                "finite",
            )


def _judged(test, reference):
    """Reliability beside the truth, for the reference's core columns and for their residues."""
    found = Assessor().assess(test, QUIET)
    reference = reference.take([reference.names.index(name) for name in test.names])
    landed = np.full(reference.matrix.shape, -1)
    for row in range(len(test)):
        landed[row, reference.columns_of(row)] = test.columns_of(row)
    core = (reference.matrix >= ord("A")) & (reference.matrix <= ord("Z"))
    heights = (test.matrix != ord("-")).sum(axis=0)
    columns, residues = [], []
    for column in np.flatnonzero(core.sum(axis=0) > 1):
        rows = np.flatnonzero(core[:, column])
        ours = landed[rows, column]
        together = np.bincount(ours)
        columns.append((found.columns[together.argmax()], together.max() == len(rows)))
        residues += [
            (found.percentages[row, at] / 100, (together[at] - 1) / (heights[at] - 1))
            for row, at in zip(rows, ours, strict=True)
            if found.percentages[row, at] != NO_VALUE
        ]
    return columns, residues


def _auc(values, right):
    wrong = np.sort(values[right == 0])
    below = sum(np.searchsorted(wrong, values[right == 1], side) for side in ("left", "right"))
    return below.mean() / 2 / len(wrong)


def _by_tenths(values, truths):
    tenths = np.minimum((10 * values).astype(int), 9)
    return ", ".join(
        f"{tenth / 10:.1f}: {truths[tenths == tenth].mean():.2f} ({np.sum(tenths == tenth):,})"
        for tenth in np.unique(tenths)
    )


def reliability():
    """A core column is right if we keep it whole, and is rated by our column with most of it."""
    for title, folder, pattern, every, target in (
        ("RV11", "bali3", "BB11*", 1, "0.85"),
        ("RV12", "bali3", "BB12*", 1, ""),
        ("sabre, every fourth", "sabre", "*", 4, ""),
        ("bralibase2, every second", "bralibase2", "*", 2, ""),
    ):
        judged = [
            _judged(align(read(path.parents[1] / "in" / path.name)), read(path))
            for path in sorted(shared(f"data/{folder}/ref").glob(pattern))[::every]
        ]
        columns, residues = (np.concatenate(part).T for part in zip(*judged, strict=True))
        figure(
            f"{title}, AUC on {columns.shape[1]:,} core columns", f"{_auc(*columns):.3f}", target
        )
        if target:
            figure("  columns that are whole, by reliability", _by_tenths(*columns))
            figure("  residues' partners that are right, by reliability", _by_tenths(*residues))


def reliability_speed():
    for rows in (50, 1000, 10_000):
        alignment, assessor = _relatives(rows, 300), Assessor()
        Assessor().assess(alignment.take([0, 1]), QUIET)  # loads the kernels
        first, again = (seconds(lambda a=assessor, b=alignment: a.assess(b, QUIET)) for _ in "12")
        figure(f"{rows:,} × 300, one thread", f"{first:.2f} s, and {again:.2f} s after an edit")


PARTS = (comparing, against_the_accuracy_tool, sampling, long_pair, reliability, reliability_speed)
