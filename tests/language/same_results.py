#!/usr/bin/env python3
"""Checks that a script saves the same bytes whatever the threads and the instruction set."""
import re
import subprocess
import sys
import tempfile
from pathlib import Path

WORKLOAD = Path(__file__).resolve().parent / "maps" / "_workload.pav"
# Elementary functions round differently with and without fused multiply-add.
SAME_ONLY_FOR_THREADS = {"wave.pvg"}


def saved_files(pav: Path, options: list[str]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run([str(pav), *options, str(WORKLOAD)], cwd=scratch, check=True)
        return {path.name: path.read_bytes() for path in Path(scratch).iterdir()}


def main() -> int:
    pav = Path(sys.argv[1]).resolve()
    version = subprocess.check_output([str(pav), "--version"], text=True)
    levels = re.findall(r"instruction sets: (.*) \(", version)[0].split(", ")
    expected = saved_files(pav, ["-j", "1"])
    failed = not expected
    for options in [["-j", "2"], ["-j", "4"], *(["--simd", level] for level in levels)]:
        found = saved_files(pav, options)
        for name in expected.keys() - (SAME_ONLY_FOR_THREADS if "--simd" in options else set()):
            if found.get(name) != expected[name]:
                print(f"FAIL {name} differs under {' '.join(options)}")
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
