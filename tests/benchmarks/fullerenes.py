"""The numbers of fullerenes against the paper's table, and speed beside fullgen and buckygen."""

import shutil
import statistics
import subprocess
import sysconfig
import tempfile

from aligndesk import fullerenes
from tests.benchmarks._harness import ALIGNDESK, Unavailable, figure, usage

# Table 1 of Brinkmann, Dress, Perrey and Stoye (1997), for every even number of atoms.
FROM_C20 = """1 0 1 1 2 3 6 6 15 17 40 45 89 116 199 271 437 580 924 1205 1812 2385 3465 4478 6332
8149 11190 14246 19151 24109 31924 39718 51592 63761 81738 99918 126409 153493 191839 231017
285914"""
IPR_FROM_C60 = """1 0 0 0 0 1 1 1 2 5 7 9 24 19 35 46 86 134 187 259 450 616 823 1233 1799 2355
3342 4468 6063 8148 10774 13977 18769 23589 30683 39393"""


def counts():
    for table, first, ipr in ((FROM_C20, 20, False), (IPR_FROM_C60, 60, True)):
        paper = {first + 2 * row: int(count) for row, count in enumerate(table.split())}
        wrong = [n for n, count in paper.items() if fullerenes(n, ipr=ipr).count != count]
        figure(
            f"C{first} to C{max(paper)}{', isolated pentagons' if ipr else ''}",
            f"{len(paper) - len(wrong)} of {len(paper)} counts equal the paper's {wrong or ''}",
            "all",
        )


def peer(name):
    """The passagemath wheels keep their programs out of the PATH."""
    in_wheel = f"{sysconfig.get_path('platlib')}/sage_wheels/bin"
    if path := shutil.which(name) or shutil.which(name, path=in_wheel):
        return path
    raise Unavailable(f"{name} is not installed")


def speed():
    fullerenes(20).isomer(1)  # compiles the kernels
    with tempfile.TemporaryDirectory() as folder:  # fullgen leaves a log behind
        for atoms, ipr in ((100, False), (130, True)):
            commands = {
                "ours": [*ALIGNDESK, "fullerenes", atoms, "--threads", 1, *["--ipr"] * ipr],
                "buckygen": [peer("buckygen"), "-uI" if ipr else "-u", atoms // 2 + 2],
                "fullgen": [peer("fullgen"), atoms, *["ipr"] * ipr],
            }
            runs = {name: [] for name in commands}
            for name in ["ours", "buckygen"] * 3 + ["fullgen"]:
                runs[name].append(usage(commands[name], cwd=folder, stderr=subprocess.DEVNULL))
            cpu = {name: statistics.median(run.cpu for run in runs[name]) for name in runs}
            for name in ("fullgen", "buckygen"):
                figure(
                    f"C{atoms}{' IPR' if ipr else ''} beside {name}",
                    f"{cpu['ours']:.1f} s and {cpu[name]:.1f} s: {cpu['ours'] / cpu[name]:.2f}",
                    "under 1",
                )


def memory():
    for atoms in (60, 100, 120):
        used = usage([*ALIGNDESK, "fullerenes", atoms, "--threads", 2])
        figure(
            f"C{atoms} on two threads",
            f"{used.megabytes:.0f} MB, {used.wall:.1f} s ({used.cpu:.1f} s of CPU)",
        )


PARTS = (counts, speed, memory)
