"""Measuring and reporting, shared by all benchmarks."""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import platformdirs

ROOT = Path(__file__).parents[2]
ALIGNDESK = [sys.executable, "-P", "-m", "aligndesk.app"]

PEER_CACHE = platformdirs.user_cache_path("aligndesk", appauthor=False) / "peers"
"""Results of the slowest peers, kept between runs. Remove the folder to measure them again."""

_NUMBER = re.compile(r"([-+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?)")


class Unavailable(Exception):
    """A part cannot run on this computer."""


def shared(relative):
    path = ROOT.parent / "shared" / relative
    if not path.exists():
        raise Unavailable(f"../shared/{relative} is absent")
    return path


def program(name):
    path = shutil.which(name)
    if path is None:
        raise Unavailable(f"{name} is not installed")
    return path


def figure(what, measured, target=""):
    print(f"  {what}: {measured}" + (f"  [target: {target}]" if target else ""), flush=True)


def medians(printouts):
    """What several runs printed, with each number replaced by the median of the runs.

    Where the runs differ in their words, all their lines are kept.
    """
    merged = []
    for lines in zip(*(each.splitlines(keepends=True) for each in printouts), strict=True):
        pieces = [_NUMBER.split(line) for line in lines]
        if any(each[::2] != pieces[0][::2] for each in pieces):
            merged += lines
            continue
        for place, texts in enumerate(zip(*pieces, strict=True)):
            ordered = sorted(texts, key=_value) if place % 2 else texts
            merged.append(ordered[len(ordered) // 2])
    return "".join(merged)


def _value(number):
    return float(number.replace(",", ""))


def seconds(work, repeats=1):
    """The median wall time of `work()`."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


class Usage(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


# A child's peak memory starts at its parent's, so a small process of its own starts the command.
_METER = """
import os, sys, time
report, *command = sys.argv[1:]
start = time.perf_counter()
_, status, used = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
figures = time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024
print(*figures, file=open(report, "w"), flush=True)
sys.exit(os.waitstatus_to_exitcode(status))
"""


def usage(command, **options):
    """Run a command to its end, and return its times and peak memory."""
    options = {"stdout": subprocess.DEVNULL, "stdin": subprocess.DEVNULL} | options
    with tempfile.NamedTemporaryFile("r") as report:
        metered = [sys.executable, "-S", "-c", _METER, report.name, *map(str, command)]
        subprocess.run(metered, check=True, **options)
        return Usage(*map(float, report.read().split()))
