"""Segments against DIALIGN, anchored against its two parts, and repeats against MAFFT."""

import shutil
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

from aligndesk.core import Task, compare, read
from aligndesk.core.msa.repeat_aware.finder.search import find_repeats
from aligndesk.core.msa.repeat_aware.options import FinderOptions
from tests.benchmarks._harness import ALIGNDESK, PEER_CACHE, figure, program, shared, usage
from tests.helpers import run, unwarned
from tests.oracles.repeats import boundary_agreement, pair_counts, repeat_family

DIALIGN_RESULTS = PEER_CACHE / "dialign"

FAMILIES = range(100, 130)  # seeds; the defaults were chosen on others


def accuracy(cases, folder):
    """The SP and TC of each case."""
    references = (read(shared("data/bali3/ref") / c.name) for c in cases)
    scores = (
        compare(read(folder / c.name), r, core=True) for c, r in zip(cases, references, strict=True)
    )
    return np.array([(each.sp, each.tc) for each in scores])


def ours(cases, method):
    """Each case's scores, and the CPU seconds of one command for all, on one thread."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*ALIGNDESK, "align", "--method", method, "--threads", 1, "--out-dir", folder]
        usage([*command, shared("data/bali3/in/BB11001")])  # fill the kernel cache
        cpu = usage([*command, *cases]).cpu
        return accuracy(cases, Path(folder)), cpu


def dialign_seconds(case):
    record = DIALIGN_RESULTS / f"{case.name}.cpu"
    if not record.exists():
        DIALIGN_RESULTS.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy(case, Path(folder) / "in")
            cpu = usage([program("dialign2-2"), "-fa", "in"], cwd=folder).cpu
            shutil.copy(Path(folder) / "in.fa", DIALIGN_RESULTS / case.name)
        record.write_text(str(cpu))
    return float(record.read_text())


def segments():
    """On every fourth family of BAliBASE, since DIALIGN needs over ten minutes for all."""
    cases = sorted(shared("data/bali3/in").iterdir())[::4]
    their_cpu = sum(map(dialign_seconds, cases))
    theirs, (scores, cpu) = accuracy(cases, DIALIGN_RESULTS).mean(axis=0), ours(cases, "segments")
    sp, tc = scores.mean(axis=0)
    figure(
        f"DIALIGN, {len(cases)} families",
        f"SP {theirs[0]:.3f}, TC {theirs[1]:.3f}, {their_cpu:.0f} s of CPU",
    )
    figure(
        "segments", f"SP {sp:.3f}, TC {tc:.3f}, {cpu:.0f} s of CPU", "SP within 0.02, and faster"
    )


def anchored():
    for group in ("50", "40"):
        cases = sorted(shared("data/bali3/in").glob(f"BB{group}*"))
        for method in ("anchored", "segments", "dca"):
            scores, cpu = ours(cases, method)
            sp, tc = scores.mean(axis=0)
            target = "the highest TC" * (method == "anchored")
            figure(f"RV{group}, {method}", f"SP {sp:.3f}, TC {tc:.3f}, {cpu:.0f} s of CPU", target)


def anchored_everywhere():
    cases = sorted(shared("data/bali3/in").iterdir())
    scores, cpu = ours(cases, "anchored")
    sp, tc = scores.mean(axis=0)
    measured = f"{len(scores)} families, SP {sp:.3f}, TC {tc:.3f}, {cpu:.0f} s of CPU"
    figure("anchored on all of BAliBASE", measured, "finishes every family")


def families_with_repeats():
    """One to three types, and few or many duplications, losses and swaps."""
    return [repeat_family(n, types=1 + n % 3, events=(0.8, 2.5)[n % 2]) for n in FAMILIES]


def repeats():
    """Pairs are judged by the simulation's history, not by our own alignment of each type."""
    program("mafft")
    families = families_with_repeats()
    contenders = {
        "repeats, strict": ("repeats", {}),
        "repeats, relaxed": ("repeats", {"stringency": "relaxed"}),
        "repeats, strict, with those it finds": ("repeats", {}),
        "auto": ("auto", {}),
        "MAFFT --auto": ("mafft", {}),
        "MAFFT E-INS-i": ("mafft", {"mafft_strategy": "einsi"}),
    }
    for title, (name, options) in contenders.items():
        counts = Counter()
        for family in families:
            sequences = family.sequences.copy()
            if "finds" in title:
                sequences.features = ()
            counts += pair_counts(
                family, run(name, sequences, unwarned(threads=1), **options).alignment
            )
        index = counts["true"] / (counts["true"] + counts["misaligned"])
        figure(
            title,
            f"separation index {100 * index:.1f} %, {counts['true']:,} true repeat pairs "
            f"({counts['orthologous']:,} of orthologous copies), {counts['between']:,} true pairs "
            "between repeats",
            "100 %, and more true repeat pairs than MAFFT" * (title == "repeats, strict"),
        )


def finder():
    families = families_with_repeats()
    find_repeats(families[0].sequences, FinderOptions(), Task(1))
    start = time.process_time()
    found = [find_repeats(family.sequences, FinderOptions(), Task(1)) for family in families]
    cpu = time.process_time() - start
    right = sum(map(boundary_agreement, (family.copies for family in families), found))
    true = sum(len(family.copies) for family in families)
    figure(
        f"Find Repeats, {len(families)} families",
        f"{sum(map(len, found)):,} proposed for {true:,} copies, {right:,} with both ends within "
        f"3 residues; {1000 * cpu / len(families):.0f} ms of CPU a family",
    )


PARTS = (segments, anchored, anchored_everywhere, repeats, finder)
