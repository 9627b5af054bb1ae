"""Maximum-likelihood trees beside IQ-TREE and FastTree, on one thread unless a part says otherwise.

Times are the CPU seconds of whole commands, so ours include starting Python.
"""

import json
import re
import statistics
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numpy as np

from aligndesk.core import read
from aligndesk.core.api.tree_tools import read_tree
from aligndesk.core.inference.likelihood import MAXIMUM_LIKELIHOOD as ML
from aligndesk.core.phylo.likelihood import moves
from aligndesk.core.phylo.likelihood.engine import Engine, Layout
from aligndesk.core.phylo.likelihood.models import parse_model
from aligndesk.core.phylo.likelihood.options import LikelihoodOptions
from aligndesk.core.phylo.likelihood.parsimony import Parsimony
from aligndesk.core.phylo.likelihood.patterns import Patterns, canonical_codes
from aligndesk.core.phylo.splits import name_keys, split_keys
from aligndesk.core.runtime.arrays import F32x1
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.jit.slabs import LANES, load_row, load_rows, store_rows
from aligndesk.core.runtime.task import Task
from tests.benchmarks._harness import ALIGNDESK, PEER_CACHE, figure, program, shared, usage

SMALL = ["dna_example17", "dna_DS1", "dna_DS5", "dna_DS8", "aa_pythia21"]
SEARCHED = [*SMALL, "aa_phyml37", "aa_M2593", "aa_M11595", "aa_M12103", "dna_150"]
LARGE = ["dna_150", "dna_354", "dna_500", "dna_714", "aa_M1118", "aa_M4249", "aa_M8175", "aa_140"]
CHAINS = tuple(range(12))


def path_of(case):
    return shared(f"data/phylo/{case}.fasta")


def model_of(case):
    return "GTR+F+G4" if case.startswith("dna") else "LG+G4"


@cache
def scratch():
    folder = tempfile.TemporaryDirectory()
    for case in ("dna_DS5", "aa_pythia21"):  # compiles the kernels
        flags = ["--method", "ml", "--model", model_of(case), "--fast", "--alrt", "9"]
        usage([*ALIGNDESK, "tree", path_of(case), *flags], stderr=subprocess.DEVNULL)
    return folder


def ours(case, *flags, threads=1):
    """The usage, the report and the tree's file."""
    tree, report = (Path(scratch().name, name) for name in ("ours.nwk", "ours.json"))
    command = [*ALIGNDESK, "tree", path_of(case), "--method", "ml", "--threads", threads, *flags]
    used = usage([*command, "-o", tree, "--report", report], stderr=subprocess.DEVNULL)
    return used, json.loads(report.read_text()), tree


def iqtree(case, name, *flags):
    """Its CPU seconds, report and tree. A run with a `name` is kept in the peers' cache."""
    PEER_CACHE.mkdir(parents=True, exist_ok=True)
    prefix = PEER_CACHE / f"iqtree-{case}-{name}" if name else Path(scratch().name, "iqtree")
    if not (name and Path(f"{prefix}.cpu").exists()):
        fixed = ["-T", "1", "-seed", "1", "-keep-ident", "-quiet", "-redo", "-pre", prefix]
        used = usage([program("iqtree2"), "-s", path_of(case), *fixed, *flags])
        Path(f"{prefix}.cpu").write_text(str(used.cpu))
    cpu, text = (Path(f"{prefix}.{ending}").read_text() for ending in ("cpu", "iqtree"))
    return float(cpu), text, Path(f"{prefix}.treefile")


def value_in(report):
    return float(re.findall(r"Log-likelihood of the tree: (\S+)", report)[0])


def judged(case, tree):
    """IQ-TREE's log-likelihood of a topology."""
    return value_in(iqtree(case, "", "-te", tree, "-m", model_of(case))[1])


def _compare_searches(cases, peer):
    ratios, leads = {"dna": [], "aa": []}, []
    for case in cases:
        value, cpu = peer(case)
        used, _, tree = ours(case, "--model", model_of(case))
        leads.append(judged(case, tree) - value)
        ratios[case.partition("_")[0]].append(used.cpu / cpu)
        figure(case, f"ln L {leads[-1]:+.2f}, {used.cpu:.1f} s against {cpu:.1f} s")
    figure("within 2 units", f"{sum(lead > -2 for lead in leads)} of {len(leads)}", "85 %")
    for kind, target in (("dna", "a third"), ("aa", "a fifth")):
        figure(f"CPU time, {kind}", f"{statistics.geometric_mean(ratios[kind]):.3f} ×", target)


def search():
    """Beside IQ-TREE in one run, on the sets that take it a minute at most."""

    def peer(case):
        cpu, report, _ = iqtree(case, "", "-m", model_of(case))
        return value_in(report), cpu

    _compare_searches(SMALL, peer)


def search_tabled():
    """Beside IQ-TREE's results in the table that comes with the data."""
    rows = [line.split() for line in shared("data/peers/phylo.tsv").read_text().splitlines()[1:]]
    _compare_searches(SEARCHED, {r[0]: (float(r[1]), float(r[2])) for r in rows}.get)


def fast():
    for case in LARGE:
        flags = ["-nt", "-gtr"] if case.startswith("dna") else ["-lg"]
        theirs = Path(scratch().name, "fasttree.nwk")
        command = [program("FastTree"), "-quiet", "-nosupport", *flags, "-out", theirs]
        peer = usage([*command, path_of(case)], stderr=subprocess.DEVNULL)
        used, report, _ = ours(case, "--model", model_of(case), "--fast")
        fitted = ours(case, "--model", model_of(case), "--start", theirs, "--fixed-topology")[1]
        lead = report["log_likelihood"] - fitted["log_likelihood"]
        figure(case, f"ln L {lead:+.1f}, {used.cpu / peer.cpu:.2f} × the time", "≥ 0, ≤ 1")


def model_choice():
    """Our model's BIC is that of IQ-TREE's fit to ModelFinder's tree."""
    for case in [*SMALL, "aa_phyml37", "dna_150"]:
        cpu, report, tree = iqtree(case, "modelfinder", "-m", "MF")
        (name,) = re.findall(r"according to BIC: (\S+)", report)
        start = ours(case, "--model", model_of(case), "--fast")[0]
        used, chosen, _ = ours(case, "--fast")
        fits = (iqtree(case, "", "-te", tree, "-m", each)[1] for each in (chosen["model"], name))
        own, best = (float(re.findall(r"\(BIC\) score: (\S+)", fit)[0]) for fit in fits)
        times = f"{(used.cpu - start.cpu) / cpu:.3f} × its time, {used.cpu / cpu:.2f} × in all"
        figure(case, f"{chosen['model']} for {name}, BIC {own - best:+.1f}, {times}", "≤ 10, 0.1")


def supports():
    def by_split(path):
        tree = read_tree(path)
        keys, values = (
            split_keys(tree, name_keys(tree.names)),
            np.array([*tree.named_supports.values()]).T,
        )
        return {
            key: pair for key, pair in zip(keys, values, strict=True) if np.isfinite(pair).all()
        }

    for case in [*SMALL, "aa_phyml37"]:
        model = model_of(case)
        theirs = by_split(iqtree(case, "supports", "-m", model, "-B", "1000", "-alrt", "1000")[2])
        used, _, tree = ours(case, "--model", model, "--bootstrap", "1000", "--alrt", "1000")
        pairs = np.array(
            [[own, theirs[key]] for key, own in by_split(tree).items() if key in theirs]
        )
        alrt, bootstrap = (np.corrcoef(pairs[:, :, kind].T)[0, 1] for kind in (0, 1))
        figure(case, f"SH-aLRT {alrt:.3f}, bootstrap {bootstrap:.3f}, {used.cpu:.1f} s", "0.95")


def live():
    whole = read(path_of("dna_150"))
    alignment = whole.with_matrix(whole.matrix[:, :1000]).take(range(100))
    options, times = LikelihoodOptions(fast=True), []
    result = ML.run(alignment, options, Task())
    for row in range(0, 100, 20):
        alignment.matrix[row, 400:] = np.roll(alignment.matrix[row, 400:], 1)
        start = time.process_time()
        result = ML.resume(alignment, options, Task(1), result, lambda _: None)
        times.append(time.process_time() - start)
    what = f"100 × 1,000 DNA under {result.report['model']}, after shifting most of a row"
    figure(what, f"{statistics.median(times):.2f} s, at most {max(times):.2f} s", "under 1 s")


def largest():
    one, two = (ours("dna_1288", "--model", "GTR+F+G4", threads=n)[0] for n in (1, 2))
    figure("dna_1288, one thread", f"{one.cpu:.0f} s, {one.megabytes:.0f} MB", "under 1 GB")
    figure("two threads", f"{one.wall / two.wall:.2f} ×, {two.megabytes:.0f} MB", "1.7 ×")


def cancel():
    scratch()
    alignment, delays = read(path_of("dna_1288")), []

    def run(task):
        with suppress(Cancelled):
            ML.run(alignment, LikelihoodOptions(model="GTR+G"), task)

    for wait in (0.5, 1, 2, 4, 8):
        thread = threading.Thread(target=run, args=(task := Task(),))
        thread.start()
        time.sleep(wait)
        start = time.perf_counter()
        task.cancel()
        thread.join()
        delays.append(time.perf_counter() - start)
    figure("dna_1288, cancelled at five moments", f"at most {max(delays):.2f} s", "0.3 s")


@kernel
def _multiply_add(values: F32x1, count: int) -> None:
    sums, factor = load_rows(values, 0, CHAINS), load_row(values, 0)
    for _ in range(count):
        sums = sums * factor + factor
    store_rows(values, 0, sums)


def _median_cpu(work):
    times = []
    for _ in range(6):
        start = time.thread_time()
        work()
        times.append(time.thread_time() - start)
    return np.median(times)


def peak():
    """The multiply-adds of computing every message of a tree, beside a loop of nothing else."""
    count = 3_000_000
    loop = partial(_multiply_add, np.zeros(len(CHAINS) * LANES, np.float32), count)
    most = 2 * count * len(CHAINS) * LANES / _median_cpu(loop)
    figure("this core's peak", f"{most / 1e9:.0f} GFLOP/s")
    for case in ("dna_DS5", "dna_150", "aa_pythia21", "aa_140"):
        rows = read(path_of(case))
        part, _ = Patterns.of(canonical_codes(rows.matrix, rows.alphabet), rows.alphabet)
        model = parse_model(model_of(case), rows.alphabet)
        tree = Parsimony([part]).tree(np.arange(len(rows)), Task())
        engine, branches = Engine(Layout.whole([part], [model])), tree.branches()[:1]
        engine.set_models([model])
        engine.set_tree(tree)

        def evaluate(state=engine.state, branches=branches):
            state.facing.fill(-1)
            moves.smooth(state, branches, np.inf)

        products = len(tree.neighbors) * len(engine.layout.categories) * LANES
        rate = 2 * products * rows.alphabet.size**2 / _median_cpu(evaluate)
        figure(case, f"{rate / 1e9:.0f} GFLOP/s, {rate / most:.0%} of the peak")


PARTS = (search, search_tabled, fast, model_choice, supports, live, largest, cancel, peak)
