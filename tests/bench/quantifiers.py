#!/usr/bin/env python3
"""Times `forall` beside JLA and beside IBEX's CtcForAll and CtcExist, at equal boundary volume.

usage: quantifiers.py PAV IBEX_FORALL      (the second is peers/ibex_forall.cpp)

Each baseline gets the best of three precisions for the quantified variable.
"""
import sys
from collections.abc import Callable
from pathlib import Path

from measure import HERE, Run, measure, run_script

SCRIPT = "quantifiers/for_all.pav"
PROBLEMS = {"parabola": (0.05, 3), "circle": (0.05, 2), "robot": (0.025, 2)}  # eps, dimension


def most_efficient(run_with: Callable[[float], Run], eps: float, dimension: int) -> Run:
    """Time grows as the boundary to the power 1 - dimension, or faster."""
    runs = [run_with(eps * share) for share in (1, 1 / 2, 1 / 4)]
    return min(runs, key=lambda run: run.seconds * run.numbers[1] ** dimension)


def match(pav: Path, model: str, boundary: float) -> Run:
    eps = 1.0
    while run_script(pav, SCRIPT, file=model, eps=eps).numbers[1] > boundary:
        eps /= 2 ** 0.5
    return run_script(pav, SCRIPT, file=model, eps=eps, runs=5)


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    pav, peer = Path(sys.argv[1]), Path(sys.argv[2])
    print("| problem | baseline | boundary volume | its seconds | Pav's seconds | ratio |")
    for name, (eps, dimension) in PROBLEMS.items():
        model = f"{name}.bch"
        baselines: dict[str, Callable[[float], Run]] = {
            "IBEX": lambda width: measure(peer, HERE / "quantifiers" / model, eps, width),
            "JLA": lambda width: run_script(pav, SCRIPT, file=model, eps=eps / 4, omega=width / 4)}
        for baseline, run_with in baselines.items():
            theirs = most_efficient(run_with, eps, dimension)
            ours = match(pav, model, theirs.numbers[1])
            print(f"| {name} | {baseline} | {theirs.numbers[1]:.3g} | {theirs.seconds:.2f} "
                  f"| {ours.seconds:.3f} | {theirs.seconds / ours.seconds:.0f} |", flush=True)


if __name__ == "__main__":
    main()
