"""Run the benchmarks: `python3 packaging/dev.py bench [AREA[.PART] ...]`.

Each part runs several times, each time in a new process, and every number that is printed is the
median of those runs. A part that takes minutes sums over many cases, and runs once.
"""

import argparse
import importlib
import platform
import subprocess
import sys
import time

from aligndesk.core.runtime.discovery import module_names
from aligndesk.core.runtime.task import available_cores
from tests import benchmarks
from tests.benchmarks._harness import ROOT, Unavailable, medians

_LONGEST_REPEATED = 90  # seconds


def run_here(part):
    try:
        part()
    except Unavailable as reason:
        print(f"  skipped: {reason}")


def run_apart(name, runs):
    command = [sys.executable, "-m", "tests.benchmarks", "--runs", "1", "--bare", name]
    printouts, start = [], time.perf_counter()
    while len(printouts) < runs:
        printouts.append(subprocess.check_output(command, cwd=ROOT, encoding="utf-8"))
        if len(printouts) == 1 and time.perf_counter() - start > _LONGEST_REPEATED:
            break
    print(
        medians(printouts), f"  ({len(printouts)} runs)" if printouts[1:] else "  (1 run)", sep=""
    )


def main():
    areas = module_names(benchmarks)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", help=f"any of {', '.join(areas)}; default: all")
    parser.add_argument("--runs", type=int, default=3, help="how often to run each part")
    parser.add_argument("--bare", action="store_true", help="print no headings")
    args = parser.parse_args()
    heading = (lambda _: None) if args.bare else lambda text: print(text, flush=True)
    heading(f"{platform.machine()}, {available_cores()} cores, Python {platform.python_version()}")
    for wanted in args.areas or areas:
        area, _, only = wanted.partition(".")
        for part in importlib.import_module(f"tests.benchmarks.{area}").PARTS:
            if only in ("", part.__name__):
                name = f"{area}.{part.__name__}"
                heading(f"\n{name}")
                run_here(part) if args.runs == 1 else run_apart(name, args.runs)


main()
