"""Put another build of AlignDesk through a user's work, and compare it with this checkout.

`python3 packaging/dev.py trial` tries the bundle; `wine.py` tries Windows' Python. The build runs
a command of every engine and of every library that is loaded on demand, and then `trial_window.py`.
All this happens in a folder whose name no single code page can spell.
"""

from __future__ import annotations

import gzip
import os
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from dev import ROOT
from PySide6.QtGui import QImage

import aligndesk
from aligndesk import resources

AWKWARD_NAME = "Проба ü 試"
_PATIENCE_SECONDS = 900
_SUPPORT = re.compile(r"(?<=[)/])\d+(?=[/:])")
_SUPPORT_TOLERANCE = 2
_NUMBER = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?|\d+e-\d+)")

# Each command's last word is the file that it writes. Later commands read those of earlier ones.
COMMANDS = {
    "auto": "align globins.fasta -o globins.aln",
    "ML, DNA": "tree genes.aln --method ml --bootstrap 100 --alrt 100 -o ml-dna.nwk",
    "ML, proteins": "tree proteins.aln --method ml --model LG+G4 -o ml-proteins.nwk",
    "thorough": "align proteins.fasta --method thorough -o thorough.sto",
    "progressive": "align made1.fasta --method progressive -o made1.nex",
    "DCA": "align few.fasta --method dca -o dca.msf",
    "DIALIGN": "align few.fasta --method segments -o segments.phy",
    "repeats": "align repeated.fasta --method repeats -o repeated.aln",
    "codons": "align coding.fasta --codons -o codons.fasta",
    "reference": "align virus.fasta --reference reference -o virus.aln",
    "mutations": "mutations virus.aln --reference reference --annotation virus.gff3 -o v.vcf.gz",
    "traces": "assemble amplicon --reference amplicon.fasta -o contig.fastq",
    "structures": "align zinc_fingers --method structure -o fingers.fasta",
    "fullerenes": "fullerenes 40 -o c40.tsv",
    "distance tree": "tree globins.aln --bootstrap 100 -o globins.nwk",
    "probA": "pair few.fasta --samples 100 --probabilities pair.tsv",
    "reliability": "trim dca.msf --min-reliability 0.5 -o trusted.aln",
    "tandem repeats": "vntr st254.txt --distances-out st254.csv",
    "FASTQ": "convert contig.fastq -o contig.fasta",
    "Shift JIS": "convert names_shift_jis.fasta -o имена.fasta",
    "GenBank": "convert gene.gb -o gene.fasta",
    "spreadsheet": "draw globins.nwk --metadata groups.xlsx --strips Group -o strips.svg",
    "Gonnet": "align few.fasta --method dca --matrix GONNET250 -o gonnet.aln",
    "PhyloXML": "draw outbreak.xml -o outbreak.svg",
    "SVG": "render globins.aln -o globins.svg",
    "PDF": "draw globins.nwk --metadata globins.csv --colour-by Group -o globins.pdf",
    "PNG": "draw outbreak.nex --metadata outbreak.csv --colour-by Region -o outbreak.png",
}


class Fault(Exception):
    """A build did not do what the checkout does."""


@dataclass(frozen=True)
class Build:
    """The commands that start AlignDesk and `trial_window.py`."""

    aligndesk: Sequence[str | Path]
    window: Sequence[str | Path] = ()
    precompiled: bool = False

    def run(self, words: Sequence[str | Path], folder: Path) -> str:
        """What the command prints. A precompiled build must leave its empty cache empty."""
        cache = {"ALIGNDESK_CACHE": "cache"} if self.precompiled else {}
        ended = subprocess.run(
            words,
            cwd=folder,
            env=os.environ | {"ALIGNDESK_HOME": "home"} | cache,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_PATIENCE_SECONDS,
            check=False,
        )
        if ended.returncode:
            raise Fault(f"it ended with status {ended.returncode}\n{ended.stderr}")
        if compiled := [kernel.name for kernel in folder.glob("cache/kernels/*")]:
            shutil.rmtree(folder / "cache")
            raise Fault(f"it compiled {', '.join(compiled)}")
        return ended.stdout


CHECKOUT = Build([sys.executable, "-P", "-m", "aligndesk.app"])


def write_inputs(folder: Path) -> None:
    shutil.copytree(resources.FOLDER / "examples", folder)
    samples = ROOT / "tests" / "core" / "io"
    shutil.copy(resources.FOLDER / "tandem" / "st254.txt", folder)
    shutil.copy(samples / "samples" / "gene.gb", folder)
    shutil.copy(samples / "ordinary" / "names_shift_jis.fasta", folder)
    globins = aligndesk.read(folder / "globins.fasta")
    aligndesk.write(globins.take([0, 1, 10, 30]), folder / "few.fasta")
    for name, alphabet in (("genes", "dna"), ("proteins", "protein")):
        family = aligndesk.simulate(sequences=10, length=300, alphabet=alphabet).alignment
        aligndesk.write(family, folder / f"{name}.aln")
    aligndesk.write(globins.take(range(0, 45, 4)), folder / "proteins.fasta")
    unit, flank = "GNTPLHLAARNGHLEVVKLLLEAGADVNAKDKD", globins.text(0)[:30]
    aligndesk.write({f"x{n}": flank + unit * n for n in (2, 3, 4)}, folder / "repeated.fasta")
    gene = "".join(np.random.default_rng(1).choice(["GAT", "CTG", "AAA", "TCC", "GGC", "CAT"], 150))
    shorter, shifted = gene[:90] + gene[99:], gene[:200] + gene[201:]
    aligndesk.write({"a": gene, "b": shorter, "c": shifted}, folder / "coding.fasta")
    groups = [["id", "Group"], *([name, name[:2]] for name in globins.names)]
    write_workbook = runpy.run_path(str(ROOT / "tests" / "workbooks.py"))["write_workbook"]
    write_workbook(folder / "groups.xlsx", {"Groups": groups})
    aligndesk.write(aligndesk.read_tree(folder / "outbreak.nex"), folder / "outbreak.xml")


def output_of(build: Build, command: str, folder: Path) -> Path:
    words = command.split()
    build.run([*build.aligndesk, *words], folder)
    if not (folder / words[-1]).exists():
        raise Fault(f"it did not write {words[-1]}")
    return folder / words[-1]


def agreement(found: Path, expected: Path) -> str:
    """In what sense two outputs agree. Other processors and C libraries round differently."""
    if expected.suffix in (".svg", ".pdf", ".png"):  # whose bytes depend on the system's fonts
        drawn, usual = amount_drawn(found), amount_drawn(expected)
        if not 0.67 * usual <= drawn <= 1.5 * usual or not drawn:
            raise Fault(f"it draws {drawn:g} where the checkout draws {usual:g}")
        return "a like figure"
    if found.read_bytes() == expected.read_bytes():
        return "the same bytes"
    texts, remark = [_text_of(path) for path in (found, expected)], ""
    if expected.suffix == ".nwk":  # where rounding can tip a replicate that is nearly a tie
        supports = [map(int, _SUPPORT.findall(text)) for text in texts]
        change = max((abs(a - b) for a, b in zip(*supports, strict=False)), default=0)
        if change > _SUPPORT_TOLERANCE:
            raise Fault(f"a support in {expected.name} differs by {change}")
        texts = [_SUPPORT.sub("#", text) for text in texts]
        remark = f", and supports by {change}" if change else ""
    parts = [_NUMBER.split(text) for text in texts]
    if parts[0][::2] != parts[1][::2]:
        raise Fault(f"{expected.name} differs")
    ours, theirs = (np.array(each[1::2], float) for each in parts)
    largest = np.abs(ours - theirs).max(initial=0)
    if not np.allclose(ours, theirs, rtol=1e-3, atol=1e-4):
        raise Fault(f"the numbers in {expected.name} differ by up to {largest:.1g}")
    return f"the same, but numbers differ by up to {largest:.1g}{remark}"


def _text_of(path: Path) -> str:
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode(errors="replace")


def amount_drawn(figure: Path) -> float:
    """An SVG's texts, the fonts and pages of a PDF, or the share of a PNG that is not white."""
    if figure.suffix == ".svg":
        return len(ElementTree.parse(figure).findall(".//{*}text"))
    if figure.suffix == ".pdf":
        data = figure.read_bytes()
        return len(re.findall(rb"/Type /Page\b", data)) * (b"/FontFile" in data)
    image = QImage(str(figure)).convertToFormat(QImage.Format.Format_RGB32)
    return 0 if image.isNull() else float(np.mean(np.frombuffer(image.bits(), "u4") != 0xFFFFFFFF))


def try_window(build: Build, folder: Path) -> str:
    """The first window does its work and dies unannounced; the second restores that work."""
    for stage in ("work", "recover"):
        if f"{stage} done" not in build.run([*build.window, stage], folder):
            raise Fault(f"`{stage}` ended early")
    for figure in ("window.svg", "window.pdf", "window.png"):
        if not amount_drawn(folder / figure):
            raise Fault(f"{figure} is empty")
    if not len(aligndesk.read_project(folder / "проект.aligndesk")):
        raise Fault("the project is empty")
    return "every example and panel, figures, saving and recovery"


def try_out(build: Build) -> bool:
    """Print a line for each step, and return whether all passed."""
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        here, there = Path(scratch, "checkout"), Path(scratch, AWKWARD_NAME)
        write_inputs(here)
        shutil.copytree(here, there)
        for title, command in (*COMMANDS.items(), ("window", "")):
            try:
                if command:
                    found = output_of(build, command, there)
                    verdict = agreement(found, output_of(CHECKOUT, command, here))
                else:
                    verdict = try_window(build, there)
            except (Fault, subprocess.TimeoutExpired) as fault:
                verdict, failed = f"FAILED: {fault}", failed + 1
            print(f"{title:<16}{verdict}", flush=True)
        if (there / "screenshots").exists():
            shutil.copytree(there / "screenshots", ROOT / "build" / "trial", dirs_exist_ok=True)
    print(f"{len(COMMANDS) + 1 - failed} passed, {failed} failed")
    return not failed


def try_bundle(checkout: Path, suffix: str = "", launcher: Sequence[str] = ()) -> bool:
    """Try the bundle that was built in `checkout`, with the spec's second program beside it."""
    program = checkout / "dist" / "aligndesk" / f"aligndesk{suffix}"
    if not program.exists():
        sys.exit("There is no bundle yet; build it with: python3 packaging/dev.py bundle")
    window = program.with_stem("trial_window")
    shutil.copy(checkout / "build" / "aligndesk" / window.name, window)
    try:
        return try_out(Build([*launcher, program], [*launcher, window], precompiled=True))
    finally:
        window.unlink()


if __name__ == "__main__":
    sys.exit(not try_bundle(ROOT, ".exe" if os.name == "nt" else ""))
