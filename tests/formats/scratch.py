"""A test case that runs Pav, named by the variable PAV, in a directory of its own."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import NoReturn

SAMPLES = Path(__file__).resolve().parent / "version1"

# As a Pav string it needs `pav_string`.
AWKWARD_TEXT = """</script><b id="x">&amp; {{scene}} 'é' <!--"""


def pav_string(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def skip(reason: str) -> NoReturn:
    print(f"skipped: {reason}")
    sys.exit(77)


class ScratchTest(unittest.TestCase):
    def setUp(self) -> None:
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.folder = Path(directory.name)

    def run_pav(self, script: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run([os.path.abspath(os.environ["PAV"]), "/dev/stdin"], input=script,
                              cwd=self.folder, capture_output=True, encoding="utf-8")

    def pav(self, script: str) -> None:
        result = self.run_pav(script)
        self.assertEqual(result.returncode, 0, result.stderr)
