"""Typing spa repeats, and how many distances are proven in what time."""

import random
import tempfile
import time
from pathlib import Path

from Bio.Seq import reverse_complement

from aligndesk import resources
from aligndesk.core.repeats.study import StudyOptions, run_study
from aligndesk.core.repeats.typing.repeat_tables import kreiswirth_table, load_repeat_table
from aligndesk.core.repeats.typing.sources import TypingInput, read_sources
from aligndesk.core.repeats.typing.typer import Typer
from aligndesk.core.repeats.typing.types import load_type_table
from tests.benchmarks._harness import ALIGNDESK, figure, seconds, shared, usage
from tests.helpers import unwarned

QUIET = unwarned()


def ridom():
    folder = shared("data/spa")
    return StudyOptions(
        repeat_table=folder / "sparepeats.fasta", type_table=folder / "spatypes.txt"
    )


def type_names():
    lines = Path(ridom().type_table).read_text().split()
    return sorted(line.split(",")[0] for line in lines if line.startswith("t"))


def real_types(count, seed):
    return random.Random(seed).sample(type_names(), count)


def st254():
    path = resources.FOLDER / "tandem/st254.txt"
    sources = read_sources([path])
    study = run_study(sources, StudyOptions(), QUIET)
    figure("ST-254 pairs proven exact", f"{study.pairs - study.unproven} of 10", "all")
    spent = seconds(lambda: run_study(sources, StudyOptions(), QUIET), repeats=5)
    figure("ST-254, typing and distances", f"{spent:.3f} s", "under 1 s")
    used = usage([*ALIGNDESK, "vntr", path, "--json"])
    figure("ST-254, the whole command", f"{used.wall:.2f} s ({used.cpu:.2f} s of CPU)")


def hundred_types():
    run_study([TypingInput("YGFGF\nTKB", "warm-up")], StudyOptions(), QUIET)
    samples = {f"random sample {seed}": real_types(100, seed) for seed in (1, 2, 3)}
    samples["the lowest numbers"] = sorted(type_names(), key=lambda name: int(name[1:]))[:100]
    for title, names in samples.items():
        wall, cpu = time.perf_counter(), time.process_time()
        study = run_study([TypingInput("\n".join(names), title)], ridom(), QUIET)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        proven = study.pairs - study.unproven
        figure(
            f"Ridom types, {title}",
            f"{proven:,} of {study.pairs:,} pairs proven ({100 * proven / study.pairs:.2f} %) "
            f"in {wall:.1f} s ({cpu:.1f} s of CPU)",
            "under 60 s",
        )


def typing():
    """Real types inside the flanks of a real gene, every other one on the reverse strand."""
    options = ridom()
    full = load_repeat_table(options.repeat_table, QUIET)
    types = load_type_table(options.type_table, full)
    gene = "".join(shared("data/spa/J01786.fna").read_text().split("\n")[1:])
    arrays = [[repeat.dna for repeat in types.read(name)[1]] for name in real_types(500, 4)]
    genes = [gene[:1164] + "".join(array) + gene[1452:] for array in arrays]
    text = "".join(f">{n}\n{reverse_complement(g) if n % 2 else g}\n" for n, g in enumerate(genes))
    for title, table in (("Ridom's table", full), ("the built-in table", kreiswirth_table())):
        typer, start = Typer(table, None, QUIET), time.process_time()
        isolates = typer.isolates(TypingInput(text, "genes").entries(typer.recognises))
        spent = time.process_time() - start
        right = sum([r.dna for r in each.repeats] == arrays[int(each.name)] for each in isolates)
        new = sum(any(not table.with_dna(dna) for dna in array) for array in arrays)
        figure(
            f"500 genes with {title}",
            f"{right} cut into the right repeats; {new} have a new one; {spent:.1f} s of CPU",
        )

    flank = "".join(random.Random(5).choices("AATTCG", k=1_400_000))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "genome.fa")
        path.write_text(f">genome\n{flank}{gene}{flank[::-1]}\n")
        tables = ["--repeat-table", options.repeat_table, "--type-table", options.type_table]
        used = usage([*ALIGNDESK, "vntr", path, *tables])
    figure("One gene in 2.8 Mb, the whole command", f"{used.wall:.1f} s ({used.cpu:.1f} s of CPU)")


PARTS = (st254, hundred_types, typing)
