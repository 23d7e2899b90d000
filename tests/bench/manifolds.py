#!/usr/bin/env python3
"""Enclosure volume against time, for parallelepipeds and for boxes.

usage: manifolds.py PAV [SECONDS]

Boxes are refined until a run takes about SECONDS (60 by default), and parallelepipeds until they
are finer than that. The slope is that of log time against log reduced volume, the n-th root of the
volume, over the last three runs.
"""
import math
import sys
from pathlib import Path

from measure import Run, run_script

SCRIPT = "manifolds/enclose.pav"
DIMENSIONS = {"layne_watson": 3, "broyden": 6}


def refine(pav: Path, problem: str, method: str, seconds: float) -> list[Run]:
    runs: list[Run] = []
    while not runs or runs[-1].seconds < seconds:
        runs.append(run_script(pav, SCRIPT, problem=problem, method=method,
                               eps=0.25 / 2 ** len(runs)))
    return runs


def match(pav: Path, problem: str, volume: float) -> Run:
    eps = 0.25
    while (run := run_script(pav, SCRIPT, problem=problem, eps=eps)).numbers[0] > volume:
        eps /= 2 if run.numbers[0] > 1000 * volume else 1.2
    return run


def slope(runs: list[Run], dimension: int) -> float:
    first, last = runs[-3], runs[-1]
    return dimension * math.log(last.seconds / first.seconds) / math.log(
        first.numbers[0] / last.numbers[0])


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    pav, seconds = Path(sys.argv[1]), float(sys.argv[2]) if len(sys.argv) == 3 else 60
    print("| problem | volume | boxes | parallelepipeds | ratio | slope of boxes | of the others |")
    for problem, dimension in DIMENSIONS.items():
        boxes = refine(pav, problem, "boxes", 0.7 * seconds)
        volume = boxes[-1].numbers[0]
        fitted = refine(pav, problem, "parallelepipeds", 1)
        enough = match(pav, problem, volume)
        print(f"| {problem} | {volume:.2g} | {boxes[-1].seconds:.0f} s | {enough.seconds:.2f} s "
              f"| {boxes[-1].seconds / enough.seconds:.0f} | {slope(boxes, dimension):.2f} "
              f"| {slope(fitted, dimension):.2f} |", flush=True)


if __name__ == "__main__":
    main()
