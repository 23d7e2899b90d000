#!/usr/bin/env python3
"""Times two ways to find the workspace of a serial robot, for more and more arms.

Bottom-up paves one joint at a time, in two dimensions. The product paves all the joints at once,
in two dimensions for each. Both check their result against the exact area. Times are user CPU time
on one thread, less the start-up.
"""
import argparse
import resource
import subprocess
from pathlib import Path

SCRIPTS = Path(__file__).with_suffix("")
STOPPED_EARLY = 3


def timed(command: list[str]) -> tuple[float, subprocess.CompletedProcess[str]]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in (0, STOPPED_EARLY):
        raise SystemExit(done.stderr)
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before, done


def series(pav: list[str], script: str, eps: str, arm_counts: list[int]) -> None:
    start_up, _ = timed([*pav, "-e", "1"])
    print(f"\n{script}, eps = {eps}\n arms  seconds  an arm  area")
    for arms in arm_counts:
        seconds, done = timed([*pav, "-D", f"arms={arms}", "-D", f"eps={eps}",
                               str(SCRIPTS / f"{script}.pav")])
        seconds = max(0.0, seconds - start_up)
        lower, upper = map(float, done.stdout.strip("()\n").split(","))
        stopped = done.returncode == STOPPED_EARLY
        print(f"{arms:5} {seconds:8.3f} {seconds / arms:7.3f}  [{lower:.2f}, {upper:.2f}]"
              + ("  stopped at a limit" if stopped else ""), flush=True)
        if stopped:
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pav", help="the interpreter")
    parser.add_argument("--time-limit", default="20", help="seconds for each run")
    parser.add_argument("--memory-limit", default="1G")
    options = parser.parse_args()
    pav = [options.pav, "-q", "-j", "1", "--time-limit", options.time_limit,
           "--memory-limit", options.memory_limit]
    series(pav, "bottom_up", "0.05", [1, 2, 4, 8, 16, 32])
    for eps in ("0.05", "0.5"):
        series(pav, "product", eps, [1, 2, 3, 4, 5, 6])


if __name__ == "__main__":
    main()
