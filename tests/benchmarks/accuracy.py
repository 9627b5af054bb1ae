"""`auto`, `thorough` and `progressive` on the reference sets, and beside other programs.

Scores come from one process for a whole set. Times come from one command a case, as users run it,
with the peer's command run beside it; for the slowest peers, on every Nth case.
"""

import subprocess
import tempfile
import time
from pathlib import Path
from statistics import mean

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.io.alignments.files import load, render
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.msa.adding import add_sequences
from aligndesk.core.runtime.task import Task
from tests.benchmarks._harness import ALIGNDESK, figure, program, seconds, shared, usage
from tests.helpers import run, script, simulated

PEERS = {
    "linsi": "mafft --quiet --anysymbol --localpair --maxiterate 1000 --thread 0 {input}",
    "muscle5": "muscle -align {input} -output {output} -threads 1",
    "clustalo": "clustalo -i {input} --threads 1",
    "kalign": "kalign -i {input} -o {output} -n 1",
}


def cases(data):
    return sorted(shared(f"data/{data}/in").iterdir())


def command(source, name="auto"):
    return [*ALIGNDESK, "align", source, "--method", name, "--threads", 1]


def silently(words):
    return usage(words, stderr=subprocess.DEVNULL)


def accuracy(data, name, target):
    """Scored by the data's own script, as the peers were."""
    run(name, load(cases(data)[0]).alignment)  # loads the kernels
    tool, scores, start = script(shared("tools/accuracy.py")), [], time.process_time()
    for case in cases(data):
        aligned = run(name, load(case).alignment).alignment
        reference = tool.read_fasta(case.parents[1] / "ref" / case.name)
        scores.append(tool.score(dict(zip(aligned.names, aligned, strict=True)), reference))
    sp, tc = map(mean, zip(*scores, strict=True))
    cpu = time.process_time() - start
    figure(f"{name} on {data}", f"SP {sp:.4f}, TC {tc:.4f}, {cpu:.0f} s in one process", target)
    for table in sorted(shared("data/peers").glob(f"{data}.*.tsv")):
        rows = [line.split("\t") for line in table.read_text().splitlines()[1:]]
        sp, tc = (mean(float(row[column]) for row in rows) for column in (1, 2))
        figure(f"  {table.name.split('.')[1]}", f"SP {sp:.4f}, TC {tc:.4f}")
    return {case.name: each for case, each in zip(cases(data), scores, strict=True)}


def beside(peer, data, name, every, target):
    words, chosen = PEERS[peer].split(), cases(data)[::every]
    program(words[0])
    silently(command(chosen[0], name))  # fills the kernel cache
    ours, theirs = [], []
    with tempfile.TemporaryDirectory() as folder:
        for case in chosen:
            ours.append(silently(command(case, name)))
            line = [word.format(input=case, output=Path(folder) / "out.fa") for word in words]
            theirs.append(silently(line))
    own, other = (sum(each.cpu for each in runs) for runs in (ours, theirs))
    figure(
        f"{name} beside {peer}, {len(chosen)} cases of {data}",
        f"{own:.1f} s against {other:.1f} s of CPU ({own / other:.2f}×), "
        f"{max(each.megabytes for each in ours):.0f} MB",
        target,
    )


def reference_sets():
    accuracy("bali3", "auto", "0.890 / 0.635")
    accuracy("sabre", "auto", "at or above muscle5")
    accuracy("bralibase2", "auto", "at or above muscle5")


def thorough():
    accuracy("sabre", "thorough", "0.640 / 0.435")
    accuracy("bralibase2", "thorough", "0.892 / 0.805")
    accuracy("bali3", "thorough", "0.897 / 0.655, in less time than linsi")


def fragments():
    scores = accuracy("partial", "auto", "TC 0.04 above linsi")
    rows = [
        line.split("\t") for line in shared("data/peers/partial.linsi.tsv").read_text().splitlines()
    ]
    lead, name = min((scores[name][0] - float(sp), name) for name, sp, *_ in rows[1:])
    figure("the least lead in SP over linsi", f"{lead:+.3f}, on {name}", "-0.01")


def adding():
    """A third of each reference's rows is added to the others, and so are copies of those."""
    tool, scores, strays = script(shared("tools/accuracy.py")), {"add": [], "mafft --add": []}, 0
    mafft = [program("mafft"), "--quiet", "--anysymbol", "--add"]
    for case in cases("bali3")[::3]:
        path = case.parents[1] / "ref" / case.name
        truth, reference = load(path).alignment, tool.read_fasta(path)
        new = truth.take(range(0, len(truth), 3)).ungapped()
        old = truth.take([row for row in range(len(truth)) if row % 3])
        grown = add_sequences(old, new, Task(1))
        scores["add"].append(tool.score(dict(zip(grown.names, grown, strict=True)), reference))
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder) / name for name in ("new", "old", "out")]
            for each, target in zip((new, old), paths, strict=False):
                target.write_bytes(render(each, "fasta").data)
            paths[2].write_bytes(subprocess.check_output([*mafft, *paths[:2]]))
            scores["mafft --add"].append(tool.score(tool.read_fasta(paths[2]), reference))
        doubled = add_sequences(old, with_fresh_ids(old.ungapped(), old), Task(1))
        strays += sum(doubled.text(len(old) + row) not in list(old) for row in range(len(old)))
    for name, each in scores.items():
        figure(name, "SP {:.4f}, TC {:.4f}".format(*map(mean, zip(*each, strict=True))))
    figure("copies that miss their twin", strays, "0")


def large_families():
    accuracy("balifam1000", "auto", "SP 0.85")
    accuracy("balifam1000", "progressive", "SP within 0.01 of famsa")
    accuracy("balifam10000", "auto", "")
    accuracy("balifam10000", "progressive", "SP within 0.01 of famsa")


def linsi():
    beside("linsi", "bali3", "auto", 1, "at most 0.2×")


def kalign():
    beside("kalign", "balifam1000", "progressive", 1, "at most 2×, under 2 GB")
    beside("kalign", "balifam10000", "progressive", 1, "at most 2×, under 2 GB")


def kalign_with_out_dir(every=1):
    """All families in one command, so that Python starts once."""
    chosen, words = cases("balifam1000")[::every], PEERS["kalign"].split()
    program(words[0])
    silently(command(chosen[0], "progressive"))  # fills the kernel cache
    with tempfile.TemporaryDirectory() as folder:
        flags = "--method", "progressive", "--threads", 1, "--out-dir", folder
        own = silently([*ALIGNDESK, "align", *chosen, *flags]).cpu
        lines = (
            [w.format(input=case, output=Path(folder) / "out") for w in words] for case in chosen
        )
        other = sum(silently(line).cpu for line in lines)
    measured = f"{own:.1f} s against {other:.1f} s of CPU ({own / other:.2f}×)"
    figure(f"progressive beside kalign, {len(chosen)} cases of balifam1000", measured, "0.7×")


def slow_peers():
    beside("clustalo", "balifam1000", "auto", 5, "under 0.25×")
    beside("muscle5", "bali3", "auto", 20, "about 0.06×")


def threads():
    families = [load(case).alignment for case in cases("bali3")[::4]]
    run("auto", families[0])
    results = {}

    def align_all(count):
        results[count] = [run("auto", each, task=Task(count)).alignment for each in families]

    one, two = seconds(lambda: align_all(1)), seconds(lambda: align_all(2))
    output = "identical" if results[1] == results[2] else "DIFFERENT"
    figure("two threads against one", f"{one / two:.2f}×, {output} output", "1.7×, identical")


LARGE_INPUTS = {
    "100 genomes of 30 kb, 99 % identical": (100, 30_000, "dna", 1, "under 30 s and 2 GB"),
    "4 genomes of 1 Mb, 95 % identical": (4, 1_000_000, "dna", 5, ""),
    "50,000 proteins of 100 residues": (50_000, 100, "protein", 60, ""),
}


def large_input(count, length, alphabet, distance):
    return simulated(count, length, alphabet=alphabet, distance=distance, indel_rate=0.01)


def large_inputs():
    for title, (*shape, target) in LARGE_INPUTS.items():
        truth = large_input(*shape)
        with tempfile.TemporaryDirectory() as folder:
            source, result = Path(folder) / "source.fa", Path(folder) / "result.fa"
            source.write_bytes(render(truth.ungapped(), "fasta").data)
            used = silently([*command(source), "-o", result])
            sp = compare_alignments(load(result).alignment, truth).sp
        figure(title, f"{used.cpu:.1f} s of CPU, {used.megabytes:.0f} MB, SP {sp:.4f}", target)


def cancelling():
    """The longest stretch of work in which `auto` does not look whether it was cancelled."""

    class Watch:
        last = longest = 0.0

        def is_set(self):
            now = time.thread_time()
            self.last, self.longest = now, max(self.longest, now - (self.last or now))
            return False

    def measure(title, sequences):
        watch = Watch()
        run("auto", sequences, task=Task(threads=1, _stop=watch))
        figure(title, f"{watch.longest:.2f} s", "0.3 s")

    family = load(shared("data/bali3/in/BB40040")).alignment
    run("auto", family)
    measure("30 proteins of up to 2,300 residues", family)
    for title, (*shape, _) in LARGE_INPUTS.items():
        measure(title, large_input(*shape))


PARTS = (
    reference_sets,
    thorough,
    fragments,
    adding,
    large_families,
    linsi,
    kalign,
    kalign_with_out_dir,
    slow_peers,
    threads,
    large_inputs,
    cancelling,
)
