"""What the tests of the Python package share."""
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pav

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(pav.__file__).parents[2]
COMMAND = os.getenv("PAV", str(BUILD / "pav"))
# The address sanitizer says this in any process that changes stacks, as each call does.
SANITIZER_GREETING = re.compile(r"==\d+==WARNING: ASan doesn't fully support makecontext.*\n")

# A job in the background starts with Ctrl-C ignored, and so would its children.
signal.signal(signal.SIGINT, signal.default_int_handler)

x, y = pav.var("x y")
SQUARE = pav.box(x=(-2, 2), y=(-2, 2))
RING = (x**2 + y**2 >= 1) & (x**2 + y**2 <= 2)


def in_new_process(code: str, folder: Path | None = None,
                   **environment: str) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([sys.executable, "-B", "-c", code], capture_output=True, text=True,
                          timeout=300, cwd=folder, env={**os.environ, **environment})
    done.stderr = SANITIZER_GREETING.sub("", done.stderr)
    return done
