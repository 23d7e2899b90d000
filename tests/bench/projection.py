#!/usr/bin/env python3
"""What `project` proves of Ishii et al.'s problems, and their comparison of settings A to E.

usage: projection.py PAV
"""
import sys
from pathlib import Path

from measure import run_script

NAMES = {1: "sailboat", **{k: f"S&P(2,{k},{k})" for k in range(2, 7)}}


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    pav = Path(sys.argv[1])
    print("| problem | proved | boundary | seconds | MB |")
    for k, name in NAMES.items():
        run = run_script(pav, "projection/project.pav", k=k, eps=0.005, runs=3)
        print(f"| {name} | {run.numbers[0]:.2%} | {run.numbers[1]:.2%} | {run.seconds:.2f} "
              f"| {run.megabytes:.0f} |", flush=True)
    print("\n| problem | A | B | C | D | E |")
    for k in (1, 2, 4):
        runs = [run_script(pav, "projection/settings.pav", "--time-limit", 5, k=k, eps=0.01,
                           setting=setting) for setting in "ABCDE"]
        cells = (f"{run.numbers[0]:.1%} in {run.seconds:.2f} s" for run in runs)
        print(f"| {NAMES[k]} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
