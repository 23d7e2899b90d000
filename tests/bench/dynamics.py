#!/usr/bin/env python3
"""Time and memory of the algorithms of dynamics, and how the time grows with the boxes.

usage: dynamics.py PAV [PROBLEM...]

Each problem runs at two precisions. The growth is what ten times the boxes cost in time, from the
slope between the two runs.
"""
import math
import sys
from pathlib import Path

from measure import run_script

# The algorithm, and a coarse and a fine eps.
PROBLEMS = {
    "henon": ("invset", 2e-4, 2.5e-5),
    "ikeda": ("invset", 4e-3, 1e-3),
    "towel": ("invset", 4e-2, 1.25e-2),
    "drifting": ("invset", 2e-3, 5e-4),
    "leslie": ("recurrent", 0.05, 0.0125),
    "spiral": ("reachable", 2e-3, 5e-4),
    "julia": ("viable", 2e-3, 2.5e-4),
    "cart": ("viable", 8e-3, 1e-3),
    "gusty": ("viable", 1.6e-2, 2e-3),
    "jerk": ("viable", 0.1, 0.025),
    "pendulum": ("basin", 0.01, 0.0025),
    "boat": ("basin", 0.01, 0.00125),
}


def main() -> None:
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= PROBLEMS.keys():
        sys.exit(__doc__)
    print("| problem | algorithm | `eps` | boxes | undecided | seconds | MB | bytes a box "
          "| growth |")
    print("|---|---|--:|--:|--:|--:|--:|--:|--:|")
    for problem in sys.argv[2:] or PROBLEMS:
        algorithm, *precisions = PROBLEMS[problem]
        coarse, fine = (run_script(Path(sys.argv[1]), "dynamics/problems.pav", problem=problem,
                                   eps=eps) for eps in precisions)
        boxes, inside, boundary = fine.numbers
        slope = math.log(fine.seconds / coarse.seconds) / math.log(boxes / coarse.numbers[0])
        undecided = f"{boundary / (inside + boundary):.1%}" if boundary else ""
        # The other algorithms merge their cells, so the boxes do not tell how many there were.
        per_box = fine.megabytes * 2**20 / boxes
        memory = f"{per_box:.0f}" if algorithm in ("invset", "recurrent") else ""
        print(f"| {problem} | `{algorithm}` | {precisions[1]:g} | {boxes:,.0f} | {undecided} "
              f"| {fine.seconds:.2f} | {fine.megabytes:.0f} | {memory} | {10**slope:.0f} |",
              flush=True)


if __name__ == "__main__":
    main()
