"""Run all benchmarks, or those named, and print their tables in Markdown."""

import argparse
import os
import platform

from benchmarks import matroids, networks

SUITES = {
    "networks": networks.real_networks,
    "games": networks.other_games,
    "common": matroids.common_bases,
    "oracle": matroids.oracle_calls,
    "structure": matroids.structure,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    chosen = parser.parse_args().suites or list(SUITES)
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"unknown suite {unknown.pop()}")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in chosen:
        SUITES[name]()
