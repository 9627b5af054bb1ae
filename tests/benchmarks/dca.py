"""Divide and conquer against the exact optimum, the clock and other programs."""

import json
import statistics
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from aligndesk.core.io.alignments.files import load, render
from aligndesk.core.msa.objective import score
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.task import Task
from tests.benchmarks._harness import ALIGNDESK, PEER_CACHE, figure, program, seconds, shared, usage
from tests.helpers import run, simulated

PEERS = {
    "clustalo": ["clustalo", "--threads", "1", "-i"],
    "linsi": ["mafft", "--quiet", "--localpair", "--maxiterate", "1000", "--thread", "1"],
}


def timed(sequences, method):
    start = time.perf_counter()
    cost = run(method, sequences, Task()).report["cost"]
    return cost, time.perf_counter() - start


def load_kernels():
    run("dca", simulated(5, 100, indel_rate=0.02))


def against_exact(count, seeds, target, **more):
    errors, times = [], []
    for seed in range(1, seeds + 1):
        sequences = simulated(count, 250, seed=seed, **more)
        try:
            least, exact_time = timed(sequences, "exact")
        except AlignDeskError:
            continue
        cost, dca_time = timed(sequences, "dca")
        errors.append(100 * (cost / least - 1))
        times.append((dca_time, exact_time))
    dca_time, exact_time = map(statistics.mean, zip(*times, strict=True))
    figure(
        f"k = {count}, the {len(errors)} of {seeds} families that exact finishes",
        f"mean {statistics.mean(errors):.3f} %, worst {max(errors):.3f} % above the optimum",
        target,
    )
    figure(
        f"k = {count}, mean time",
        f"dca {dca_time:.2f} s, exact {exact_time:.2f} s, {exact_time / dca_time:.1f}×",
        "10×" if count == 6 else "",
    )


def optimum():
    """Stoye's families: n = 250, 250 PAM."""
    load_kernels()
    for count in range(3, 7):
        against_exact(count, 10, "0.05 %, 0.3 %")


def gappy():
    """The same with four times as many indels."""
    load_kernels()
    for count in (3, 4):
        against_exact(count, 10, "", indel_rate=0.01)


def speed():
    load_kernels()
    for what, families, target in [
        ("k = 12, n = 250", [simulated(12, 250, seed=seed) for seed in range(1, 11)], "1 s"),
        (
            "k = 70, n = 105, 40 PAM",
            [simulated(70, 105, seed=seed, distance=40) for seed in (1, 2)],
            "3 s",
        ),
    ]:
        times = [timed(sequences, "dca")[1] for sequences in families]
        figure(what, f"mean {statistics.mean(times):.2f} s, worst {max(times):.2f} s", target)
    with tempfile.TemporaryDirectory() as folder:
        for count, length, target in [(12, 250, ""), (6, 5000, "20 s, 1 GB"), (500, 300, "")]:
            path = Path(folder) / "family.fa"
            path.write_bytes(render(simulated(count, length).ungapped(), "fasta").data)
            used = usage([*ALIGNDESK, "align", path, "--method", "dca"], stderr=subprocess.DEVNULL)
            measured = f"{used.wall:.1f} s ({used.cpu:.1f} s of CPU), {used.megabytes:.0f} MB"
            figure(f"the whole command, k = {count}, n = {length:,}", measured, target)


def scoring():
    small, large = simulated(100, 500), simulated(10_000, 1000, distance=40)
    score(simulated(3, 250))
    figure("cost and bound of 100 × 500", f"{seconds(lambda: score(small)):.2f} s")
    elapsed = seconds(lambda: score(large, bound=False))
    figure(f"cost of {len(large):,} × {large.width:,}", f"{elapsed:.2f} s")


def cancel_delay(sequences, method, after):
    task = Task()
    timer = threading.Timer(after, task.cancel)
    start = time.perf_counter()
    timer.start()
    try:
        run(method, sequences, task)
    except Cancelled:
        return time.perf_counter() - start - after
    finally:
        timer.cancel()
    return 0.0


def cancel():
    load_kernels()
    cases = [
        (simulated(60, 300, indel_rate=0.02), "dca"),
        (simulated(6, 5000), "dca"),
        (simulated(3, 100_000, alphabet="dna"), "dca"),
        (simulated(6, 250, indel_rate=0.02), "exact"),
    ]
    delays = [cancel_delay(*case, after) for case in cases for after in (0.1, 0.5, 1, 1.5, 2.5)]
    figure("longest wait for Cancel", f"{max(delays):.2f} s", "0.3 s")


def peer_alignment(peer, case):
    """Another program's alignment, kept between runs because L-INS-i takes minutes."""
    path = PEER_CACHE / peer / case.name
    if not path.exists():
        name, *flags = PEERS[peer]
        output = subprocess.run([program(name), *flags, case], capture_output=True, check=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(output.stdout)
    return load(path).alignment


def bali3():
    load_kernels()
    uses, margins, excesses = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder) / "report.json"
        for case in sorted(shared("data/bali3/in").iterdir()):
            command = [*ALIGNDESK, "align", case, "--method", "dca", "--report", report]
            uses.append(usage(command, stderr=subprocess.DEVNULL))
            ours = json.loads(report.read_text())
            peers = (score(peer_alignment(peer, case), bound=False).cost for peer in PEERS)
            margins.append(100 * (1 - ours["cost"] / min(peers)))
            excesses.append(100 * (ours["cost"] / ours["lower_bound"] - 1))
    walls, cpus, megabytes = zip(*uses, strict=True)
    figure("time", f"total {sum(walls):.0f} s, longest {max(walls):.1f} s", "120 s each")
    figure("CPU time", f"total {sum(cpus):.0f} s, longest {max(cpus):.1f} s")
    figure("most memory", f"{max(megabytes):.0f} MB", "2 GB")
    wins = sum(margin >= 0 for margin in margins)
    figure("at or below both Clustal Omega and L-INS-i", f"{wins} of {len(margins)}", "95 %")
    figure("below the better", f"mean {statistics.mean(margins):.1f} %, least {min(margins):.2f} %")
    figure("above the lower bound", f"mean {statistics.mean(excesses):.1f} %")


PARTS = (optimum, gappy, speed, scoring, cancel, bali3)
