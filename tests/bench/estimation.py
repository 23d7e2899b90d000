#!/usr/bin/env python3
"""What `pave_to` costs, on a badly scaled fit and on many measurements with outliers.

usage: estimation.py PAV
"""
import sys
from pathlib import Path

from measure import run_script

RUNS = 3
PROBLEMS = (("decay", "share", (1, 0.5)), ("outliers", "readings", (100, 1000)))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| problem | boundary boxes | boundary over inside | time | memory |")
    for name, setting, values in PROBLEMS:
        for value in values:
            run = run_script(Path(sys.argv[1]), f"estimation/{name}.pav", runs=RUNS,
                             **{setting: value})
            print(f"| {name}, {setting} {value} | {run.numbers[0]:.0f} | {run.numbers[1]:.3f} "
                  f"| {run.seconds:.2f} s | {run.megabytes:.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
