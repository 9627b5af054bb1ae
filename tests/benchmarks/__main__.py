"""Run the benchmarks: `python3 packaging/dev.py bench [AREA[.PART] ...]`."""

import argparse
import importlib
import platform

from aligndesk.core.runtime.discovery import module_names
from aligndesk.core.runtime.task import available_cores
from tests import benchmarks
from tests.benchmarks._harness import Unavailable


def main():
    areas = module_names(benchmarks)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("areas", nargs="*", help=f"any of {', '.join(areas)}; default: all")
    print(f"{platform.machine()}, {available_cores()} cores, Python {platform.python_version()}")
    for wanted in parser.parse_args().areas or areas:
        area, _, only = wanted.partition(".")
        for part in importlib.import_module(f"tests.benchmarks.{area}").PARTS:
            if only in ("", part.__name__):
                print(f"\n{area}.{part.__name__}", flush=True)
                try:
                    part()
                except Unavailable as reason:
                    print(f"  skipped: {reason}")


main()
