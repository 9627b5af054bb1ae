"""Structures: accuracy and time beside MUSTANG, TM-scores beside TM-align, and the 3D view."""

import gzip
import itertools
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from aligndesk.core.api.structures import with_structures
from aligndesk.core.io.alignments.files import load
from aligndesk.core.structure.mapping import placed_chains
from aligndesk.core.structure.scores import column_lddt, superpose
from tests.benchmarks._harness import ALIGNDESK, ROOT, figure, program, seconds, shared, usage
from tests.helpers import run, script, unwarned

# In the numbering of each file: the first residue of the calcium-binding loops of the EF hands.
EF_HANDS = {"3cln": (20, 56, 93, 129), "1ncx": (30, 66, 106, 142), "1jfj": (10, 46, 85, 117)}


def folders():
    return sorted(shared("data/homstrad/in").iterdir())


def reference_of(folder):
    return folder.parents[1] / "ref" / folder.name


def unpacked(folder, target):
    """The peers cannot read gzip."""
    for file in sorted(folder.iterdir()):
        (path := Path(target, file.stem)).write_bytes(gzip.decompress(file.read_bytes()))
        yield path


def accuracy():
    tool, families = script(shared("tools/accuracy.py")), {f: load(f).alignment for f in folders()}
    for title, method, kept, target in (
        ("structure", "structure", slice(None), "0.895 / 0.785"),
        ("structures on every other row", "structure", slice(None, None, 2), "above auto"),
        ("auto", "auto", slice(0), ""),
    ):
        scores = []
        for folder, family in families.items():
            rows = family.copy()
            rows.attachments = rows.attachments[kept]
            aligned = run(method, rows).alignment
            rows = dict(zip(aligned.names, aligned, strict=True))
            scores.append(tool.score(rows, tool.read_fasta(reference_of(folder))))
        figure(title, "SP {:.4f}, TC {:.4f}".format(*np.mean(scores, axis=0)), target)


def beside_mustang(every=1):
    """One command of ours for all families, and one of MUSTANG's for each. Four minutes."""
    mustang, chosen = program("mustang"), folders()[::every]
    with tempfile.TemporaryDirectory() as scratch:
        command = [*ALIGNDESK, "align", "--method", "structure", "--threads", 1]
        usage([*command, chosen[0]], stderr=subprocess.DEVNULL)  # fills the kernel cache
        ours = usage([*command, *chosen, "--out-dir", scratch], stderr=subprocess.DEVNULL)
        flags = ["-o", Path(scratch, "peer"), "-F", "fasta", "-s", "OFF"]
        theirs = sum(usage([mustang, "-i", *unpacked(f, scratch), *flags]).cpu for f in chosen)
    figure(
        f"{len(chosen)} families",
        f"{ours.cpu:.1f} s against {theirs:.1f} s of CPU ({ours.cpu / theirs:.3f}×), "
        f"{ours.megabytes:.0f} MB",
        "0.1×",
    )


def calmodulin():
    """Each half has two EF hands, whose loops of twelve residues must lie in the same columns."""
    aligned = run("structure", load(shared("data/structures/families/calmodulin")).alignment)
    chains = {each.chain.name: each for each in placed_chains(aligned.alignment)}

    def loop(name, hand):
        chain = chains[name].chain
        start = list(map(chain.number, range(len(chain)))).index(str(EF_HANDS[name][hand]))
        return chains[name].columns()[start : start + 12]

    for half, hands in (("N-terminal half", (0, 1)), ("C-terminal half", (2, 3))):
        columns = np.hstack([[loop(name, hand) for name in EF_HANDS] for hand in hands])
        agreeing = np.count_nonzero(np.ptp(columns, axis=0) == 0)
        figure(half, f"{agreeing} of 24 loop columns aligned in three proteins", "all")


def beside_tm_align():
    """The first two rows of each reference, as they are and two columns out of step."""
    peer, differences = program("TMalign"), {0: [], 2: []}
    for folder, shift in itertools.product(folders(), differences):
        pair = with_structures(load(reference_of(folder)).alignment, folder, unwarned()).take(
            [0, 1]
        )
        pair.resize(pair.width + shift)
        pair.matrix[1] = np.roll(pair.matrix[1], shift)
        chains = placed_chains(pair)
        if any(len(set(each.chain.atoms["chain"])) > 1 for each in chains):
            continue  # TM-align reads only a file's first chain
        with tempfile.TemporaryDirectory() as scratch:
            list(unpacked(folder, scratch))
            Path(scratch, "given").write_text("".join(f">row\n{row}\n" for row in pair))
            command = [peer, *(f"{name}.pdb" for name in pair.names), "-I", "given"]
            said = subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=True)
        theirs = float(re.search(r"\nTM-score= (\S+)", said.stdout)[1])
        differences[shift].append(superpose(chains, 0, unwarned())[1].tm_score - theirs)
    for shift, found in differences.items():
        title = f"{len(found)} pairs" + ", out of step" * bool(shift)
        figure(title, f"ours less TM-align's, {min(found):+.4f} to {max(found):+.4f}", "±0.01")


def turning():
    """Five dehydrogenases in a window of 1920 × 1080, turned as fast as the panel draws."""
    aligned = run("structure", load(shared("data/homstrad/in/ldh")).alignment.take(range(5)))
    chains, task = placed_chains(aligned.alignment), unwarned()
    scoring = seconds(lambda: (superpose(chains, 0, task), column_lddt(chains, task)), 5)
    figure("superposing and scoring after an edit", f"{1000 * scoring:.0f} ms")
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"ALIGNDESK_HOME": home}
        child = [program("xvfb-run"), "-a", "-s", "-screen 0 1920x1080x24", sys.executable]
        subprocess.run([*child, "-m", __name__], env=environment, cwd=ROOT, check=True)


def turn_in_a_window():
    from PySide6.QtCore import QEventLoop

    from aligndesk.app.plugins.structures.controller import StructureController
    from aligndesk.app.startup.assembly import assemble
    from aligndesk.app.startup.qt_start import start_on_screen

    application, workbench = start_on_screen(), assemble()
    workbench.window.resize(1920, 1080)
    workbench.window.show()
    rows = run("structure", load(shared("data/homstrad/in/ldh")).alignment.take(range(5))).alignment
    workbench.show_result(rows, "dehydrogenases")
    canvas, frames = workbench.findChild(StructureController).panel.canvas, []
    canvas.drawn.connect(lambda: frames.append((time.perf_counter(), time.process_time())))
    canvas.drawn.connect(lambda: canvas.move_camera(canvas.camera.turned(0.03, 0.01)))
    while len(frames) < 140:
        application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    wall, cpu = np.subtract(frames[-1], frames[-121]) / 120
    figure(
        f"{rows.lengths().sum():,} residues in {canvas.width()} × {canvas.height()} pixels",
        f"{1 / wall:.0f} frames a second, {1000 * cpu:.0f} ms of CPU each",
        "30",
    )
    workbench.quit_guards.clear()
    workbench.window.close()


PARTS = (accuracy, calmodulin, beside_tm_align, turning, beside_mustang)

if __name__ == "__main__":
    turn_in_a_window()
