#!/usr/bin/env python3
"""How long each script in stopping/ goes on after its time limit.

usage: stopping.py PAV [SECONDS [NAME...]]

The limit is SECONDS, 2 by default. Each script prints whether its result is true. The status is 1
if one is not, or comes more than 2 s late.
"""
import subprocess
import sys
import time
from pathlib import Path

from measure import HERE

ALLOWED = 2
PATIENCE = 10


def overrun(pav: Path, script: Path, limit: float) -> tuple[float, str]:
    start = time.perf_counter()
    try:
        done = subprocess.run([str(pav), "-q", "--memory-limit", "6G", "--time-limit", str(limit),
                               str(script)], capture_output=True, text=True, check=False,
                              timeout=limit + PATIENCE)
    except subprocess.TimeoutExpired:
        return PATIENCE, "none yet"
    return time.perf_counter() - start - limit, done.stdout.strip() or done.stderr.split("\n")[0]


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    pav, limit = Path(sys.argv[1]), float(sys.argv[2]) if len(sys.argv) > 2 else 2
    names = sys.argv[3:] or sorted(path.stem for path in HERE.glob("stopping/[!_]*.pav"))
    print("| script | seconds past the limit | result |")
    all_hold = True
    for name in names:
        seconds, result = overrun(pav, HERE / "stopping" / f"{name}.pav", limit)
        all_hold = all_hold and seconds <= ALLOWED and result == "true"
        print(f"| {name} | {seconds:.2f} | {result} |", flush=True)
    return 0 if all_hold else 1


if __name__ == "__main__":
    sys.exit(main())
