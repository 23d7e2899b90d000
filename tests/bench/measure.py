"""Runs a program as a whole process, for the benchmarks beside this file."""
import os
import re
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
NUMBER = re.compile(r"(?<![\w.])-?(?:inf|\d+\.?\d*(?:e[-+]?\d+)?)")


@dataclass
class Run:
    seconds: float
    megabytes: float
    numbers: list[float]  # all those that it printed
    is_stopped: bool


def run_once(command: list[str]) -> Run:
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                          text=True) as process:
        assert process.stdout is not None
        text = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 3):
        raise RuntimeError(f"{' '.join(command)} ended with status {process.returncode}")
    return Run(time.perf_counter() - start, usage.ru_maxrss / 1024,
               [float(word) for word in NUMBER.findall(text)], process.returncode == 3)


def measure(*command: object, runs: int = 1) -> Run:
    """The run of median wall time."""
    results = [run_once([str(word) for word in command]) for _ in range(runs)]
    return sorted(results, key=lambda run: run.seconds)[runs // 2]


def run_script(pav: Path, script: str, *options: object, runs: int = 1, **values: object) -> Run:
    """On one thread, with each of `values` given by -D."""
    overrides = [word for name, value in values.items() for word in (
        "-D", f'{name}="{value}"' if isinstance(value, str) else f"{name}={value!r}")]
    return measure(pav, "-j", 1, "-q", *options, *overrides, HERE / script, runs=runs)
